"""Plain reasons why a forest has no plan."""

from collections.abc import Iterator

import numpy as np

from distopt.core.run import Run
from distopt.core.verdict import exceeds
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.plan import SITE, all_runs

NO_SCHEDULE = (
    "The sites cannot all be cut in unbroken runs within harvest_capacity_m3 and max_active_sites."
)
MOST_REASONS = 5


def needs_search(forest: Forest, run: Run) -> bool:
    if reason := plain_conflict(forest):
        run.prove_infeasible(reason)
    return not reason


def plain_conflict(forest: Forest) -> str | None:
    reasons = [*_site_conflicts(forest), *_shared_conflicts(forest), *_yard_conflicts(forest)]
    return " ".join(reasons[:MOST_REASONS]) or None


def _site_conflicts(forest: Forest) -> Iterator[str]:
    sites = forest.sites
    for site in np.setdiff1d(np.flatnonzero(sites.volume), all_runs(forest)[:, SITE]):
        name, shortest = sites.names[site], sites.shortest[site]
        if shortest > sites.longest[site]:
            yield (
                f"Site {name} takes {shortest} periods with the largest crew, but the horizon "
                f"and its min_share allow {sites.longest[site]}."
            )
        else:
            yield f"Site {name} must keep its opening capacity, which is no category or too small."


def _shared_conflicts(forest: Forest) -> Iterator[str]:
    sites, most = forest.sites, forest.most_active
    room = np.minimum(forest.harvest_limit, most * forest.categories[-1]).sum()
    if exceeds(standing := sites.volume.sum(), room):
        yield f"{standing:,.0f} m3 must be cut, but the periods' limits allow {room:,.0f}."
    if (needed := sites.shortest.sum()) > most * forest.periods:
        yield (
            f"The sites take {needed} periods in all, but max_active_sites allows "
            f"{most * forest.periods}."
        )
    if (opened := np.count_nonzero(sites.opening)) > most:
        yield f"{opened} sites are under way, but max_active_sites is {most}."


def _yard_conflicts(forest: Forest) -> Iterator[str]:
    items = forest.items
    left = (items.opening - items.demand[:, 0]).clip(0)
    held = np.bincount(items.mill, left, len(forest.yard_limit))
    for mill, name in enumerate(forest.tables["mills"]["mill"].to_pylist()):
        if exceeds(left_over := held[mill], forest.yard_limit[mill]):
            yield f"Mill {name} has {left_over:,.0f} m3 after period 1, more than its yard holds."
