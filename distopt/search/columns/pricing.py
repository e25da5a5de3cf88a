"""Columns, and pricing problems solved in batches on the pool."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from scipy.sparse import csc_array

from distopt.core.run import Run
from distopt.core.types import Floats, Ints
from distopt.runtime.bench import Bench, Value
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import in_order


@dataclass(frozen=True)
class Columns:
    """Each has a row of `tags`, by which the problem knows it."""

    cost: Floats
    matrix: csc_array
    tags: Ints

    def select(self, chosen: Ints) -> "Columns":
        return Columns(self.cost[chosen], self.matrix[:, chosen], self.tags[chosen])


@dataclass(frozen=True)
class Priced:
    """`gain` is the most that all missing columns together could save at these duals.

    For a pricing problem that is its least reduced cost times how often it may be used. It is
    infinite where the pricing is a heuristic, which gives no bound.
    """

    columns: Columns
    gain: float


Pricing = Callable[[Floats], Priced]


class AbandonedError(Exception):
    """The run ended while pricing problems were out."""


def in_batches(
    solve: Callable[[Ints, Bench[Any]], list[Value]], count: int, run: Run, pool: Pool[Any]
) -> list[Value]:
    """Solves problems 0 to `count` - 1, in one batch for each worker, and keeps their order."""
    # Neighbours tend to be equally hard, so they are dealt out in turn.
    width = min(pool.workers, count)  # read once, since nodes come and go
    batches = [np.arange(first, count, width) for first in range(width)]
    futures = [pool.submit("a batch of pricing", partial(solve, batch)) for batch in batches]
    solved = list(in_order(futures, run))
    if len(solved) < len(futures):
        raise AbandonedError
    return [solved[i % width][i // width] for i in range(count)]
