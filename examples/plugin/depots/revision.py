"""What `replan` needs. The decisions are the open depots."""

from depots.instance import OPENED, Region, first_network
from distopt.plugin import Choice, Subject, Tables


def decisions(region: Region, plan: Tables) -> dict[Subject, Choice]:
    return {Subject("depot", name): OPENED for name in plan["open"]["depot"].to_pylist()}


def choices(region: Region) -> dict[Subject, list[Choice]]:
    return {Subject("depot", name): [OPENED] for name in region.depots}


def mended(region: Region, plan: Tables) -> Tables:
    return first_network(region, plan).tables(region)
