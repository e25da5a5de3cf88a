"""The paper's model in HiGHS."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from distopt.core.run import Run
from distopt.problems.density.instance import Yard
from distopt.problems.density.methods.screening import needs_search
from distopt.problems.density.model import build_model
from distopt.problems.density.plan import levels_of
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import run_in_driver
from distopt.solvers.reporting import solve_for_run


@dataclass(frozen=True)
class Mip:
    def solve(self, yard: Yard, run: Run, pool: Pool[Any]) -> None:
        if needs_search(yard, run):
            run_in_driver(partial(_solve, yard, run), run)


def _solve(yard: Yard, run: Run) -> None:
    model = build_model(yard)
    start = model.start(levels_of(yard, run.start)) if run.start else None
    solve_for_run(model.program, run, partial(model.plan, yard), start)
