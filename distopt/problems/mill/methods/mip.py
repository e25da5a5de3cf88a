"""The paper's model in HiGHS."""

from dataclasses import dataclass
from functools import partial
from typing import Any

from distopt.core.run import Run
from distopt.core.types import Floats, Tables
from distopt.problems.mill.advice import NO_PATTERN
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.settling import solve_residual
from distopt.problems.mill.model import MillModel, build_model
from distopt.problems.mill.plan import from_tables, to_tables
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import run_in_driver
from distopt.solvers.reporting import solve_for_run


@dataclass(frozen=True)
class Mip:
    def solve(self, mill: Mill, run: Run, pool: Pool[Any]) -> None:
        run_in_driver(partial(_solve, mill, run), run)


def _solve(mill: Mill, run: Run) -> None:
    model = build_model(mill)
    start = model.start(mill, from_tables(mill, run.start).pattern) if run.start else None
    if solve_for_run(model.program, run, partial(plan_of, mill, model), start) == "infeasible":
        run.prove_infeasible(NO_PATTERN)


def plan_of(mill: Mill, model: MillModel, values: Floats) -> Tables | None:
    """Solving for the hours again removes what the MIP's tolerances let through."""
    schedule = solve_residual(mill, model.pattern(values)).schedule
    return to_tables(mill, schedule) if schedule else None
