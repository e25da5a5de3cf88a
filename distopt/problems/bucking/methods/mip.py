"""The paper's model in HiGHS."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from distopt.core.run import Run
from distopt.core.types import Floats, Tables
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.screening import NO_SCHEDULE, needs_search
from distopt.problems.bucking.methods.settling import settle_whole
from distopt.problems.bucking.model import build_model
from distopt.problems.bucking.plan import Choices, all_choices, choices_near
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import run_in_driver
from distopt.solvers.reporting import solve_for_run


@dataclass(frozen=True)
class Mip:
    def solve(self, forest: Forest, run: Run, pool: Pool[Any]) -> None:
        if needs_search(forest, run):
            run.raise_bound(0)  # no cost is negative, and HiGHS's first bounds are
            start = choices_near(forest, run.start) if run.start else None
            run_in_driver(partial(branch, forest, run, start), run)


def branch(forest: Forest, run: Run, start: Choices | None, gap: float = 0.0) -> None:
    model = build_model(forest, all_choices(forest), as_written=True)

    def plan_of(values: Floats) -> Tables | None:
        draft = settle_whole(model, values)
        return draft.tables(forest) if draft else None

    values = model.start(start) if start else None
    if solve_for_run(model.program, run, plan_of, values, gap) == "infeasible":
        run.prove_infeasible(NO_SCHEDULE)
