"""Each team's sequence of subunits, as the annealing kernel holds it."""

import functools
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import blank_records, records
from distopt.core.types import Bools, Floats, Ints
from distopt.problems.harvest.instance import NONE, Forest
from distopt.problems.harvest.plan import Job
from distopt.problems.harvest.stability import job_prices


class Ground(NamedTuple):
    site: NDArray[Any]  # size, unit, deadline, must
    team: NDArray[Any]  # shortfall, current
    can_harvest: Bools
    capacity: Floats
    candidates: Ints  # the sites that any team may take
    moves: bool
    job_price: Floats  # by site, team and first period; 0 except in a replan


class Cuts(NamedTuple):
    """The cost is at least constant + slope . volume, for each cut."""

    constant: Floats
    slope: Floats  # by site, period and cut


class Teams(NamedTuple):
    job: NDArray[Any]  # by team and position: site, wanted, first, end, first period's volume
    size: Ints
    value: Floats  # by team: its part of each cut, less the shortfall it saves and its duties
    occupant: Ints  # by unit and period


@functools.lru_cache(maxsize=1)
def ground_of(forest: Forest) -> Ground:
    size = forest.standing.sum(axis=1)
    deadline = forest.deadline.clip(max=forest.periods).astype(np.int64)
    return Ground(
        site=records(size=size, unit=forest.unit, deadline=deadline, must=forest.must_cut),
        team=records(shortfall=forest.shortfall_cost, current=forest.current),
        can_harvest=forest.can_harvest,
        capacity=forest.capacity,
        candidates=np.setdiff1d(np.flatnonzero(size), forest.current),
        moves=forest.mid_period_moves,
        job_price=job_prices(forest),
    )


def teams_of(forest: Forest, jobs: list[Job], cuts: int) -> Teams:
    shape = len(forest.teams), 4 * forest.periods + 4
    job = blank_records(shape, site=int, wanted=int, first=int, end=int, head=float)
    size = np.zeros(len(job), dtype=np.int64)
    for team, current in enumerate(forest.current):
        own = sorted(
            (j.first, j.end, j.site)
            for j in jobs
            if j.team == team and j.site not in forest.current
        )
        own = ([(0, 0, current)] if current != NONE else []) + own[: 2 * forest.periods]
        size[team] = len(own)
        job[team, : len(own)] = [(site, first, first, end, 0) for first, end, site in own]
    return Teams(
        job,
        size,
        np.zeros((len(job), cuts)),
        np.full((forest.unit.max() + 1, forest.periods), NONE),
    )


def jobs_in(teams: Teams) -> list[Job]:
    return [
        Job(team, int(job["site"]), int(job["first"]), int(job["end"]))
        for team, size in enumerate(teams.size)
        for job in teams.job[team, :size]
    ]


def volumes_of(forest: Forest, teams: Teams) -> Floats:
    """By site and period."""
    volume = np.zeros(forest.can_harvest.shape)
    for team, size in enumerate(teams.size):
        for site, _, first, end, head in teams.job[team, :size].tolist():
            pace = np.append(head, forest.capacity[team, first + 1 : end + 1])
            volume[site, first : end + 1] = np.diff(
                pace.cumsum().clip(max=forest.standing[site].sum()), prepend=0
            )
    return volume
