"""A change of seats is made good along shortest paths. Each step moves one area to another bin."""

import numpy as np

from distopt.core.kernels import called, inlined, kernel
from distopt.core.types import Ints
from distopt.problems.density.methods.anneal.data import NONE, Search, Seating, Supply


@kernel
def seat(supply: Supply, seating: Seating, search: Search) -> None:
    """The Hungarian method: each area in turn takes its best bin, and may push another out."""
    width, unused = supply.cost.shape[1], len(seating.bin) - 1
    for area in range(len(seating.area)):
        best, least = unused, supply.area[area].unused - seating.bin[unused].price
        for b in range(supply.area[area].first * width, supply.area[area].end * width):
            bin_ = seating.bin[b]
            cost = _cost_in(supply, area, b // width, b % width) - bin_.price
            if bin_.seats and (cost < least or (cost == least and bin_.need > 0)):
                best, least = b, cost
        _join(supply, seating, area, best)
        seating.bin[best].need -= 1
        if seating.bin[best].need < 0:
            rebalance(supply, seating, search, 0, np.inf)


@kernel
def reseat(supply: Supply, seating: Seating, search: Search, level: Ints) -> None:
    for load in range(len(level)):
        if level[load] != seating.level[load]:
            set_level(supply, seating, load, level[load], 0)
            rebalance(supply, seating, search, 0, np.inf)


@inlined
def set_level(supply: Supply, seating: Seating, load: int, level: int, opens: int) -> None:
    """Moves the load's seats. Areas in periods before `opens` stay where they are."""
    width, period, demand = supply.cost.shape[1], supply.load[load].period, supply.load[load].demand
    old, new = period * width + seating.level[load], seating.bin[period * width + level]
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
        count = _relax(supply, seating, search, b, (length, longest), opens, count)
        for k in range(done + 1, count):  # among equally near bins, a free seat ends the search
            if distance[reached[k]] <= length and seating.bin[reached[k]].need > 0:
                reached[k], reached[done + 1] = reached[done + 1], reached[k]
                break
    return NONE


@inlined
def _relax(
    supply: Supply,
    seating: Seating,
    search: Search,
    b: int,
    lengths: tuple[float, float],
    opens: int,
    count: int,
) -> int:
    """`lengths` are the bin's distance, and the longest that is of interest."""
    width, area, unused = supply.cost.shape[1], seating.bin[b].head, len(seating.bin) - 1
    length, longest = lengths
    while area != NONE:
        base = length + seating.bin[b].price - seating.area[area].cost
        for period in range(max(supply.area[area].first, opens), supply.area[area].end):
            for level in range(width):
                other = period * width + level
                label = max(
                    base + _cost_in(supply, area, period, level) - seating.bin[other].price, length
                )
                if label <= longest and label < search.distance[other]:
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
    _join(supply, seating, a, b)
    return old_bin, area.cost - old_cost


@inlined
def _join(supply: Supply, seating: Seating, a: int, b: int) -> None:
    area = seating.area[a]
    area.bin, area.before, area.after = b, NONE, seating.bin[b].head
    if area.after != NONE:
        seating.area[area.after].before = a
    seating.bin[b].head = a
    unused, (period, level) = b == len(seating.bin) - 1, divmod(b, supply.cost.shape[1])
    area.cost = supply.area[a].unused if unused else _cost_in(supply, a, period, level)


@inlined
def copy_seating(source: Seating, target: Seating) -> None:
    for a in range(len(source.area)):
        target.area[a] = source.area[a]
    for b in range(len(source.bin)):
        target.bin[b] = source.bin[b]
    for load in range(len(source.level)):
        target.level[load] = source.level[load]
