"""The LP with one bucket for each period."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.mill.instance import RECYCLED, VIRGIN, Mill
from distopt.problems.mill.plant import add_plant_by_period
from distopt.solvers.model import Model, Program

MOST_ROUTED = 2_500_000  # (order, arc) pairs; it sets how far from its date an order is routed


@dataclass(frozen=True)
class Orders:
    """Demand that the opening stock does not cover, by due period.

    A slot is an order in one of the periods from `ahead` before it is due to `behind` after.
    Slots are sorted by period and then by order.
    """

    grade: Ints
    due: Ints
    tons: Floats
    ahead: int
    behind: int
    slot_order: Ints
    slot_period: Ints
    routed: bool  # False if even one slot for each order is too much to route


@dataclass(frozen=True)
class Relaxation:
    """Both programs number these columns alike."""

    paper: Program  # without the tanks, and with all numbers near 1
    whole: Program
    orders: Orders
    arc: Ints  # by group, period, old and new grade; the diagonal holds the set-up carried in
    share: Ints  # of the slot's order that is made there, by group and slot


def relax(mill: Mill) -> Relaxation:
    machine, size = _groups(mill)
    orders, model = _orders(mill, len(machine)), Model()
    day = float(mill.period_hours.mean()) or 1.0
    batch = day * float(mill.rate[mill.can_make].mean())
    arc, running = _add_machines(model, mill, machine, size, day)
    made = model.equations((mill.periods, len(mill.grades)))
    model.add(made, running, mill.rate[machine, None] * day / batch)
    share = _add_orders(model, mill, orders, machine, made, batch)
    paper = model.build()
    _add_tanks(model, mill, machine, arc, running, day)
    return Relaxation(paper, model.build(), orders, arc, share)


def _groups(mill: Mill) -> tuple[Ints, Floats]:
    """One machine of each group, and the group's machines by initial grade."""
    figures = [mill.rate, mill.virgin_share, mill.recycled_share, mill.min_lot]
    figures += [mill.changeover_hours, mill.changeover_loss, mill.changeover_cost]
    rows = np.hstack([figure.reshape(len(figure), -1) for figure in figures])
    _, machine, group = np.unique(rows, axis=0, return_index=True, return_inverse=True)
    size = np.zeros((len(machine), len(mill.grades)))
    np.add.at(size, (group.ravel(), mill.initial_grade), 1)
    return machine, size


def _orders(mill: Mill, groups: int) -> Orders:
    uncovered = (mill.demand.cumsum(axis=1) - mill.opening_net_stock[:, None]).clip(0)
    tons = np.diff(uncovered, prepend=0)
    due, grade = np.nonzero(tons.T)
    periods = np.arange(mill.periods)
    for ahead in range(mill.periods, -1, -1):
        behind = min(ahead, max(ahead // 3, 7))
        first = np.searchsorted(due, periods - behind)
        count = np.searchsorted(due, periods + ahead, "right") - first
        if routed := count.sum() * groups * len(mill.grades) ** 2 <= MOST_ROUTED:
            break
    slot_period = np.repeat(periods, count)
    slot_order = np.arange(count.sum()) + (first - count.cumsum() + count)[slot_period]
    return Orders(grade, due, tons[grade, due], ahead, behind, slot_order, slot_period, routed)


def _add_machines(
    model: Model, mill: Mill, machine: Ints, size: Floats, day: float
) -> tuple[Ints, Ints]:
    """Gives the arcs, and running time by group, period and grade. Time is counted in days."""
    count, can_make = size.sum(axis=1)[:, None], mill.can_make[machine, None]
    shape = len(machine), mill.periods, len(mill.grades)
    hours = (mill.period_hours / day)[:, None]
    changes = 1 - np.eye(shape[2])
    allowed = can_make[..., None] & can_make[..., None, :]
    cost = mill.changeover_cost[machine, None]
    arc = model.variables((*shape, shape[2]), upper=np.where(allowed, np.inf, 0), cost=cost)
    carried = np.diagonal(arc, axis1=2, axis2=3)
    running = model.variables(shape, upper=np.where(can_make, np.inf, 0))
    entered, left = model.variables((2, *shape))
    for total, rows in ((entered, np.s_[..., None, :]), (left, np.s_[..., None])):
        sums = model.equations(shape)
        model.add(sums[rows], arc, changes)
        model.add(sums, total, -1)

    flow = model.equations(shape)
    model.add(flow, carried, -1)
    model.add_constant(flow[:, 0], size)
    for variables, sign in ((carried, 1), (entered, 1), (left, -1)):
        model.add(flow[:, 1:], variables[:, :-1], sign)
    closing = model.constraints(size.shape, lower=0)
    for variables, sign in ((carried, 1), (entered, 1), (left, -1)):
        model.add(closing, variables[:, -1], sign)

    busy = model.equations(shape[:2], count * hours.T)
    model.add(busy[..., None], running)
    model.add(busy[..., None, None], arc, mill.changeover_hours[machine, None] / day)
    model.add(model.constraints(shape[:2], upper=count * mill.max_subperiods)[..., None], entered)

    # A grade runs only if it is set up, a new one for its minimum lot, and a kept one throughout.
    only_if, lots, kept = model.constraints((3, *shape), lower=0)
    model.add([only_if, lots, kept], running, np.array([-1, 1, 1])[:, None, None, None])
    model.add(only_if, [carried, entered], hours)
    model.add(lots, entered, -mill.min_run_hours[machine, None] / day)
    model.add(kept, carried, -hours)
    model.add(kept, left, hours)
    return arc, running


def _add_orders(
    model: Model, mill: Mill, orders: Orders, machine: Ints, made: Ints, batch: float
) -> Ints:
    """Tons are counted in batches. What is made outside an order's slots passes through stock."""
    holding, backlog = mill.holding_cost, mill.backlog_cost
    unsold = (mill.opening_net_stock[:, None] - mill.demand.cumsum(axis=1)).clip(0)
    model.offset += float(holding @ unsold.sum(axis=1))
    served = model.equations(len(orders.due), 1)

    order, period = orders.slot_order, orders.slot_period
    grade, early = orders.grade[order], orders.due[order] - period
    cost = orders.tons[order] * np.maximum(early * holding[grade], -early * backlog[grade])
    share = model.variables((len(machine), len(order)), 0, mill.can_make[machine][:, grade], cost)
    model.add(served[order], share)
    model.add(made[period, grade], share, -orders.tons[order] / batch)

    for price, periods, sign in ((holding, orders.ahead + 1, -1), (backlog, orders.behind + 1, 1)):
        chain = model.equations(made.shape)
        waiting = model.variables(made.shape, cost=price * batch)
        passed = model.variables(made.shape)
        model.add(chain, waiting, -1)
        model.add(chain[1:], waiting[:-1])
        model.add(chain, passed, -sign)
        model.add(made, passed, -1)
        joins = orders.due + sign * periods
        waits = np.abs(np.minimum(joins, mill.periods) - orders.due)
        outside = model.variables(
            len(joins), 0, joins >= 0, orders.tons * price[orders.grade] * waits
        )
        model.add(served, outside)
        inside = (joins >= 0) & (joins < mill.periods)
        rows = chain[joins[inside], orders.grade[inside]]
        model.add(rows, outside[inside], sign * orders.tons[inside] / batch)
    return share


def _add_tanks(
    model: Model, mill: Mill, machine: Ints, arc: Ints, running: Ints, day: float
) -> None:
    balance = add_plant_by_period(model, mill)
    for tank, shares in ((VIRGIN, mill.virgin_share), (RECYCLED, mill.recycled_share)):
        share = shares[machine, None]
        model.add(balance[tank, :, None], running, -share * mill.rate[machine, None] * day)
        loss = share[:, :, None] * mill.changeover_loss[machine, None]
        model.add(balance[tank, :, None, None], arc, -loss)
