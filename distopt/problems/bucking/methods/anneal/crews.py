"""What a run's crews cost, (B) and (C), and volumes that fit the room that other runs leave."""

import math

from distopt.core.kernels import inlined
from distopt.problems.bucking.methods.anneal.data import Data, Move

SLACK = 1e-6  # m3


@inlined
def crew_cost(data: Data, move: Move, i: int) -> float:
    change, site = move.change[i], data.site[move.change[i].site]
    if not data.rules.fixed:
        return _varying_crew_cost(data, move, i)
    peak = site.opening
    for period in range(change.first, change.first + change.length):
        peak = max(peak, move.cut[i, period])
    return data.rules.idle_cost * (least_crew(data, peak) * change.length - site.volume)


@inlined
def least_crew(data: Data, volume: float) -> float:
    for crew in data.categories:
        if crew >= volume - SLACK:
            return crew
    return data.rules.largest


@inlined
def _varying_crew_cost(data: Data, move: Move, i: int) -> float:
    """The crew follows the volumes, but idles through each slab of a valley where that is cheaper.

    Walls stand at both ends, and no step is paid next to one.
    """
    change, rules, heights, stack = move.change[i], data.rules, move.heights, move.stack
    opening = data.site[change.site].opening
    start = 2 if opening else 1
    wall = start + change.length
    heights[0], heights[1], heights[wall] = math.inf, opening, math.inf
    for k in range(change.length):
        heights[start + k] = move.cut[i, change.first + k]
    cost, top, stack[0] = 0.0, 0, 0
    for right in range(1, wall + 1):
        if 1 < right < wall:
            cost += rules.change_cost * abs(heights[right] - heights[right - 1])
        while top and heights[stack[top]] <= heights[right]:
            floor, left, top = heights[stack[top]], stack[top - 1], top - 1
            steps = int(left > 0) + int(right < wall)
            if steps and left >= start - 1:
                depth = min(heights[left], heights[right]) - floor
                cost -= depth * max(
                    steps * rules.change_cost - (right - left - 1) * rules.idle_cost, 0
                )
        top += 1
        stack[top] = right
    return cost


@inlined
def fit(data: Data, move: Move, i: int, overrun: float) -> None:
    """The flattest volumes that pass no period's limit by more than the overrun, or the nearest."""
    change, site, cut, room = move.change[i], data.site[move.change[i].site], move.cut[i], move.room
    first, end, most = change.first, change.first + change.length, site.most
    level, all_room = site.volume / change.length, 0.0
    if data.rules.fixed and not site.opening:
        most = least_crew(data, level)
    for t in range(first, end):
        move.load[t] -= cut[t]
        room[t] = min(max(data.limit[t] + overrun - move.load[t], site.least), most)
        all_room += room[t]
    if all_room < site.volume:
        share = (site.volume - all_room) / max(most * change.length - all_room, SLACK)
        for t in range(first, end):
            room[t] += share * (most - room[t])
        level = most
    while True:
        placed, open_periods = 0.0, 0
        for t in range(first, end):
            placed += min(room[t], level)
            open_periods += room[t] > level
        if not open_periods or site.volume - placed < SLACK * max(1.0, 1e-6 * site.volume):
            break
        level += (site.volume - placed) / open_periods
    for t in range(first, end):
        cut[t] = min(room[t], level)
        move.load[t] += cut[t]
