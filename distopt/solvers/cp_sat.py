"""CP-SAT, on one thread."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from distopt.solvers.highs import Solution, Status

POLL_SECONDS = 0.1
STATUSES: dict[Any, Status] = {cp_model.OPTIMAL: "optimal", cp_model.INFEASIBLE: "infeasible"}


def solve_cp(
    model: cp_model.CpModel,
    seconds: float,
    work: float | None,
    seed: int,
    cancelled: Callable[[], bool],
    **parameters: Any,
) -> Solution:
    """`work` is a limit in CP-SAT's own deterministic seconds. Values are by variable index."""
    solver = cp_model.CpSolver()
    parameters |= {"num_workers": 1, "random_seed": seed % 2**31, "catch_sigint_signal": False}
    parameters |= {"max_time_in_seconds": max(seconds, 0.0)}
    parameters |= {} if work is None else {"max_deterministic_time": work}
    for name, value in parameters.items():
        setattr(solver.parameters, name, value)
    ended = threading.Event()

    def watch() -> None:
        while not ended.wait(POLL_SECONDS):
            if cancelled():
                solver.stop_search()

    threading.Thread(target=watch, daemon=True).start()
    try:
        outcome = solver.solve(model)
    finally:
        ended.set()
    if outcome == cp_model.MODEL_INVALID:
        raise ValueError(f"CP-SAT refuses the model: {solver.solution_info()}")
    status = STATUSES.get(outcome, "stopped")
    if outcome not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return Solution(status)
    values = np.array(list(solver.response_proto.solution), dtype=float)
    return Solution(status, values, solver.objective_value)


def hint(model: cp_model.CpModel, values: Any) -> None:
    """For the model's first variables."""
    model.clear_hints()
    model.proto.solution_hint.vars.extend(range(len(values)))
    model.proto.solution_hint.values.extend([int(value) for value in values])
