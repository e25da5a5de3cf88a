"""The master LP with its pool of columns, smoothed duals and a Lagrangian bound."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator
from numpy.typing import ArrayLike

from distopt.core.errors import require_range
from distopt.core.types import Floats, Ints
from distopt.search.columns.pricing import Columns, Pricing
from distopt.search.effort import Effort
from distopt.solvers.growing import Algorithm, GrowingLp
from distopt.solvers.highs import Solution
from distopt.solvers.model import Program

KEPT_SHARE = 0.7  # of the pool's limit, after a purge
NEGATIVE = -1e-5


@dataclass(frozen=True)
class PoolRules:
    """The settings under `method.columns`."""

    per_round: int = 600  # the most negative columns that are added
    limit: int = 4000  # a larger pool is cut down, sparing the columns in use
    purge_at_random: bool = False  # or else by reduced cost
    smoothing: float = 0.5  # the weight of the best duals so far in those that are priced
    barrier: bool = False  # solve the master by the barrier method, without crossover

    def __post_init__(self) -> None:
        require_range("method.columns.per_round", self.per_round, 1)
        require_range("method.columns.limit", self.limit, 1)
        require_range("method.columns.smoothing", self.smoothing, 0, 0.99)


@dataclass(frozen=True)
class _Point:
    """Duals, the dual objective of the master's own columns there, and the bound that they gave."""

    duals: Floats
    value: float
    bound: float = -math.inf


class Generation:
    """The program's columns come first in the LP, and those of the pool after them."""

    def __init__(self, program: Program, price: Pricing, rules: PoolRules, rng: Generator) -> None:
        self.lp, self.price, self._rules, self._rng = GrowingLp(program), price, rules, rng
        self.solution = Solution("stopped")
        self.tags: Ints | None = None
        self._own, self._permanent = len(program.cost), np.empty(0, dtype=bool)

    @property
    def pool_values(self) -> Floats:
        """0 for columns that came after the last solve."""
        values = np.zeros(len(self._permanent))
        if self.solution.values is not None:
            solved = self.solution.values[self._own :]
            values[: len(solved)] = solved
        return values

    def add(self, columns: Columns, upper: ArrayLike | None = None) -> None:
        """Columns with an upper bound are never purged."""
        self.lp.add_columns(columns.cost, columns.matrix, np.inf if upper is None else upper)
        self.tags = columns.tags if self.tags is None else np.vstack([self.tags, columns.tags])
        self._permanent = np.append(self._permanent, np.full(len(columns.cost), upper is not None))

    def solve(self, effort: Effort, algorithm: Algorithm = "dual") -> Solution:
        """`solution` stays as it was unless this one is optimal."""
        found = self.lp.solve(
            "barrier" if self._rules.barrier else algorithm, effort.seconds_left()
        )
        if found.status == "optimal":
            self.solution = found
        return found

    def generate(self, effort: Effort, rounds: int, tolerance: float) -> float:
        """Gives the best of the rounds' bounds on the LP with all columns; infinite if infeasible.

        It ends when the LP is within the relative tolerance of that bound, or no column is found.
        """
        found, centre = self.solve(effort), None
        if found.status == "infeasible":
            return math.inf
        for _ in range(rounds):
            if found.duals is None or effort.spent:
                break
            columns, centre = self._price(_Point(found.duals, found.objective), centre)
            if not len(columns.cost) or found.objective - centre.bound <= tolerance * abs(
                found.objective
            ):
                break
            self._purge()
            self.add(columns)
            found = self.solve(effort, "primal")
        return centre.bound if centre else -math.inf

    def _price(self, latest: _Point, centre: _Point | None) -> tuple[Columns, _Point]:
        """Prices between the latest duals and those of the best bound (Wentges).

        The dual objective is concave, so its value at a mixture is at least the values' mixture.
        """
        for weight in (self._rules.smoothing, 0.0) if centre and self._rules.smoothing else (0.0,):
            old = centre or latest
            duals = weight * old.duals + (1 - weight) * latest.duals
            value, priced = weight * old.value + (1 - weight) * latest.value, self.price(duals)
            if centre is None or value - priced.gain >= centre.bound:
                centre = _Point(duals, value, value - priced.gain)
            reduced = priced.columns.cost - priced.columns.matrix.T @ latest.duals
            best = np.argsort(reduced, kind="stable")[: self._rules.per_round]
            if len(best := best[reduced[best] < NEGATIVE]):
                break
        return priced.columns.select(best), centre or latest

    def _purge(self) -> None:
        count, solution = len(self._permanent), self.solution
        if count <= self._rules.limit or self.tags is None or solution.values is None:
            return
        reduced = self.lp.reduced_costs[self._own :]
        idle = np.flatnonzero((self.pool_values < 1e-6) & (reduced > -NEGATIVE) & ~self._permanent)
        order = (
            self._rng.permutation(idle)
            if self._rules.purge_at_random
            else idle[np.argsort(-reduced[idle], kind="stable")]
        )
        gone = order[: count - int(KEPT_SHARE * self._rules.limit)]
        self.lp.delete_columns(self._own + gone)
        self.tags, self._permanent = np.delete(self.tags, gone, 0), np.delete(self._permanent, gone)
        self.solution = Solution(
            "optimal",
            np.delete(solution.values, self._own + gone),
            solution.objective,
            duals=solution.duals,
        )
