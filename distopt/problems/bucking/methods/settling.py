"""The best volumes, crews and shipments for given lists and runs."""

import math

from distopt.core.types import Floats
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.model import BuckingModel, build_model
from distopt.problems.bucking.plan import Choices, Draft
from distopt.solvers.highs import solve_lp

LARGE_LP = 14_000  # columns; beyond this the simplex method is the slower


def settle(
    forest: Forest, choices: Choices, seconds: float = math.inf, capacity: Floats | None = None
) -> Draft | None:
    """None if the runs do not fit the limits, or time runs out."""
    model = build_model(forest, choices)
    program, runs = model.program, model.runs
    if capacity is not None:
        program = program.fixing(runs.capacity, capacity[runs.site, runs.period])
    values = solve_lp(program, seconds=seconds, interior_point=len(program.cost) > LARGE_LP).values
    return None if values is None else model.draft(values)


def settle_whole(model: BuckingModel, values: Floats) -> Draft | None:
    """Clears a solution with whole crews of the solver's tolerances."""
    capacity = model.runs.spread(values[model.runs.capacity].round())
    return settle(model.forest, model.chosen(values), capacity=capacity)
