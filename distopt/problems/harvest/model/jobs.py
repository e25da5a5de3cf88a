"""Jobs as columns, (10)-(23) and (29)-(35).

A job may cut less than the team's capacity only in its first and last period. So its volumes are
a mixture of two profiles: as early as can be, and as late.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from distopt.core.types import Bools, Floats, Ints
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.model.wood import Wood
from distopt.problems.harvest.plan import Job
from distopt.solvers.model import Model


@dataclass(frozen=True)
class JobColumns:
    jobs: list[Job]
    profile: Ints  # columns
    job_of: Ints  # by profile
    left: Ints  # columns by site: 1 if it is left standing

    def shares(self, values: Floats) -> Floats:
        return np.bincount(self.job_of, values[self.profile], len(self.jobs)).astype(float)

    def chosen(self, values: Floats) -> list[Job]:
        return [self.jobs[j] for j in np.flatnonzero(self.shares(values) > 0.5)]


def all_jobs(forest: Forest, at_sites: Bools | bool = True) -> list[Job]:
    jobs: list[Job] = []
    for team, current in enumerate(forest.current.tolist()):
        for site in np.flatnonzero(forest.standing.any(axis=1) & at_sites).tolist():
            if site == current or site not in forest.current:
                jobs += _jobs_at(forest, team, site, site == current)
    return jobs


def _jobs_at(forest: Forest, team: int, site: int, under_way: bool) -> Iterator[Job]:
    capacity, size = forest.capacity[team].tolist(), float(forest.standing[site].sum())
    can_work = (forest.can_harvest[site] & (forest.capacity[team] > 0)).tolist()
    for first in range(1 if under_way else forest.periods):
        for end in range(first, int(min(forest.deadline[site], forest.periods)) + 1):
            between = sum(capacity[first + 1 : end])
            if not can_work[min(end, forest.periods - 1)] or between > size:
                break
            before = between + capacity[first] * (end > first)
            if (not forest.mid_period_moves or (under_way and forest.full_pace)) and before >= size:
                break
            if end == forest.periods or before + capacity[end] >= size:
                yield Job(team, site, first, end)


def profiles(forest: Forest, job: Job) -> list[Floats]:
    """Volumes by period."""
    capacity, size = forest.capacity[job.team], forest.standing[job.site].sum()
    early = np.zeros(forest.periods + 1)
    early[job.first + 1 : job.end] = capacity[job.first + 1 : job.end]
    rest, late = size - early.sum(), early.copy()
    early[job.first] = min(rest, capacity[job.first])
    if job.first == job.end or (job.end == forest.periods and not forest.mid_period_moves):
        return [early[:-1]]
    if job.end < forest.periods:
        early[job.end], late[job.end] = rest - early[job.first], min(rest, capacity[job.end])
        late[job.first] = rest - late[job.end]
    is_bound = forest.full_pace and job.site == forest.current[job.team]
    return [early[:-1]] if is_bound else [early[:-1], late[:-1]]


def worked_at(forest: Forest, jobs: list[Job]) -> Bools:
    """By site and period."""
    worked = np.zeros(forest.can_harvest.shape, dtype=bool)
    for job in jobs:
        worked[job.site, job.first : job.end + 1] = True
    return worked


def add_jobs(
    model: Model, forest: Forest, wood: Wood, jobs: list[Job], fixed: bool, integer: bool = False
) -> JobColumns:
    """With `fixed`, all these jobs are done, and the caller has seen that they go together."""
    listed = [(j, volume) for j, job in enumerate(jobs) for volume in profiles(forest, job)]
    job_of = np.array([j for j, _ in listed], dtype=np.int64)
    volume = np.array([volume for _, volume in listed]).reshape(-1, forest.periods)
    team, site, first, end = np.array(jobs, dtype=np.int64).reshape(-1, 4)[job_of].T
    profile = model.variables(len(job_of), cost=-forest.shortfall_cost[team] * volume.sum(axis=1))
    model.offset += float(forest.shortfall_cost @ forest.capacity.sum(axis=1))

    needed = forest.must_cut | (fixed & worked_at(forest, jobs).any(axis=1))
    left = model.variables(len(forest.sites), upper=~needed)
    once = model.equations(len(left), 1)  # (10), (22)
    model.add(once, left)
    model.add(once[site], profile)

    cut_site, assortment, period = wood.cut_at.T
    p, t = np.nonzero(volume)
    _add_grouped(
        model, (0, 0), [cut_site, period], wood.cut, 1.0, ([site[p], t], profile[p], -volume[p, t])
    )  # (15)
    s, a = np.nonzero(forest.standing * np.isin(np.arange(len(left)), site)[:, None])
    share = 1 / forest.standing[cut_site, assortment]
    _add_grouped(
        model, (-np.inf, 1), [cut_site, assortment], wood.cut, share, ([s, a], left[s], 1.0)
    )  # (16)
    if forest.mid_period_moves:
        pace = volume[p, t] / forest.capacity[team[p], t]
        _add_grouped(model, (-np.inf, 1), [team[p], t], profile[p], pace)  # (35)
        if not fixed:
            _add_grouped(model, (-np.inf, 1), [forest.unit[site[p]], t], profile[p], pace)
    if not fixed:
        _add_order(model, forest, profile, team, site, first, end, integer)
    if integer:
        whole = model.equations(len(jobs))
        model.add(whole[job_of], profile)
        model.add(whole, model.variables(len(jobs), upper=1, integer=True), -1)
    return JobColumns(jobs, profile, job_of, left)


def add_loose_cutting(model: Model, forest: Forest, wood: Wood) -> JobColumns:
    """A relaxation with no jobs, in which the teams of a period may spread over all subunits."""
    site, assortment, period = wood.cut_at.T
    work = model.variables(
        forest.capacity.shape, 0, forest.capacity, -forest.shortfall_cost[:, None]
    )
    model.offset += float(forest.shortfall_cost @ forest.capacity.sum(axis=1))
    done = model.equations(forest.periods)
    model.add(done, work)
    model.add(done[period], wood.cut, -1)
    due = (forest.deadline < forest.periods)[:, None]
    model.add(
        model.constraints(forest.standing.shape, due * forest.standing, forest.standing)[
            site, assortment
        ],
        wood.cut,
    )
    none = np.empty(0, dtype=np.int64)
    return JobColumns([], none, none, none)


def _add_order(
    model: Model,
    forest: Forest,
    profile: Ints,
    team: Ints,
    site: Ints,
    first: Ints,
    end: Ints,
    integer: bool,
) -> None:
    """(11), (13), (32), (33). With moves, only the integer model has all of the rule on units."""
    periods, unit = np.arange(forest.periods), forest.unit[site]
    p, t = np.nonzero((first[:, None] <= periods) & (periods <= end[:, None]))
    for owner in (team, unit):
        if not forest.mid_period_moves:
            _add_grouped(model, (-np.inf, 1), [owner[p], t], profile[p], 1.0)
            continue
        stays = t < end[p]
        _add_grouped(model, (-np.inf, 1), [owner[p][stays], t[stays]], profile[p][stays], 1.0)
        alone = stays & ((t > first[p]) | (forest.current[team[p]] == site[p]))
        _add_grouped(model, (-np.inf, 2), [owner[p], t], profile[p], 1.0 + alone)
    if forest.mid_period_moves and integer:
        places, place = np.unique([unit[p], t, team[p]], axis=1, return_inverse=True)
        present = model.variables(places.shape[1], upper=1, integer=True)
        _add_grouped(model, (-np.inf, 1), list(places[:2]), present, 1.0)
        _add_grouped(
            model,
            (-np.inf, 0),
            [place.ravel()],
            profile[p],
            1.0,
            ([np.arange(len(present))], present, -2.0),
        )


Terms = tuple[list[Ints], Ints, Floats | float]


def _add_grouped(
    model: Model,
    bounds: tuple[float, float],
    keys: list[Ints],
    columns: Ints,
    factor: Floats | float,
    *more: Terms,
) -> None:
    """One row for each distinct key, with the columns that have it."""
    terms = [(keys, columns, factor), *more]
    stacked = np.hstack([np.array(its_keys) for its_keys, _, _ in terms])
    codes = np.ravel_multi_index(tuple(stacked), stacked.max(axis=1, initial=0) + 1)
    distinct, group = np.unique(codes, return_inverse=True)
    rows = model.constraints(len(distinct), *bounds)[group]
    for _, its_columns, its_factor in terms:
        model.add(rows[: len(its_columns)], its_columns, its_factor)
        rows = rows[len(its_columns) :]
