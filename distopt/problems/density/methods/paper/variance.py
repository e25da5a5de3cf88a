"""The V-Heuristic (appendix A.2): allocate greedily, swap pairs, move the targets to the means."""

from collections import deque

import numpy as np
from numpy.random import Generator

from distopt.core.kernels import kernel
from distopt.core.types import Bools, Floats, Ints
from distopt.problems.density.instance import Yard
from distopt.problems.density.plan import UNUSED


def least_variance(
    yard: Yard, target: Floats, least_gain: float, rng: Generator
) -> tuple[Ints, Floats]:
    """Each area's load, and each load's mean density."""
    fits = np.ascontiguousarray(yard.is_open[:, yard.period])
    best, best_load, best_mean = np.inf, np.empty(0, dtype=np.int64), target
    while True:
        cost = np.where(fits, (yard.density[:, None] - target) ** 2, np.inf)
        load = _allocate(yard, fits, cost, rng)
        unused = np.where(yard.compulsory, np.inf, 0.0)
        swap_pairs(np.column_stack([cost, unused]), load)
        used = load != UNUSED
        target = np.bincount(load[used], yard.density[used], len(target)) / yard.demand
        variance = float(((yard.density[used] - target[load[used]]) ** 2).sum())
        goes_on = variance < (1 - least_gain) * best
        if variance < best:
            best, best_load, best_mean = variance, load, target
        if not goes_on:
            return best_load, best_mean


def _allocate(yard: Yard, fits: Bools, cost: Floats, rng: Generator) -> Ints:
    """Compulsory areas by closing date, and then the others, the best fitting first."""
    load, room = np.full(len(cost), UNUSED), yard.demand.copy()
    turn = np.where(yard.compulsory, yard.end - yard.periods - 1, cost.min(axis=1))
    for area in np.lexsort((rng.random(len(cost)), turn)).tolist():
        if not room.any():
            break
        costs = np.where(room > 0, cost[area], np.inf)
        if costs.min() < np.inf:
            load[area] = costs.argmin()
            room[load[area]] -= 1
        elif yard.compulsory[area]:
            _augment(fits, load, room, area)
    for area in np.flatnonzero(load == UNUSED).tolist():
        if room.any():
            _augment(fits, load, room, area)
    return load


def _augment(fits: Bools, load: Ints, room: Ints, area: int) -> None:
    """Seats a stranded area, by moving others along a shortest chain to a load with room."""
    mover = np.where(fits[area], area, UNUSED)  # by load: the area that would move into it
    waiting = deque(np.flatnonzero(fits[area]))
    while waiting:
        here = waiting.popleft()
        if room[here]:
            room[here] -= 1
            while here != UNUSED:
                moving = mover[here]
                load[moving], here = here, load[moving]
            return
        for member in np.flatnonzero(load == here):
            further = np.flatnonzero(fits[member] & (mover == UNUSED))
            mover[further] = member
            waiting.extend(further)


@kernel
def swap_pairs(cost: Floats, load: Ints) -> None:
    """Until no swap gains. The last column is the cost of staying unused, which is load -1."""
    improved = True
    while improved:
        improved = False
        for a in range(len(load)):
            for b in range(a):
                now = cost[a, load[a]] + cost[b, load[b]]
                if cost[a, load[b]] + cost[b, load[a]] < now * (1 - 1e-12):
                    load[a], load[b], improved = load[b], load[a], True
