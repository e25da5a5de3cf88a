"""The bound: an LP, and then MIPs in which ever more of the counts of levels are whole.

What the LP misses is mostly parity, in the totals and near the two ends of the horizon. So the
counts are made whole from the ends inwards. Choices whose reduced cost exceeds a `reach` are left
out, since a plan that uses one costs more than the LP plus that reach.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from distopt.core.types import Floats, Tables
from distopt.problems.density.instance import Yard
from distopt.problems.density.methods.anneal import transport
from distopt.problems.density.methods.auto.hall import HallModel, build_hall
from distopt.problems.density.methods.compact import build_compact
from distopt.runtime.bench import Bench
from distopt.search.effort import solve_within
from distopt.search.epochs import effort_in, long_task
from distopt.search.islands.island import Epoch, Findings
from distopt.solvers.highs import solve_lp

FIRST_REACH = 0.005  # of the LP's value
PAPER_COLUMNS, LP_SECONDS = 40_000, 3.0  # that the run must have, for an LP of this size
NODES_PER_SECOND = 100  # turns seconds into work, under iterations=


@dataclass
class Proof:
    lp_bound: float = -math.inf
    reduced_cost: Floats | None = None  # for each open area and period, by level
    reach: float = 0.0
    whole_periods: int = 2  # at each end
    seconds: float = 6.0

    def evolve(self, bench: Bench[Yard], epoch: Epoch) -> Findings:
        yard = bench.instance
        if self.reduced_cost is None:
            return self._solve_lp(yard, epoch)
        gap = epoch.quota.incumbent - self.lp_bound
        reach = min(self.reach, gap + 1e-6 * self.lp_bound + 1e-6)
        usable = np.zeros((len(yard.areas), yard.periods, len(yard.levels)), dtype=bool)
        usable[yard.is_open] = self.reduced_cost <= reach
        model = build_hall(yard, usable)
        integer, ends = model.program.integer.copy(), self.whole_periods
        integer[model.running_count[:, :ends]] = integer[model.running_count[:, -ends - 1 :]] = True
        effort, nodes = effort_in(epoch).at_most(self.seconds), self.seconds * NODES_PER_SECOND
        found = solve_within(replace(model.program, integer=integer), effort, round(nodes))
        bound = math.inf if found.status == "infeasible" else found.bound
        all_whole = 2 * ends + 1 >= yard.periods
        if found.status == "stopped":
            self.seconds *= 2
        elif bound > self.lp_bound + reach:
            self.reach *= 4
        else:
            self.whole_periods *= 2
        plan = _plan(bench, model, found.values) if all_whole and found.values is not None else None
        finished = all_whole and found.status == "optimal" and bound <= self.lp_bound + reach
        return Findings(
            plan, _rounded_up(yard, min(bound, self.lp_bound + reach)), finished=finished
        )

    def _solve_lp(self, yard: Yard, epoch: Epoch) -> Findings:
        compact = build_compact(yard)
        program = compact.program
        found = solve_lp(program, seconds=long_task(epoch).seconds)
        if found.duals is None:
            return Findings(finished=True)
        reduced = program.cost - program.matrix.T @ found.duals
        self.reduced_cost = reduced[compact.feeds].reshape(-1, len(yard.levels))
        self.lp_bound = found.objective
        self.reach = max(FIRST_REACH * found.objective, 0.1 * yard.spacing**2, 1e-3)
        return Findings(bound=_rounded_up(yard, found.objective))


def is_in_reach(yard: Yard, seconds: float) -> bool:
    """Whether the proof's LP may end in this time, which grows with the square of its size."""
    size = (yard.end - yard.first).clip(0).sum() * len(yard.levels) / PAPER_COLUMNS
    return bool(size <= 2 or LP_SECONDS * size**2 <= seconds)


def plain_bound(yard: Yard) -> float:
    """Every area gets its nearest level, and has no window. It serves until the LP has ended."""
    least = yard.cost.min(axis=1)
    chosen = np.lexsort((least, ~yard.compulsory))[: yard.demand.sum()]
    return float(least[chosen].sum())


def _rounded_up(yard: Yard, bound: float) -> float:
    """With whole densities every plan costs a whole number."""
    whole = not (yard.cost % 1).any() and math.isfinite(bound)
    return max(bound, math.ceil(bound - 1e-3 - 1e-7 * bound)) if whole else bound


def _plan(bench: Bench[Yard], model: HallModel, values: Floats) -> Tables:
    yard, counts = bench.instance, np.rint(values[model.count]).astype(np.int64)
    level = np.empty_like(yard.demand)
    level[np.lexsort((yard.period, yard.demand))] = np.repeat(
        np.indices(counts.shape)[2], counts.ravel()
    )
    return transport.plan_of(yard, transport.seated(bench.built(transport.supply_of), level))
