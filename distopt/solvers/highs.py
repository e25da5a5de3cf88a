"""HiGHS, on one thread, for the programs of `model.py`."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Literal

import highspy
import numpy as np

from distopt.core.types import Floats
from distopt.solvers.model import Program

Basis = highspy.HighsBasis
Status = Literal["optimal", "infeasible", "stopped"]
STATUSES: dict[Any, Status] = {
    highspy.HighsModelStatus.kOptimal: "optimal",
    highspy.HighsModelStatus.kInfeasible: "infeasible",
}


@dataclass(frozen=True)
class Solution:
    """`values` is None when no feasible point was found."""

    status: Status
    values: Floats | None = None
    objective: float = math.inf
    bound: float = -math.inf
    basis: Basis | None = field(default=None, repr=False)
    duals: Floats | None = field(default=None, repr=False)  # of an LP's rows


def solve_lp(
    program: Program,
    basis: Basis | None = None,
    seconds: float = math.inf,
    interior_point: bool = False,
) -> Solution:
    """Ignores integrality. The basis may come from any program of the same shape."""
    highs = load(program, np.zeros_like(program.integer), seconds)
    if interior_point:
        highs.setOptionValue("solver", "ipx")
    if basis is not None:
        highs.setBasis(basis)
        # Steepest-edge weights take longer to set up than a warm solve takes in all.
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
    highs.run()
    status = STATUSES.get(highs.getModelStatus(), "stopped")
    if status == "stopped" and basis is not None and highs.getRunTime() < seconds:
        return solve_lp(program, None, seconds - highs.getRunTime())
    if status != "optimal":
        return Solution(status)
    objective = highs.getObjectiveValue()
    solution = highs.getSolution()
    values, duals = np.array(solution.col_value), np.array(solution.row_dual)
    return Solution(status, values, objective, objective, highs.getBasis(), duals)


def solve_mip(
    program: Program,
    seconds: float = math.inf,
    nodes: int | None = None,
    seed: int = 0,
    start: dict[int, float] | None = None,
    on_solution: Callable[[Floats], None] | None = None,
    should_stop: Callable[[float, int], bool] = lambda bound, nodes: False,
    gap: float = 1e-7,
) -> Solution:
    """`start` gives values for some columns, and HiGHS completes it.

    `should_stop` is asked now and then, with the bound and the number of nodes so far.
    """
    highs = load(program, program.integer, seconds)
    highs.setOptionValue("mip_rel_gap", gap)
    highs.setOptionValue("random_seed", seed % 2**31)
    if nodes is not None:
        highs.setOptionValue("mip_max_nodes", min(nodes, 2**31 - 1))

    def poll(event: Any) -> None:
        if should_stop(event.data_out.mip_dual_bound, event.data_out.mip_node_count):
            event.interrupt()

    highs.cbMipInterrupt.subscribe(poll)
    if on_solution:
        highs.cbMipImprovingSolution.subscribe(
            lambda event: on_solution(np.array(event.data_out.mip_solution))
        )
    if start:
        columns = np.fromiter(start, dtype=np.int32)
        highs.setSolution(len(columns), columns, np.fromiter(start.values(), dtype=np.float64))
    highs.run()
    status, info = STATUSES.get(highs.getModelStatus(), "stopped"), highs.getInfo()
    bound = info.mip_dual_bound if info.mip_node_count >= 0 else -math.inf
    if info.primal_solution_status != highspy.kSolutionStatusFeasible:
        return Solution(status, bound=bound)
    values = np.array(highs.getSolution().col_value)
    return Solution(status, values, info.objective_function_value, bound)


def is_infeasible(program: Program, seconds: float = 1.0) -> bool:
    """False also if it could not be told in that time."""
    without_cost = replace(program, cost=np.zeros_like(program.cost))
    return solve_mip(without_cost, seconds).status == "infeasible"


def load(program: Program, integer: Any, seconds: float) -> highspy.Highs:
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("threads", 1)
    highs.setOptionValue("time_limit", max(float(seconds), 0.0))
    matrix = program.matrix
    highs.passModel(
        matrix.shape[1],
        matrix.shape[0],
        matrix.nnz,
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        program.offset,
        program.cost,
        program.lower,
        program.upper,
        program.row_lower,
        program.row_upper,
        matrix.indptr,
        matrix.indices,
        matrix.data,
        integer.astype(np.int32),
    )
    return highs
