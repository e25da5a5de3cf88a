"""An LP that is changed and solved again, from the basis that it had."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csc_array

from distopt.core.types import Floats, Ints
from distopt.solvers.highs import STATUSES, Solution, load
from distopt.solvers.model import Program

Algorithm = Literal["dual", "primal", "barrier", "crossover"]


class GrowingLp:
    """It must not outlive its unit of work, or results would depend on what ran before."""

    def __init__(self, program: Program) -> None:
        self._highs = load(program, np.zeros_like(program.integer), math.inf)
        self.row_lower, self.row_upper = program.row_lower.copy(), program.row_upper.copy()
        self.reduced_costs = np.empty(0)

    def add_columns(self, cost: Floats, matrix: csc_array, upper: ArrayLike = np.inf) -> None:
        count = len(cost)
        index = (matrix.indptr[:-1].astype(np.int32), matrix.indices.astype(np.int32))
        bounds = np.zeros(count), np.full(count, upper, dtype=float)
        self._highs.addCols(count, cost, *bounds, matrix.nnz, *index, matrix.data.astype(float))

    def delete_columns(self, columns: Ints) -> None:
        self._highs.deleteCols(len(columns), np.sort(columns).astype(np.int32))

    def set_bounds(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> None:
        bounds = (np.full(len(columns), bound, dtype=float) for bound in (lower, upper))
        self._highs.changeColsBounds(len(columns), columns.astype(np.int32), *bounds)

    def use_up(self, activity: Floats) -> None:
        """Takes this much from both sides of each row."""
        self.row_lower, self.row_upper = self.row_lower - activity, self.row_upper - activity
        for row in np.flatnonzero(activity).tolist():
            self._highs.changeRowBounds(row, self.row_lower[row], self.row_upper[row])

    def solve(self, algorithm: Algorithm = "dual", seconds: float = math.inf) -> Solution:
        """Primal simplex suits new columns, and dual simplex new bounds.

        The barrier method ends without crossover, which leaves its duals central. With crossover
        it is the quickest way to a first basis of a large LP.
        """
        highs, barrier = self._highs, algorithm == "barrier"
        highs.setOptionValue("solver", "ipx" if barrier or algorithm == "crossover" else "simplex")
        highs.setOptionValue("run_crossover", "off" if barrier else "on")
        highs.setOptionValue("simplex_strategy", 4 if algorithm == "primal" else 1)
        highs.setOptionValue("simplex_dual_edge_weight_strategy", 1)
        deadline = highs.getRunTime() + max(seconds, 0)
        highs.setOptionValue("time_limit", deadline)
        highs.run()
        if highs.getModelStatus() not in STATUSES and highs.getRunTime() < deadline:
            highs.clearSolver()  # numerical trouble, which a fresh start usually avoids
            highs.setOptionValue("solver", "simplex")
            highs.setOptionValue("simplex_strategy", 1)
            highs.run()
        status = STATUSES.get(highs.getModelStatus(), "stopped")
        if status != "optimal":
            return Solution(status)
        solution, objective = highs.getSolution(), highs.getObjectiveValue()
        self.reduced_costs = np.array(solution.col_dual)
        values, duals = np.array(solution.col_value), np.array(solution.row_dual)
        return Solution(status, values, objective, objective, duals=duals)
