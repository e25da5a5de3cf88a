"""Column generation from start to end: the root LP, and then dives and MIPs over its patterns."""

import math
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.random import Generator

from distopt.core.run import Run
from distopt.core.slots import Slot
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import run_in_driver
from distopt.search.columns.decomposition import Decomposition
from distopt.search.columns.generation import PoolRules
from distopt.search.columns.master import NOISE, Master, Stock
from distopt.search.columns.pricing import AbandonedError
from distopt.search.effort import Effort, effort_of
from distopt.solvers.highs import solve_mip

STREAM = 1 << 28
ROUNDS = 30  # of pricing: between two checkpoints at the root, and after each step of a dive
ROOT_SHARE = 0.5  # of the time, at most
MOST_PENALTY = 1e10
NODES = 200


def run_columns(
    scheme: Decomposition[Any],
    rules: PoolRules,
    run: Run,
    pool: Pool[Any],
    *,
    exact: bool = False,
    whole_costs: bool = False,
) -> None:
    """Solves the master LP. Each iteration then dives for a plan, and solves a MIP for another.

    Give `exact` if `price` always includes a best pattern of its block, and the cost of a plan is
    that of its patterns: the run then gets a bound. With `whole_costs`, that is rounded up.
    """

    def work() -> None:
        slot: Slot[Stock] = run.slots.take("columns")
        stock, effort = slot.kept or Stock(run.generator(STREAM)), effort_of(run)
        root = effort.part(ROOT_SHARE)
        with suppress(AbandonedError):
            while not run.should_stop() and stock.penalty <= MOST_PENALTY:
                if slot.is_due:
                    slot.keep(stock)
                master = Master(scheme, stock, rules, run, pool)
                if stock.is_solved or root.spent:
                    _dive(master, effort.part(0.5), stock.rng if run.iterations else None)
                    _combine(master, effort.part(0.2), run)
                    run.iterations += 1
                elif -math.inf < (bound := _improve_root(master, stock, root)) < math.inf and exact:
                    run.raise_bound(math.ceil(bound - 1e-4) if whole_costs else bound)
                stock.patterns = master.patterns

    run_in_driver(work, run)


def _improve_root(master: Master, stock: Stock, effort: Effort) -> float:
    """The penalty grows until no row is missed. The LP is a relaxation with any penalty."""
    generation = master.generation
    bound, tags = generation.generate(effort, ROUNDS, NOISE), generation.tags
    generation.generate(effort, 1, NOISE)
    if generation.tags is tags and not effort.spent:
        stock.is_solved = not master.misses_rows
        stock.penalty *= 10  # also at the end, so that a dive has reason to keep the rows
    return bound


def _dive(master: Master, effort: Effort, rng: Generator | None) -> None:
    """Keeps the whole part of the LP's use of each pattern, and rounds one use up."""
    generation = master.generation
    while generation.generate(effort, ROUNDS, NOISE) < math.inf and effort.seconds_left() > 0:
        values = generation.pool_values
        counts = np.floor(values + NOISE)
        if (shares := values - counts).max(initial=0) < NOISE:
            if not master.misses_rows:
                master.offer(counts)
            return
        counts[np.argmax(shares * (1 if rng is None else rng.random(len(shares))))] += 1
        master.use_at_least(np.flatnonzero(counts), counts[counts > 0])


def _combine(master: Master, effort: Effort, run: Run) -> None:
    if not run.should_stop() and len((program := master.in_whole_numbers()).cost):
        found = solve_mip(program, effort.seconds, NODES, should_stop=lambda *_: run.should_stop())
        if found.values is not None:
            master.offer(found.values)
