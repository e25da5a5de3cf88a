"""The master of a decomposition: its rows, one for each block, and the patterns so far."""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.sparse import csc_array, hstack

from distopt.core.errors import InputError
from distopt.core.run import Run
from distopt.core.types import Floats, Ints
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.search.columns.decomposition import Decomposition, Pattern
from distopt.search.columns.generation import Generation, PoolRules
from distopt.search.columns.pricing import Columns, Priced, in_batches
from distopt.solvers.model import Model, Program

NOISE = 1e-6


@dataclass
class Stock:
    """All that a checkpoint holds. Missing a row's limit by one unit costs the `penalty`."""

    rng: Generator
    patterns: list[tuple[int, Pattern]] = field(default_factory=list)  # each with its block
    penalty: float = 1.0
    is_solved: bool = False


class Master:
    """It is built anew from the stock for each step, so a resumed run has the same LP."""

    def __init__(
        self, scheme: Decomposition[Any], stock: Stock, rules: PoolRules, run: Run, pool: Pool[Any]
    ) -> None:
        self._scheme, self._run, self._pool = scheme, run, pool
        self._known = stock.patterns.copy()  # a column's tag is its place here
        self._most = np.array(scheme.blocks(pool.instance), dtype=float)
        self._lower, self._upper = np.broadcast_arrays(*map(np.ravel, scheme.rows(pool.instance)))
        self._rows = len(self._lower)
        self.generation = Generation(self._program(stock.penalty), self._price, rules, stock.rng)
        self.generation.add(self._columns(0))

    @property
    def patterns(self) -> list[tuple[int, Pattern]]:
        """Those in the LP, in its order."""
        assert self.generation.tags is not None
        return [self._known[tag] for tag in self.generation.tags[:, 0]]

    @property
    def misses_rows(self) -> bool:
        values = self.generation.solution.values
        return values is None or values[: 2 * self._rows].sum() > NOISE

    def use_at_least(self, places: Ints, counts: Floats) -> None:
        self.generation.lp.set_bounds(2 * self._rows + places, counts, np.inf)

    def in_whole_numbers(self) -> Program:
        """Over the patterns in the LP, with no row missed."""
        assert self.generation.tags is not None
        columns = self._columns(0).select(self.generation.tags[:, 0])
        bounds = np.zeros_like(columns.cost), np.full_like(columns.cost, np.inf)
        return replace(
            self._program(0.0),
            cost=columns.cost,
            lower=bounds[0],
            upper=bounds[1],
            integer=np.ones(len(columns.cost), dtype=bool),
            matrix=columns.matrix,
        )

    def offer(self, counts: Floats) -> None:
        whole = np.rint(counts).astype(int).tolist()
        chosen = [(own, n) for (_, own), n in zip(self.patterns, whole, strict=True) if n]
        cost = sum(pattern.cost * count for pattern, count in chosen)
        self._run.offer(self._scheme.plan(self._pool.instance, chosen), cost)

    def _program(self, penalty: float) -> Program:
        model = Model()
        rows = model.constraints(self._rows, self._lower, self._upper)
        model.constraints(len(self._most), upper=self._most)
        model.add(rows, model.variables((2, self._rows), cost=penalty), [[1], [-1]])
        return model.build()

    def _price(self, duals: Floats) -> Priced:
        unit = partial(_price_blocks, self._scheme, duals[: self._rows])
        first = len(self._known)
        for block, found in enumerate(in_batches(unit, len(self._most), self._run, self._pool)):
            self._known += [(block, pattern) for pattern in found]
        columns, savings = self._columns(first), np.zeros(len(self._most))
        blocks = np.array([block for block, _ in self._known[first:]], dtype=int)
        np.maximum.at(savings, blocks, columns.matrix.T @ duals - columns.cost)
        saves = savings > np.where(self._most < math.inf, 0, 1e-9)
        return Priced(columns, float(savings[saves] @ self._most[saves]))

    def _columns(self, first: int) -> Columns:
        known, height = self._known[first:], self._rows + len(self._most)
        parts = [csc_array((height, 0))]
        for start in range(0, len(known), 256):  # so that only some are dense at a time
            dense = np.zeros((height, len(some := known[start : start + 256])))
            for place, (block, pattern) in enumerate(some):
                dense[: self._rows, place], dense[self._rows + block, place] = pattern.amounts, 1
            parts.append(csc_array(dense))
        costs = np.array([pattern.cost for _, pattern in known], dtype=float)
        tags = np.arange(first, len(self._known))[:, None]
        return Columns(costs, csc_array(hstack(parts)), tags)


def _price_blocks(
    scheme: Decomposition[Any], duals: Floats, batch: Ints, bench: Bench[Any]
) -> list[list[Pattern]]:
    found = [list(scheme.price(bench.instance, block, duals.copy())) for block in batch.tolist()]
    for pattern in (pattern for own in found for pattern in own):
        if np.shape(pattern.amounts) != duals.shape:
            shape = np.shape(pattern.amounts)
            raise InputError(f"price: a pattern's amounts have shape {shape}, not {duals.shape}.")
        if not np.isfinite(np.append(pattern.amounts, pattern.cost)).all():
            raise InputError(f"price: {pattern} holds a number that is not finite.")
    return found
