"""`method=branch_and_price`: the paper's column generation and dive (section 5)."""

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from distopt.core.errors import require_choice, require_range
from distopt.core.run import Run
from distopt.core.types import Floats
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods import choosing, pricing
from distopt.problems.harvest.methods.jobs import all_jobs
from distopt.problems.harvest.methods.master import Master, build_master
from distopt.problems.harvest.methods.opening import Compiled, opening_jobs
from distopt.problems.harvest.methods.polishing import polish
from distopt.problems.harvest.methods.routes import Solver
from distopt.problems.harvest.methods.routing import finish, route_jobs
from distopt.problems.harvest.plan import Job
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import run_in_driver
from distopt.search.columns.diving import dive
from distopt.search.columns.generation import PoolRules
from distopt.search.columns.pricing import AbandonedError, in_batches
from distopt.search.effort import Effort, effort_of

ROOT_TOLERANCE = 1e-3
ROUNDS_PER_BRANCH = 2


def on_the_pool(forest: Forest, run: Run, pool: Pool[Forest]) -> Solver:
    def solve(prices: pricing.Prices) -> list[pricing.Found]:
        return in_batches(partial(pricing.price_batch, prices), len(forest.fleet.shifts), run, pool)

    return solve


@dataclass(frozen=True)
class BranchAndPrice(Compiled):
    master: str
    grid_minutes: float
    psi: float
    columns: PoolRules

    def __post_init__(self) -> None:
        require_choice("method.master", self.master, ("folded", "lanes"))
        require_range("method.grid_minutes", self.grid_minutes, 1)
        require_range("method.psi", self.psi, 0, 1)

    def solve(self, forest: Forest, run: Run, pool: Pool[Forest]) -> None:
        def work() -> None:
            with suppress(AbandonedError):
                self._search(forest, run, on_the_pool(forest, run, pool))

        run_in_driver(work, run)

    def _search(self, forest: Forest, run: Run, solver: Solver) -> None:
        if (duties := opening_jobs(forest, run)) is None:
            return
        effort, rng = effort_of(run), run.generator(0)
        master = build_master(
            forest,
            all_jobs(forest),
            False,
            solver,
            self.columns,
            rng,
            self.grid_minutes,
            self.master == "lanes",
        )
        run.raise_bound(master.converge(effort.part(0.4), ROOT_TOLERANCE))
        root = master.generation.solution
        if root.duals is not None:  # the grid gives no bound, but one round in exact minutes does
            run.raise_bound(root.objective - replace(master.space, step=1.0).price(root.duals).gain)
        choices = _JobChoices(forest, master)
        if dive(
            master.generation, choices, effort.part(0.5), self.psi, ROUNDS_PER_BRANCH
        ) and choices.close(effort):
            master.converge(effort.part(0.2), ROOT_TOLERANCE)
            draft, tours = finish(master, choices.taken, effort.part(0.8))
        else:
            jobs = choosing.repaired(forest, choices.taken, rng) or duties
            draft, tours = route_jobs(forest, jobs, solver, self.columns, effort.part(0.8), rng)
        if draft:
            run.offer(draft.tables(forest))
            draft = polish(
                forest,
                draft,
                range(forest.periods),
                tours,
                effort.part(0.9),
                run.budget.iterations or 1,
            )
            run.offer(draft.tables(forest))


class _JobChoices:
    """Taking a job bans those that cannot go with it, so rows such as (34) are never needed."""

    def __init__(self, forest: Forest, master: Master) -> None:
        self.forest, self.master = forest, master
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

    def close(self, effort: Effort) -> bool:
        """Settles the jobs below psi: all that the LP still has a share of, largest first."""
        if not dive(self.master.generation, self, effort.part(0.2), 1e-3, 0):
            return False
        self._limit(self.open, 0)
        return self.master.generation.solve(effort).status == "optimal"

    def _limit(self, jobs: np.ndarray, upper: float) -> None:
        columns = self.master.jobs
        self.master.generation.lp.set_bounds(columns.profile[jobs[columns.job_of]], 0, upper)
