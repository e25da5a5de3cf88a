"""The cheapest way to fill the cookers for given levels, kept up to date as levels change.

A bin is a period and a level, with a seat for each area that its cookers need. One more level in
each period, `any`, takes areas at no cost, and the last bin holds the unused areas. A change of
seats is made good along shortest paths, on which each step moves one area to another bin.

In a replan it matters which cooker an area goes to, so each load then counts as a period.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import blank_records, called, inlined, kernel, records
from distopt.core.types import Floats, Ints, Tables
from distopt.problems.density.instance import Yard
from distopt.problems.density.plan import UNUSED, to_tables
from distopt.problems.density.stability import homes, level_prices

NONE = -1


class Supply(NamedTuple):
    cost: Floats  # by area and level, with `any` last
    area: NDArray[
        Any
    ]  # first, end, the cost of staying unused, its old load and the price of another
    open_start: Ints  # by period, into `open_areas`
    open_areas: Ints
    load: NDArray[Any]  # period, demand
    level_price: Floats  # by load and level


class Seating(NamedTuple):
    """No move of an area lowers its cost less its bin's price."""

    area: NDArray[Any]  # its bin and cost there, and its neighbours in the bin's list
    bin: NDArray[Any]  # head of the list, seats, seats to fill (negative if overfull), price
    level: Ints  # by load


class Search(NamedTuple):
    distance: Floats  # by bin; minus infinity where there is nothing more to find
    via: Ints  # the area that would move into the bin
    reached: Ints
    settled: Floats  # distances, in the order of `reached`


def supply_of(yard: Yard) -> Supply:
    cost = np.column_stack([yard.cost, np.zeros(len(yard.areas))])
    (home, moving), period = homes(yard), _periods(yard)
    must = 2 * (cost.max(axis=1, initial=0) + moving).sum() + 1
    first, end = yard.first, yard.end
    if yard.stability:
        first, end = np.searchsorted(yard.period, [first, end])
    periods = np.arange(period.max(initial=-1) + 1)[:, None]
    open_in, area = np.nonzero((first <= periods) & (periods < end))
    unused = must * yard.compulsory + moving * (home != UNUSED)
    return Supply(
        cost,
        records(first=first, end=end, unused=unused, home=home, moving=moving),
        np.searchsorted(open_in, np.arange(len(periods) + 1)),
        np.ascontiguousarray(area),
        records(period=period, demand=yard.demand),
        level_prices(yard),
    )


def _periods(yard: Yard) -> Ints:
    return np.arange(len(yard.period)) if yard.stability else yard.period


def blank_search(seating: Seating) -> Search:
    size = len(seating.bin)
    return Search(
        np.zeros(size), np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size)
    )


def seated(supply: Supply, level: Ints) -> Seating:
    """For a yard that has a plan."""
    count, width = supply.cost.shape
    area = blank_records(count, bin=int, cost=float, before=int, after=int)
    bins = (len(supply.open_start) - 1) * width + 1
    bin_ = blank_records(bins, head=int, seats=int, need=int, price=float)
    area["bin"], area["cost"], bin_["head"] = bins - 1, supply.area["unused"], NONE
    if count:
        area["before"], area["after"] = np.arange(count) - 1, np.append(np.arange(1, count), NONE)
        bin_[-1]["head"], bin_[-1]["seats"] = 0, count
    seating = Seating(area, bin_, np.full(len(level), NONE))
    _seat(supply, seating, blank_search(seating), np.array(level, dtype=np.int64))
    return seating


def duplicate(seating: Seating) -> Seating:
    return Seating(*(array.copy() for array in seating))


def cost_of(seating: Seating) -> float:
    return float(seating.area["cost"].sum())


def plan_of(yard: Yard, seating: Seating) -> Tables:
    """Cookers that share a bin take its areas in order of density."""
    bins = _periods(yard) * (len(yard.levels) + 1) + seating.level
    loads = np.argsort(bins, kind="stable")
    seats = np.repeat(loads, yard.demand[loads])
    load = np.full(len(yard.areas), UNUSED)
    load[np.lexsort((yard.density, seating.area["bin"]))[: len(seats)]] = seats
    return to_tables(yard, seating.level, load)


@kernel
def _seat(supply: Supply, seating: Seating, search: Search, level: Ints) -> None:
    for load in range(len(level)):
        set_level(supply, seating, load, level[load], 0)
        rebalance(supply, seating, search, 0, np.inf)


@inlined
def set_level(supply: Supply, seating: Seating, load: int, level: int, opens: int) -> None:
    """Moves the load's seats. Areas in periods before `opens` stay where they are."""
    width, period, demand = supply.cost.shape[1], supply.load[load].period, supply.load[load].demand
    old = (
        len(seating.bin) - 1
        if seating.level[load] == NONE
        else period * width + seating.level[load]
    )
    new = seating.bin[period * width + level]
    if new.seats == 0 and new.head == NONE:
        new.price = np.inf
        for k in range(supply.open_start[period], supply.open_start[period + 1]):
            area = seating.area[supply.open_areas[k]]
            if area.bin >= opens * width:
                step = _cost_in(supply, supply.open_areas[k], period, level) - area.cost
                new.price = min(new.price, seating.bin[area.bin].price + step)
    new.seats, new.need = new.seats + demand, new.need + demand
    seating.bin[old].seats -= demand
    seating.bin[old].need -= demand
    seating.level[load] = level


@called
def rebalance(
    supply: Supply, seating: Seating, search: Search, opens: int, allowance: float
) -> float:
    """The change in cost. It is infinite, and the seating spoilt, if it exceeds the allowance."""
    spent = 0.0
    while True:
        source, still_to_pay = NONE, 0.0
        for b in range(opens * supply.cost.shape[1], len(seating.bin)):
            bin_ = seating.bin[b]
            search.distance[b] = np.inf if bin_.seats > 0 or bin_.head != NONE else -np.inf
            if bin_.need:
                still_to_pay += bin_.need * bin_.price
                source = b if bin_.need < 0 else source
        if spent + still_to_pay > allowance:
            return np.inf
        if source == NONE:
            return spent
        target = _find_path(
            supply, seating, search, source, opens, allowance - spent - still_to_pay
        )
        if target == NONE:
            return np.inf
        seating.bin[source].need += 1
        seating.bin[target].need -= 1
        while target != source:
            area = search.via[target]
            target, change = _move(supply, seating, area, target)
            spent += change


@inlined
def _find_path(
    supply: Supply, seating: Seating, search: Search, source: int, opens: int, longest: float
) -> int:
    """Dijkstra's method, to the nearest bin with a free seat. It also updates the prices."""
    distance, reached = search.distance, search.reached
    distance[source], reached[0], count = 0.0, source, 1
    for done in range(len(reached)):
        best = done
        for k in range(done + 1, count):
            best = k if distance[reached[k]] < distance[reached[best]] else best
        if done == count or distance[reached[best]] > longest:
            return NONE
        b = reached[best]
        reached[best], reached[done] = reached[done], b
        length = search.settled[done] = distance[b]
        if seating.bin[b].need > 0:
            for k in range(done):
                seating.bin[reached[k]].price += search.settled[k] - length
            return b
        distance[b] = -np.inf
        count = _relax(supply, seating, search, b, length, opens, count)
        for k in range(done + 1, count):  # among equally near bins, a free seat ends the search
            if distance[reached[k]] <= length and seating.bin[reached[k]].need > 0:
                reached[k], reached[done + 1] = reached[done + 1], reached[k]
                break
    return NONE


@inlined
def _relax(
    supply: Supply, seating: Seating, search: Search, b: int, length: float, opens: int, count: int
) -> int:
    width, area, unused = supply.cost.shape[1], seating.bin[b].head, len(seating.bin) - 1
    while area != NONE:
        base = length + seating.bin[b].price - seating.area[area].cost
        for period in range(max(supply.area[area].first, opens), supply.area[area].end):
            for level in range(width):
                other = period * width + level
                label = max(
                    base + _cost_in(supply, area, period, level) - seating.bin[other].price, length
                )
                if label < search.distance[other]:
                    count = _label(search, other, label, area, count)
        label = max(base + supply.area[area].unused - seating.bin[unused].price, length)
        if label < search.distance[unused]:
            count = _label(search, unused, label, area, count)
        area = seating.area[area].after
    return count


@inlined
def _cost_in(supply: Supply, area: int, period: int, level: int) -> float:
    return supply.cost[area, level] + supply.area[area].moving * (period != supply.area[area].home)


@inlined
def _label(search: Search, b: int, label: float, area: int, count: int) -> int:
    if search.distance[b] == np.inf:
        search.reached[count] = b
        count += 1
    search.distance[b], search.via[b] = label, area
    return count


@inlined
def _move(supply: Supply, seating: Seating, a: int, b: int) -> tuple[int, float]:
    """Gives the bin that the area left, and the change in cost."""
    area = seating.area[a]
    old_bin, old_cost = area.bin, area.cost
    if area.before == NONE:
        seating.bin[old_bin].head = area.after
    else:
        seating.area[area.before].after = area.after
    if area.after != NONE:
        seating.area[area.after].before = area.before
    area.bin, area.before, area.after = b, NONE, seating.bin[b].head
    if area.after != NONE:
        seating.area[area.after].before = a
    seating.bin[b].head = a
    unused, (period, level) = b == len(seating.bin) - 1, divmod(b, supply.cost.shape[1])
    area.cost = supply.area[a].unused if unused else _cost_in(supply, a, period, level)
    return old_bin, area.cost - old_cost


@inlined
def copy_seating(source: Seating, target: Seating) -> None:
    for a in range(len(source.area)):
        target.area[a] = source.area[a]
    for b in range(len(source.bin)):
        target.bin[b] = source.bin[b]
    for load in range(len(source.level)):
        target.level[load] = source.level[load]
