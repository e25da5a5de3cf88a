"""The paper's model, (1)-(33)."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.mill.instance import RECYCLED, VIRGIN, Mill
from distopt.problems.mill.plan import Pattern
from distopt.problems.mill.plant import add_cooking, add_orders, add_plant
from distopt.solvers.model import Model, Program


@dataclass(frozen=True)
class MillModel:
    program: Program
    period: Ints  # by sub-period
    at_speed: Ints  # columns by speed and sub-period
    set_up: Ints  # columns by machine, grade and sub-period

    def pattern(self, values: Floats) -> Pattern:
        speed, grade = values[self.at_speed].argmax(axis=0), values[self.set_up].argmax(axis=1)
        return Pattern(self.period, speed, grade)

    def start(self, mill: Mill, pattern: Pattern) -> dict[int, float]:
        """The binary columns' values for a pattern."""
        full = pattern.padded(mill, mill.max_subperiods)
        at_speed = np.arange(len(mill.rpm))[:, None] == full.speed
        set_up = np.arange(len(mill.grades))[:, None] == full.grade[:, None]
        columns, values = np.append(self.at_speed, self.set_up), np.append(at_speed, set_up)
        return dict(zip(columns.tolist(), values.astype(float).tolist(), strict=True))


def model_size(mill: Mill) -> int:
    """About the number of columns."""
    changeovers = int((mill.can_make.sum(axis=1) ** 2).sum())
    return int(mill.max_subperiods.sum()) * (changeovers + 2 * len(mill.rpm))


def build_model(mill: Mill) -> MillModel:
    model = Model()
    period = np.repeat(np.arange(mill.periods), mill.max_subperiods)
    hours = model.variables(len(period))
    model.add(model.equations(mill.periods, mill.period_hours)[period], hours)  # (6)
    balance = add_plant(model, mill, hours).balance
    at_speed = _add_digester(model, mill, period, hours, balance)
    set_up = _add_machines(model, mill, period, hours, balance)
    return MillModel(model.build(), period, at_speed, set_up)


def _add_digester(model: Model, mill: Mill, period: Ints, hours: Ints, balance: Ints) -> Ints:
    speeds = np.arange(len(mill.rpm))
    shape = len(speeds), len(period)
    initial = (speeds == mill.initial_speed)[:, None]
    opening = model.variables((len(speeds), 1), initial, initial)
    at_speed = model.variables(shape, upper=1, integer=True)
    before = np.hstack([opening, at_speed[:, :-1]])
    model.add(model.equations(len(period), 1), at_speed)  # (2)

    ramp = model.constraints(shape, upper=0)  # (3)
    model.add(ramp, at_speed)
    new, old = np.nonzero(np.abs(speeds[:, None] - speeds) <= mill.max_speed_change)
    model.add(ramp[new], before[old], -1)

    hours_at_speed = model.variables(shape)
    only_if_chosen = model.constraints(shape, upper=0)  # (4)
    model.add(only_if_chosen, hours_at_speed)
    model.add(only_if_chosen, at_speed, -mill.period_hours[period])
    total = model.equations(len(period))  # (5)
    model.add(total, hours_at_speed)
    model.add(total, hours, -1)
    add_cooking(model, mill, balance, hours_at_speed, mill.rpm[:, None])

    settling = model.constraints(shape, lower=0)  # (9)
    model.add(settling, hours)
    model.add(settling, at_speed, -mill.settle_hours)
    model.add(settling, before, mill.settle_hours)
    return at_speed


def _add_machines(model: Model, mill: Mill, period: Ints, hours: Ints, balance: Ints) -> Ints:
    shape = *mill.rate.shape, len(period)
    rate, can_make = mill.rate[..., None], mill.can_make[..., None]
    initial = (np.arange(len(mill.grades)) == mill.initial_grade[:, None])[..., None]
    opening = model.variables(initial.shape, initial, initial)
    set_up = model.variables(shape, upper=can_make, integer=True)
    before = np.concatenate([opening, set_up[..., :-1]], axis=2)
    model.add(model.constraints((shape[0], 1, shape[2]), upper=1), set_up)  # (22)

    # Whole set-ups make the changeovers whole, so these need not be integer.
    m, old, new = np.nonzero(mill.can_make[:, :, None] & mill.can_make[:, None, :])
    change = model.variables(
        (len(m), shape[2]), upper=1, cost=mill.changeover_cost[m, old, new, None]
    )
    for grade, state in ((old, before), (new, set_up)):  # (23), (24)
        flow = model.equations(shape)
        model.add(flow[m, grade], change)
        model.add(flow, state, -1)

    tons = model.variables(shape)
    model.add(add_orders(model, mill)[:, period], tons)  # (19)
    only_if_set_up = model.constraints(shape, upper=0)  # (20)
    model.add(only_if_set_up, tons)
    model.add(only_if_set_up, set_up, -rate * mill.period_hours[period])
    lots = model.constraints(shape, lower=0)  # (21)
    model.add(lots, tons)
    model.add(lots, set_up, -mill.min_lot[..., None])
    model.add(lots, before, mill.min_lot[..., None])

    busy = model.equations((shape[0], shape[2]))  # (18)
    model.add(busy[:, None], tons, can_make / np.where(can_make, rate, 1))
    model.add(busy[m], change, mill.changeover_hours[m, old, new, None])
    model.add(busy, hours, -1)
    for tank, share in ((VIRGIN, mill.virgin_share), (RECYCLED, mill.recycled_share)):  # (16), (17)
        model.add(balance[tank], tons, -share[..., None])
        model.add(
            balance[tank], change, -(share[m, new] * mill.changeover_loss[m, old, new])[:, None]
        )
    return set_up
