"""The linear blocks that the MIP, the residual LP and the bound have in common."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from distopt.core.types import Ints
from distopt.problems.mill.instance import RECYCLED, STRONG, VIRGIN, WEAK, Mill
from distopt.solvers.model import Model


@dataclass(frozen=True)
class Plant:
    """Columns and rows by time bucket. A balance row sums inflow - outflow - rise in level."""

    balance: Ints  # by tank and bucket
    recycled: Ints
    evaporated: Ints
    burned: Ints


def add_plant(model: Model, mill: Mill, hours: Ints) -> Plant:
    """Tanks, recycled pulp and recovery, (10)-(15) and (25)-(33), over buckets of these hours.

    The caller adds what the digester cooks and what the machines draw.
    """
    buckets = len(hours)
    level = model.variables((4, buckets), mill.tank_minimum[:, None], mill.tank_maximum[:, None])
    balance = model.equations((4, buckets))
    model.add(balance, level, -1)
    model.add(balance[:, 1:], level[:, :-1])
    model.add_constant(balance[:, :1], mill.tank_opening[:, None])

    credit = mill.steam_value * mill.steam_per_m3
    flows = model.variables((3, buckets), cost=[[0.0], [0.0], [-credit]])
    recycled, evaporated, burned = flows
    model.add(balance[[RECYCLED, WEAK, STRONG]], flows, [[1], [-1], [-1]])
    model.add(balance[STRONG], evaporated, mill.strong_per_weak)

    limits = model.constraints((3, buckets), upper=0)
    model.add(limits, flows)
    rates = np.array([mill.recycled_max_rate, mill.evaporator_rate, mill.burn_rate])
    model.add(limits, hours, -rates[:, None])
    floor = model.constraints(buckets, lower=0)
    model.add(floor, recycled)
    model.add(floor, hours, -mill.recycled_min_rate)
    return Plant(balance, recycled, evaporated, burned)


def add_cooking(model: Model, mill: Mill, balance: Ints, hours: Ints, rpm: ArrayLike) -> None:
    """(7), (8): the digester turns at this speed for these hours."""
    model.add(balance[VIRGIN], hours, np.multiply(rpm, mill.pulp_per_rpm_hour))
    model.add(balance[WEAK], hours, np.multiply(rpm, mill.liquor_per_rpm_hour))


def add_plant_by_period(model: Model, mill: Mill) -> Ints:
    """A relaxation, in which the digester takes any speed in its range. Gives the balances."""
    hours = model.variables(mill.periods, mill.period_hours, mill.period_hours)
    balance = add_plant(model, mill, hours).balance
    at_extremes = model.variables((2, mill.periods))
    model.add(model.equations(mill.periods, mill.period_hours), at_extremes)
    add_cooking(model, mill, balance, at_extremes, mill.rpm[[0, -1], None])
    return balance


def add_stocks(model: Model, mill: Mill, demand: ArrayLike) -> Ints:
    """(19), from no opening stock. The caller adds tons made to the rows, by grade and period."""
    shape = mill.demand.shape
    rows = model.equations(shape, demand)
    for price, sign in ((mill.holding_cost, 1), (mill.backlog_cost, -1)):
        stock = model.variables(shape, cost=price[:, None])
        model.add(rows, stock, -sign)
        model.add(rows[:, 1:], stock[:, :-1], sign)
    return rows


def add_orders(model: Model, mill: Mill) -> Ints:
    """(19) for the mill's own demand and opening stock."""
    rows = add_stocks(model, mill, mill.demand)
    model.add_constant(rows[:, 0], mill.opening_net_stock)
    return rows
