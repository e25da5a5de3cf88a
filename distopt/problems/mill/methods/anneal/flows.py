"""The tanks, followed through the sub-periods. An overflow or a shortfall is counted in tons.

The relaxed form lets the digester take any speed at any time, and follows the lowest and highest
level that each tank could have. The exact form follows the speeds of the controls.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import blank_records, inlined
from distopt.core.types import Floats, Ints
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.anneal.data import INSTANT, Data
from distopt.problems.mill.methods.anneal.steps import Controls, Steps, step_capacity

SAME_LEVEL = 1e-7


class Flows(NamedTuple):
    """Levels at the start of each period and at the horizon, with the `spill` of the one before."""

    levels: NDArray[Any]
    trial: NDArray[Any]
    speed: Ints  # by period and sub-period, as last followed
    weight: Floats  # of each period's spill


def opening_flows(mill: Mill, data: Data, weight: Floats) -> Flows:
    """A `reserve` is the virgin pulp in stock, plus what can be cooked before liquor overflows."""
    names = "virgin virgin_low recycled recycled_low weak strong weak_reserve reserve spill unsold"
    levels = blank_records(mill.periods + 1, speed=int, **dict.fromkeys(names.split(), float))
    virgin, recycled, weak, strong = mill.tank_opening
    opening, plant = levels[0], data.plant
    opening["virgin"] = opening["virgin_low"] = virgin
    opening["recycled"] = opening["recycled_low"] = recycled
    opening["weak"], opening["strong"], opening["speed"] = weak, strong, mill.initial_speed
    opening["weak_reserve"] = virgin + plant["pulp_per_liquor"] * (plant["weak_max"] - weak)
    strong_room = plant["weak_per_strong"] * (plant["strong_max"] - strong)
    opening["reserve"] = opening["weak_reserve"] + plant["pulp_per_liquor"] * strong_room
    speed = np.zeros((mill.periods, step_capacity(data)), dtype=np.int64)
    return Flows(levels, levels.copy(), speed, weight)


@inlined
def follow(
    data: Data,
    controls: Controls,
    steps: Steps,
    flows: Flows,
    first: int,
    last: int,
    exact: bool,
    price: float,
    allowance: float,
) -> tuple[float, int]:
    """Tries the trial side of periods `first` to `last`, until the levels are as they were.

    Gives the change in cost, at `price` a ton, and the last period followed. The cost is infinite
    once it is clear that it exceeds the allowance.
    """
    cost = 0.0
    recoverable = _cost_of(flows.levels, first, min(last + 2, len(steps.side) - 1), price)
    flows.trial[first] = flows.levels[first]
    for period in range(first, len(steps.side)):
        side = steps.side[period] ^ (period <= last)
        step, size = steps.step[period, side], steps.day[period, side].size
        start, end, old = flows.trial[period], flows.trial[period + 1], flows.levels[period + 1]
        if exact:
            _cook(data.plant, step, size, controls.speed[period], flows.speed[period], start, end)
            end.unsold = unsold_steam(data.plant, end) if period == len(steps.side) - 1 else 0.0
        else:
            _cook_freely(data.plant, step, size, start, end)
        _recycle(data.plant, step, size, start, end)
        end.spill *= flows.weight[period]
        cost += price * (end.spill - old.spill) + end.unsold - old.unsold
        if period <= last + 2:
            recoverable -= price * old.spill + old.unsold
        if period >= last and _same(end, old):
            return cost, period
        if cost - recoverable > allowance:
            return np.inf, period
    return cost, len(steps.side) - 1


@inlined
def recoverable_cost(flows: Flows, first: int, last: int, price: float) -> float:
    """What a change in these periods can hope to save on the tanks."""
    return _cost_of(flows.levels, first, min(last + 2, len(flows.levels) - 2), price)


@inlined
def _cost_of(levels: NDArray[Any], first: int, last: int, price: float) -> float:
    cost = 0.0
    for period in range(first, last + 1):
        cost += price * levels[period + 1].spill + levels[period + 1].unsold
    return cost


@inlined
def _same(new: Any, old: Any) -> bool:
    distance = abs(new.virgin - old.virgin) + abs(new.virgin_low - old.virgin_low)
    distance += abs(new.recycled - old.recycled) + abs(new.recycled_low - old.recycled_low)
    distance += abs(new.weak - old.weak) + abs(new.strong - old.strong)
    distance += abs(new.reserve - old.reserve) + abs(new.weak_reserve - old.weak_reserve)
    return distance < SAME_LEVEL and new.speed == old.speed


@inlined
def _cook_freely(plant: Any, step: Any, size: int, start: Any, end: Any) -> None:
    low, high, spill = start.virgin_low, start.virgin, 0.0
    weak_reserve, reserve = start.weak_reserve, start.reserve
    slowest = plant.pulp * plant.slowest
    fastest = slowest + plant.pulp * plant.rpm_step * (plant.speeds - 1)
    evaporable = plant.pulp_per_liquor * plant.evaporator_rate
    burnable = plant.pulp_per_liquor * plant.weak_per_strong * plant.burn_rate
    weak_room = plant.pulp_per_liquor * (plant.weak_max - plant.weak_min)
    strong_room = plant.weak_per_strong * (plant.strong_max - plant.strong_min)
    room = weak_room + plant.pulp_per_liquor * strong_room
    for s in range(size):
        hours, draw = step[s].hours, step[s].virgin
        low, high = low + slowest * hours - draw, high + fastest * hours - draw
        if plant.pulp_per_liquor:
            weak_reserve += evaporable * hours - draw
            reserve += burnable * hours - draw
            high = min(high, weak_reserve, reserve)
        spill += max(low - plant.virgin_max, 0.0) + max(plant.virgin_min - high, 0.0)
        high = min(max(high, plant.virgin_min), plant.virgin_max)
        low = min(max(low, plant.virgin_min), high)
        weak_reserve = min(max(weak_reserve, high), high + weak_room)
        reserve = min(max(reserve, high), high + room)
    end.virgin_low, end.virgin, end.spill = low, high, spill
    end.weak_reserve, end.reserve = weak_reserve, reserve


@inlined
def _cook(
    plant: Any, step: Any, size: int, wanted: Ints, taken: Ints, start: Any, end: Any
) -> None:
    """The wanted speed gives way to the ramp, and to a tank that would leave its limits at once."""
    virgin, weak, strong, speed, spill = start.virgin, start.weak, start.strong, start.speed, 0.0
    for s in range(size):
        hours = step[s].hours
        reach = plant.max_speed_change if hours >= plant.settle - INSTANT else 0
        slowest, fastest = max(speed - reach, 0), min(speed + reach, plant.speeds - 1)
        speed = min(max(wanted[s], slowest), fastest)
        notch = plant.pulp * plant.rpm_step * hours
        virgin += plant.pulp * plant.slowest * hours - step[s].virgin + notch * speed
        while virgin > plant.virgin_max + SAME_LEVEL and speed > slowest:
            virgin, speed = virgin - notch, speed - 1
        while virgin < plant.virgin_min - SAME_LEVEL and speed < fastest:
            virgin, speed = virgin + notch, speed + 1
        taken[s] = speed
        # Evaporating and burning all that can be leaves the most room and raises the most steam.
        weak += plant.liquor * (plant.slowest + plant.rpm_step * speed) * hours
        outlet = (plant.strong_max - strong + plant.burn_rate * hours) * plant.weak_per_strong
        evaporated = max(min(plant.evaporator_rate * hours, weak - plant.weak_min, outlet), 0.0)
        weak, strong = weak - evaporated, strong + plant.strong_per_weak * evaporated
        strong = max(strong - plant.burn_rate * hours, plant.strong_min)
        spill += max(virgin - plant.virgin_max, plant.virgin_min - virgin, 0.0)
        spill += max(weak - plant.weak_max, 0.0) * plant.pulp_per_liquor
        virgin = min(max(virgin, plant.virgin_min), plant.virgin_max)
        weak = min(weak, plant.weak_max)
    end.virgin, end.weak, end.strong, end.speed, end.spill = virgin, weak, strong, speed, spill


@inlined
def _recycle(plant: Any, step: Any, size: int, start: Any, end: Any) -> None:
    low, high, spill = start.recycled_low, start.recycled, 0.0
    for s in range(size):
        low += plant.recycled_min_rate * step[s].hours - step[s].recycled
        high += plant.recycled_max_rate * step[s].hours - step[s].recycled
        spill += max(low - plant.recycled_max, plant.recycled_min - high, 0.0)
        low = min(max(low, plant.recycled_min), plant.recycled_max)
        high = min(max(high, plant.recycled_min), plant.recycled_max)
    end.recycled_low, end.recycled = low, high
    end.spill += spill


@inlined
def unsold_steam(plant: Any, end: Any) -> float:
    """The cost on paper assumes a full pulp tank and no liquor left at the horizon."""
    value = plant["virgin_value"] * (plant["virgin_max"] - end["virgin"])
    value += plant["weak_value"] * (end["weak"] - plant["weak_min"])
    return value + plant["strong_value"] * (end["strong"] - plant["strong_min"])
