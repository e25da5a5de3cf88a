"""The LP that is left when speeds and grades are fixed (section 4.6 of the paper)."""

import math
from dataclasses import dataclass, field

import numpy as np

from distopt.core.types import Bools, Ints
from distopt.problems.mill.instance import RECYCLED, VIRGIN, WEAK, Mill
from distopt.problems.mill.plan import Pattern, Schedule
from distopt.problems.mill.plant import add_cooking, add_orders, add_plant
from distopt.problems.mill.stability import is_wanted
from distopt.solvers.highs import Basis, Solution, solve_lp
from distopt.solvers.model import Model, Program

FEASIBLE = 1e-6
BRIEF = 1e-3  # hours
Weights = tuple[float, float, float, float]  # virgin pulp, recycled pulp, weak liquor, minimum lot


@dataclass(frozen=True)
class Evaluation:
    """The paper's f and u. With no schedule, changeovers and settling overfill a period."""

    cost: float
    violation: float
    schedule: Schedule | None = None
    basis: Basis | None = field(default=None, repr=False)

    @property
    def feasible(self) -> bool:
        return self.violation == 0


@dataclass(frozen=True)
class _Residual:
    program: Program
    flows: tuple[Ints, Ints, Ints, Ints]  # the columns of a schedule, with the hours first
    slacks: Ints


def solve_residual(
    mill: Mill,
    pattern: Pattern,
    weights: Weights | None = None,
    active: Bools | None = None,
    basis: Basis | None = None,
    seconds: float = math.inf,
) -> Evaluation:
    """The best hours and flows for a pattern.

    With `weights`, tanks and minimum lots are elastic, (38)-(42), and one solve gives f and u.
    A sub-period that is not `active` must change nothing. It stays in the LP with no hours, so
    that patterns with different numbers of sub-periods can share a basis.
    """
    residual = _build(mill, pattern, weights, active)
    return _evaluation(mill, pattern, residual, solve_lp(residual.program, basis, seconds))


def solve_periods(mill: Mill, sketch: Schedule, free: Bools, seconds: float) -> Evaluation:
    """The sketch keeps its hours outside the free periods, which spares most of a long LP."""
    residual, held = _build(mill, sketch.pattern, None, None), ~free[sketch.pattern.period]
    program = residual.program.fixing(residual.flows[0][held], sketch.hours[held])
    return _evaluation(mill, sketch.pattern, residual, solve_lp(program, seconds=seconds))


def _build(
    mill: Mill, pattern: Pattern, weights: Weights | None, active: Bools | None
) -> _Residual:
    model, count = Model(), len(pattern.period)
    machine = np.arange(len(mill.machines))[:, None]
    before = pattern.grade_before(mill)
    change, recipe = (machine, before, pattern.grade), (machine, pattern.grade)
    rate, lost_hours = mill.rate[recipe], mill.changeover_hours[change]
    lot_hours = lost_hours + (before != pattern.grade) * mill.min_run_hours[recipe]

    shortest = (lost_hours if weights else lot_hours).max(axis=0)
    if mill.stability:  # or the LP could drop a grade, unaware of the price
        shortest = np.maximum(shortest, (lost_hours + BRIEF * is_wanted(mill, pattern)).max(axis=0))
    shortest = np.maximum(shortest, mill.settle_hours * pattern.changes_speed(mill))
    hours = model.variables(count, shortest, np.inf if active is None else 1e20 * active)
    model.add(model.equations(mill.periods, mill.period_hours)[pattern.period], hours)
    model.offset = float(mill.changeover_cost[change].sum())

    made = add_orders(model, mill)[pattern.grade, pattern.period]
    model.add(made, hours, rate)
    model.add_constant(made, -rate * lost_hours)

    plant = add_plant(model, mill, hours)
    add_cooking(model, mill, plant.balance, hours, mill.rpm[pattern.speed])
    extra_tons = mill.changeover_loss[change] - rate * lost_hours
    for tank, share in ((VIRGIN, mill.virgin_share), (RECYCLED, mill.recycled_share)):
        model.add(plant.balance[tank], hours, -(rate * share[recipe]).sum(axis=0))
        model.add_constant(plant.balance[tank], -(extra_tons * share[recipe]).sum(axis=0))

    slacks = np.empty(0, dtype=np.int64)
    if weights:
        prices = _violation_price(mill) * np.array(weights)
        spilled = model.variables((2, 3, count), cost=prices[:3, None])
        model.add(plant.balance[[VIRGIN, RECYCLED, WEAK]], spilled, [[[1]], [[-1]]])
        lots = model.constraints(rate.shape, lower=rate * lot_hours)
        short = model.variables(rate.shape, cost=prices[3])
        model.add(lots, hours, rate)
        model.add(lots, short)
        slacks = np.append(spilled, short)
    return _Residual(model.build(), (hours, plant.recycled, plant.evaporated, plant.burned), slacks)


def _evaluation(mill: Mill, pattern: Pattern, residual: _Residual, found: Solution) -> Evaluation:
    if (values := found.values) is None:
        return Evaluation(math.inf, math.inf)
    slack = values[residual.slacks]
    penalty = float((residual.program.cost[residual.slacks] * slack).sum())
    violation = penalty / _violation_price(mill) if slack.sum() > FEASIBLE else 0.0
    schedule = Schedule(pattern, *(values[columns] for columns in residual.flows))
    return Evaluation(found.objective - penalty, violation, schedule, found.basis)


def _violation_price(mill: Mill) -> float:
    """Far more than a ton of pulp or paper can save over the whole horizon."""
    dearest = max(mill.holding_cost.max(), mill.backlog_cost.max(), mill.steam_value)
    return 100.0 * mill.periods * float(dearest) or 1.0
