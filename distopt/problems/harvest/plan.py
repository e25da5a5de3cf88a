"""A plan's decisions, and their way to and from the plan tables."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from distopt.core.types import Floats, Tables
from distopt.problems.harvest import schema
from distopt.problems.harvest.instance import MILL, SUBUNIT, Forest
from distopt.tables.schema import Table

DECIMALS = 6


class Job(NamedTuple):
    """`end` is the last period, or the number of periods for a job that is left unfinished."""

    team: int
    site: int
    first: int
    end: int


class Route(NamedTuple):
    offer: int
    legs: tuple[tuple[int, int], ...]  # lane and product


Routes = Counter[Route]  # how often each is driven


@dataclass(frozen=True)
class Volumes:
    cut: Floats  # by site, assortment and period
    hauled: Floats  # by lane, product and period
    consumed: Floats  # by site, assortment and period


def to_tables(forest: Forest, jobs: list[Job], routes: Routes, volumes: Volumes) -> Tables:
    sites, fleet, products = forest.sites, forest.fleet, forest.products
    lanes = [(sites[o], sites[d]) for o, d in zip(fleet.origin, fleet.destination, strict=True)]
    team_at = {job.site: forest.teams[job.team] for job in jobs}
    cut, consumed = _by_length(forest, volumes)
    driven = sorted((+routes).items(), key=lambda item: (fleet.period[item[0].offer], item))
    names = [f"route_{number + 1}" for number in range(len(driven))]
    rows: dict[Table, list[tuple[object, ...]]] = {
        schema.ASSIGNMENTS: [
            (
                sites[job.site],
                forest.teams[job.team],
                job.first + 1,
                min(job.end + 1, forest.periods),
            )
            for job in sorted(jobs, key=lambda job: (job.team, job.first, job.end))
        ],
        schema.HARVEST: [
            (sites[s], team_at[s], *products[p], t, v) for s, p, t, v in _entries(cut)
        ],
        schema.ROUTES: [
            (
                name,
                fleet.schedules[fleet.schedule[route.offer]],
                fleet.period[route.offer] + 1,
                shifts,
            )
            for name, (route, shifts) in zip(names, driven, strict=True)
        ],
        schema.LEGS: [
            (name, position, *lanes[lane], *products[product])
            for name, (route, _) in zip(names, driven, strict=True)
            for position, (lane, product) in enumerate(route.legs, 1)
        ],
        schema.HAULS: [(*lanes[n], *products[p], t, v) for n, p, t, v in _entries(volumes.hauled)],
        schema.CONSUMPTION: [(sites[s], *products[p], t, v) for s, p, t, v in _entries(consumed)],
    }
    return {table.name: table.from_rows(its_rows) for table, its_rows in rows.items()}


def _entries(volumes: Floats) -> list[tuple[int, int, int, float]]:
    rounded = volumes.round(DECIMALS)
    return [(i, p, t + 1, rounded[i, p, t]) for i, p, t in np.argwhere(rounded > 0).tolist()]


def _by_length(forest: Forest, volumes: Volumes) -> tuple[Floats, Floats]:
    """Wood is cut to the lengths that are hauled next, and mills use what came first."""
    shipped, received, cut, consumed = np.zeros((4, *forest.opening.shape, forest.periods))
    np.add.at(shipped, forest.fleet.origin, volumes.hauled)
    np.add.at(received, forest.fleet.destination, volumes.hauled)
    received[..., 0] += forest.opening
    beyond_pile = np.diff((shipped.cumsum(axis=2) - forest.opening[..., None]).clip(0), prepend=0)
    for assortment in range(len(forest.assortments)):
        own = np.flatnonzero(forest.assortment_of == assortment)
        for site in np.flatnonzero(forest.kind == SUBUNIT):
            cut[site, own] = _in_turn(volumes.cut[site, assortment], beyond_pile[site, own])
        for site in np.flatnonzero(forest.kind == MILL):
            consumed[site, own] = _in_turn(volumes.consumed[site, assortment], received[site, own])
    return cut, consumed


def _in_turn(totals: Floats, queue: Floats) -> Floats:
    """Splits each period's total over products, as they stand in the queue by period.

    What exceeds the whole queue goes to the first product.
    """
    edges = np.append(0, queue.T.cumsum())
    served = (totals.cumsum()[:, None] - edges[:-1]).clip(0, np.diff(edges))
    split = np.diff(served.reshape(len(totals), -1, len(queue)).sum(axis=1), axis=0, prepend=0).T
    split[0] += totals - split.sum(axis=0)
    return split


def jobs_of(forest: Forest, plan: Tables) -> list[Job]:
    """For a plan that the checker could price."""
    cut: Counter[str] = Counter()
    for row in plan["harvest"].to_pylist():
        cut[row["subunit"]] += row["volume_m3"]
    jobs = []
    for row in plan["assignments"].to_pylist():
        site, last = forest.sites.index(row["subunit"]), row["last_period"]
        unfinished = (
            last == forest.periods and cut[row["subunit"]] < forest.standing[site].sum() - 0.01
        )
        jobs.append(
            Job(
                forest.teams.index(row["team"]),
                site,
                row["first_period"] - 1,
                last - 1 + unfinished,
            )
        )
    return jobs
