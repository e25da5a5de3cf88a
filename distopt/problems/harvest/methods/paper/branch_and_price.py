"""`method=branch_and_price`: the paper's column generation and dive (section 5)."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from numpy.random import Generator

from distopt.core.errors import require_choice, require_range
from distopt.core.run import Run
from distopt.core.types import Ints
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods import pricing
from distopt.problems.harvest.methods.columns.master import Router
from distopt.problems.harvest.methods.columns.root import dive_for_jobs, solve_root
from distopt.problems.harvest.methods.columns.routes import Solver
from distopt.problems.harvest.methods.columns.routing import route_jobs
from distopt.problems.harvest.methods.compiling import Compiled
from distopt.problems.harvest.methods.opening import opening_jobs
from distopt.problems.harvest.methods.polishing import polish
from distopt.problems.harvest.plan import Job
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import run_in_driver
from distopt.search.columns.generation import PoolRules
from distopt.search.columns.pricing import AbandonedError, in_batches
from distopt.search.effort import effort_of

ROUNDS_PER_BRANCH, EXACT_ROUNDS = 2, 8


def _on_the_pool(forest: Forest, run: Run, pool: Pool[Forest]) -> Solver:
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
                self._search(forest, run, _on_the_pool(forest, run, pool))

        run_in_driver(work, run)

    def _search(self, forest: Forest, run: Run, solver: Solver) -> None:
        run.raise_bound(0)  # no cost is negative, and the first rounds of pricing know less
        if (duties := opening_jobs(forest, run)) is None:
            return
        router = Router(forest, solver, self.columns, self.grid_minutes, self.master == "lanes")
        effort, nodes = effort_of(run), run.budget.iterations or 1
        jobs, known, rng = run.stage("jobs", partial(self._choose_jobs, router, run))
        draft, known = run.stage(
            "routes", partial(route_jobs, router, jobs or duties, effort.part(0.9), rng, known)
        )
        if draft:
            run.offer(draft.tables(forest))
            draft = polish(forest, draft, range(forest.periods), known, effort.part(0.9), nodes)
            run.offer(draft.tables(forest))

    def _choose_jobs(
        self, router: Router, run: Run
    ) -> tuple[list[Job] | None, Ints | None, Generator]:
        """The root LP and the dive. Also gives the routes that they have generated."""
        effort, rng = effort_of(run), run.generator(0)
        master, bound = solve_root(router, effort.part(0.5), rng)
        run.raise_bound(bound)
        generation = master.generation
        generation.price = replace(master.space, step=1.0).price  # the grid gives no bound
        run.raise_bound(generation.generate(effort.part(0.2), EXACT_ROUNDS, 1e-3))
        generation.price = master.space.price
        jobs = dive_for_jobs(master, self.psi, ROUNDS_PER_BRANCH, effort.part(0.55), rng)
        return jobs, generation.tags, rng
