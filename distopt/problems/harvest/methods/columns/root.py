"""The LP over all jobs and routes, and a dive from it to a plan (sections 5.1 and 5.4)."""

import math

import numpy as np
from numpy.random import Generator

from distopt.core.types import Bools, Floats
from distopt.problems.harvest.methods.columns.master import Master, Router, build_master
from distopt.problems.harvest.methods.duties import repaired
from distopt.problems.harvest.model.jobs import all_jobs
from distopt.problems.harvest.plan import Job
from distopt.search.columns.diving import dive
from distopt.search.effort import Effort

TOLERANCE = 5e-4


def solve_root(router: Router, effort: Effort, rng: Generator) -> tuple[Master, float]:
    """Also gives the bound. The LP is slow, so its first routes come from one without jobs."""
    jobs = all_jobs(router.forest)
    loose = build_master(router.folded(), jobs, "loose", rng)
    bound = loose.converge(effort.part(0.6), 2 * TOLERANCE)
    master = build_master(router, jobs, "open", rng)
    if effort.spent:
        return master, bound
    if loose.generation.tags is not None:
        master.generation.add(master.space.columns(loose.generation.tags))
    master.generation.solve(effort, "crossover")
    return master, max(bound, master.converge(effort, TOLERANCE))


def dive_for_jobs(
    master: Master, psi: float, rounds: int, effort: Effort, rng: Generator
) -> list[Job] | None:
    """Prices `rounds` times after each choice, until no open job has a share above psi."""
    forest, choices = master.space.forest, _JobChoices(master)
    ended = dive(master.generation, choices, effort, psi, rounds)
    ended = ended and dive(master.generation, choices, effort, 1e-3, 0)
    return choices.taken if ended and not effort.spent else repaired(forest, choices.taken, rng)


class _JobChoices:
    """Taking a job bans those that cannot go with it, so rows such as (34) are never needed."""

    def __init__(self, master: Master) -> None:
        self.forest, self.master = master.space.forest, master
        self.taken: list[Job] = []
        self.team, self.site, self.first, self.end = (
            np.array(master.jobs.jobs, dtype=np.int64).reshape(-1, 4).T
        )
        self.open = self._open_before = np.ones(len(self.team), dtype=bool)

    def open_shares(self, values: Floats) -> Floats:
        return self.master.jobs.shares(values) * self.open

    def take(self, choice: int) -> None:
        job, forest = self.master.jobs.jobs[choice], self.forest
        meets = (self.first <= job.end) & (job.first <= self.end)
        crosses = (
            (self.first < job.end) & (job.first < self.end) if forest.mid_period_moves else meets
        )
        own, same_unit = self.team == job.team, forest.unit[self.site] == forest.unit[job.site]
        clashes = self.open & (
            (self.site == job.site) | (own & crosses) | (~own & same_unit & meets)
        )
        self._open_before, self.open = self.open, self.open & ~clashes
        self.taken.append(job)
        clashes[choice] = False
        self._limit(clashes, 0)
        self.master.generation.lp.set_bounds(self.master.jobs.left[[job.site]], 0, 0)

    def refuse(self, choice: int) -> None:
        job = self.taken.pop()
        self.open = self._open_before & (np.arange(len(self.open)) != choice)
        self._limit(self._open_before, 0)
        self._limit(self.open, math.inf)
        left = self.master.jobs.left[[job.site]]
        self.master.generation.lp.set_bounds(left, 0, not self.forest.must_cut[job.site])

    def _limit(self, jobs: Bools, upper: float) -> None:
        columns = self.master.jobs
        self.master.generation.lp.set_bounds(columns.profile[jobs[columns.job_of]], 0, upper)
