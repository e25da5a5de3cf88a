"""`method=cp`: searches of the CP model with different seeds, each completed by an LP."""

import math
import time
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.random import Generator
from ortools.sat.python.cp_model import SatParameters

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.core.slots import Slot
from distopt.core.types import Floats
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.paper.cp_model import CpModel
from distopt.problems.bucking.methods.screening import needs_search
from distopt.problems.bucking.methods.settling import settle
from distopt.problems.bucking.plan import Draft, choices_near
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import in_order
from distopt.search.effort import Effort, effort_of
from distopt.solvers.cp_sat import hint, solve_cp
from distopt.solvers.highs import Solution

SEARCHES_UNDER_ITERATIONS = 2  # the workers may not decide it, or they would change the plan
SHORTEST_ROUND = 20.0  # seconds; loading the model takes several
SOLVING_SHARE = 0.85  # of a round's time, after which the LP takes over
FIRST_PLAN_WORK = 100.0


@dataclass(frozen=True)
class Search:
    rng: Generator
    values: Floats | None = None
    draft: Draft | None = None
    finished: bool = False


@dataclass(frozen=True)
class Cp:
    searches: int | None
    fail_limit: int
    work: float

    def __post_init__(self) -> None:
        require_range("method.searches", self.searches, 1)
        require_range("method.fail_limit", self.fail_limit, 1)
        require_range("method.work", self.work, 0.001)

    def solve(self, forest: Forest, run: Run, pool: Pool[Forest]) -> None:
        if needs_search(forest, run):
            self.search(forest, run, pool, effort_of(run), run.budget.iterations or 0)

    def search(
        self, forest: Forest, run: Run, pool: Pool[Forest], effort: Effort, rounds: int
    ) -> Draft | None:
        """A first round takes any lists and runs that fit. Later ones go on from the best."""
        count = self.searches or (pool.workers if effort.by_clock else SEARCHES_UNDER_ITERATIONS)
        slot: Slot[tuple[list[Search], Draft | None, int]] = run.slots.take("cp")
        searches, best, done = slot.kept or (
            [Search(run.generator(number)) for number in range(count)],
            None if run.start is None else settle(forest, choices_near(forest, run.start)),
            0,
        )
        while searches and not run.should_stop():
            seconds = (
                _round_seconds(effort, run, count / pool.workers) if done else run.seconds_left
            )
            units = (partial(self._advance, one, seconds, effort.by_clock) for one in searches)
            searches = list(in_order([pool.submit("a CP search", unit) for unit in units], run))
            for draft in (search.draft for search in searches if search.draft):
                run.offer(draft.tables(forest))
                best = draft if best is None or draft.cost < best.cost else best
            run.iterations, done = done, done + 1
            goes_on = not effort.spent and (effort.by_clock or done <= rounds)
            searches = [search for search in searches if goes_on and not search.finished]
            if not run.should_stop():
                slot.keep((searches, best, done))
        return best

    def _advance(
        self, search: Search, seconds: float, by_clock: bool, bench: Bench[Forest]
    ) -> Search:
        forest, rng, started = bench.instance, search.rng, time.monotonic()
        cp = CpModel(forest, rng)

        def solve(work: float, **parameters: object) -> Solution:
            left = started + SOLVING_SHARE * seconds - time.monotonic()
            seed = int(rng.integers(2**31))
            return solve_cp(
                cp.model, left, None if by_clock else work, seed, bench.cancelled, **parameters
            )

        if search.values is not None:
            cp.add_costs()
            hint(cp.model, search.values)
            found = solve(self.work, **self._restarts())
        elif (found := solve(FIRST_PLAN_WORK)).values is not None:
            cp.add_costs()
            hint(cp.model, np.append(found.values, rng.integers(np.diff(forest.options.starts))))
            found = solve(FIRST_PLAN_WORK, fix_variables_to_their_hinted_value=True)
        if found.values is None:
            return replace(search, draft=None, finished=search.values is None)
        draft = settle(forest, cp.choices(found.values), seconds)
        return Search(
            rng, found.values, draft, found.status == "optimal" and search.values is not None
        )

    def _restarts(self) -> dict[str, object]:
        """Depth first, starting again after the same number of failures each time."""
        return {
            "search_branching": SatParameters.PORTFOLIO_WITH_QUICK_RESTART_SEARCH,
            "default_restart_algorithms": "FIXED_RESTART",
            "restart_period": self.fail_limit,
            "linearization_level": 0,
            "cp_model_presolve": False,
            "cp_model_probing_level": 0,
            "symmetry_level": 0,
        }


def _round_seconds(effort: Effort, run: Run, searches_each: float) -> float:
    seconds, longer = effort.seconds, max(SHORTEST_ROUND, run.seconds)
    if not effort.by_clock:
        return seconds
    return (longer if 2 * longer < seconds else seconds) / math.ceil(searches_each)
