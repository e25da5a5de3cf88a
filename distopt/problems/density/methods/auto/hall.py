"""The model without periods for the areas: each area picks a level, and no more.

Windows are intervals, so by Hall's theorem a level's areas fit its seats if every stretch of
periods has seats for the areas that lie inside it. Rows for the stretches that touch either end
of the horizon imply all those that no window reaches across. Few rows are left, and few columns.
"""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Bools, Ints
from distopt.problems.density.instance import Yard
from distopt.solvers.model import Model, Program

MOST_ENTRIES = 500_000  # for each level; dropping the longest stretches leaves a relaxation


@dataclass(frozen=True)
class HallModel:
    program: Program  # with no integer columns
    count: Ints  # columns by size of load, period and level
    running_count: Ints  # the same, summed over the periods so far


def build_hall(yard: Yard, usable: Bools) -> HallModel:
    """`usable` is by area, period and level."""
    model, shape = Model(), usable.shape[1:]
    sizes, size = np.unique(yard.demand, return_inverse=True)
    loads = np.zeros((len(sizes), yard.periods, 1))
    np.add.at(loads[..., 0], (size, yard.period), 1)
    count = model.variables((len(sizes), *shape), upper=loads)
    model.add(model.equations(loads.shape, loads), count)
    running_count = model.variables(count.shape, upper=loads.cumsum(axis=1))
    sums = model.equations(count.shape)
    model.add(sums, [running_count, count], np.reshape([1, -1], (2, 1, 1, 1)))
    model.add(sums[:, 1:], running_count[:, :-1], -1)

    area, level = np.nonzero(usable.any(axis=1))
    first = usable.argmax(axis=1)[area, level]
    last = yard.periods - 1 - usable[:, ::-1].argmax(axis=1)[area, level]
    picks = model.variables(len(area), upper=1, cost=yard.cost[area, level])
    model.add(model.constraints(len(yard.areas), yard.compulsory, 1)[area], picks)

    # Seats so far less areas closed so far, and areas opened so far less seats so far.
    for period, sign in ((last, 1), (first, -1)):
        spare, balance = model.variables(shape), model.equations(shape)
        model.add(balance, spare, sign)
        model.add(balance[1:], spare[:-1], -sign)
        model.add(balance, count, -sizes[:, None, None])
        model.add(balance[period, level], picks)
    for one in range(shape[1]):
        own = level == one
        _add_inner_stretches(model, picks[own], first[own], last[own], count[..., one], sizes)
    return HallModel(model.build(), count, running_count)


def _add_inner_stretches(
    model: Model, picks: Ints, first: Ints, last: Ints, count: Ints, sizes: Ints
) -> None:
    entries = 0
    for length in range(1, int((last - first).max(initial=0))):
        start = np.arange(1, count.shape[1] - length)[:, None]
        end = start + length - 1
        inside = (start <= first) & (last <= end)
        needed = ((first < start) & (end < last)).any(axis=1)
        needed &= (inside & (first == start)).any(axis=1) & (inside & (last == end)).any(axis=1)
        inside = inside[needed]
        if (entries := entries + int(inside.sum())) > MOST_ENTRIES:
            return
        rows = model.constraints(len(inside), upper=0)
        row, pick = np.nonzero(inside)
        model.add(rows[row], picks[pick])
        # A load has no more seats for these areas than there are such areas.
        seats = np.minimum(sizes[:, None], inside.sum(axis=1))
        model.add(rows[:, None], count[:, start[needed] + np.arange(length)], -seats[..., None])
