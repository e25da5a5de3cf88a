"""A move's edits, and the stretch of campaigns that results from them on each machine."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import blank_records, inlined
from distopt.core.types import Ints
from distopt.problems.mill.methods.anneal.data import INSTANT, Data, nearest_midnight, period_at
from distopt.problems.mill.methods.anneal.lanes import Lanes, run_hours

UNTOUCHED = 1 << 40


class Draft(NamedTuple):
    edit: NDArray[Any]  # by machine and position: hours added, and the first insertion before it
    insertion: NDArray[Any]  # linked lists; entry 0 ends a list, and its `next` counts the entries
    stretch: NDArray[Any]  # by machine: `size` new campaigns replace those from `first` to `last`
    campaign: NDArray[Any]  # by machine: the new campaigns, then the end of the last
    loose: Ints  # new campaigns that the move touched


def blank_draft(machines: int, capacity: int) -> Draft:
    stretch = blank_records(machines, first=int, last=int, size=int, low=int, high=int)
    stretch["low"], stretch["high"] = UNTOUCHED, -1
    return Draft(
        edit=blank_records((machines, capacity), hours=float, insertion=int),
        insertion=blank_records(2 * capacity + 16, grade=int, hours=float, next=int),
        stretch=stretch,
        campaign=blank_records((machines, 2 * capacity + 16), grade=int, start=float, run=float),
        loose=np.zeros(4 * capacity + 32, dtype=np.int64),
    )


@inlined
def lengthen(draft: Draft, machine: int, i: int, hours: float) -> None:
    """A campaign that is left with no running hours is dropped."""
    draft.edit[machine, i].hours += hours
    stretch = draft.stretch[machine]
    stretch.low, stretch.high = min(stretch.low, i), max(stretch.high, i)


@inlined
def insert(draft: Draft, machine: int, i: int, grade: int, hours: float) -> None:
    """Puts a campaign right after campaign i - 1, so ahead of what was inserted there before."""
    draft.insertion[0].next += 1
    new = draft.insertion[draft.insertion[0].next]
    new.grade, new.hours, new.next = grade, hours, draft.edit[machine, i].insertion
    draft.edit[machine, i].insertion = draft.insertion[0].next
    stretch = draft.stretch[machine]
    stretch.low, stretch.high = min(stretch.low, i), max(stretch.high, i - 1)


@inlined
def lay_out(data: Data, lanes: Lanes, draft: Draft, pick: float) -> bool:
    """Consumes the edits. False if they change nothing or give no valid lanes."""
    valid, edited = True, False
    for machine in range(len(lanes.count)):
        stretch = draft.stretch[machine]
        stretch.size = 0
        if stretch.low != UNTOUCHED:
            edited = True
            loose = _apply_edits(data, lanes, draft, machine)
            absorber = draft.loose[int(pick * loose)] if loose else 0
            valid = valid and _set_starts(data, lanes, draft, machine, absorber)
            stretch.low, stretch.high = UNTOUCHED, -1
    draft.insertion[0].next = 0
    return valid and edited


@inlined
def _apply_edits(data: Data, lanes: Lanes, draft: Draft, machine: int) -> int:
    """Lists grades and running hours, with an unedited campaign at each end to hold the seams."""
    stretch, lane, count = draft.stretch[machine], lanes.campaign[machine], lanes.count[machine]
    first, last = max(stretch.low - 1, 0), min(stretch.high + 1, count - 1)
    first -= first > 0 and data.recipe[machine, lane[first].grade].filler
    last += last < count - 1 and data.recipe[machine, lane[last].grade].filler
    stretch.first, stretch.last = first, last
    loose, beside_edit = 0, False
    for i in range(first, last + 2):
        edit = draft.edit[machine, i]
        while edit.insertion:
            new = draft.insertion[edit.insertion]
            draft.loose[loose] = stretch.size - 1
            _append(data, draft, machine, new.grade, new.hours)
            loose, beside_edit, edit.insertion = loose + 1, True, new.next
        if i > last:
            break
        run = run_hours(data, lanes, machine, i) + edit.hours
        dropped = run < INSTANT and i > first
        if not dropped:
            _append(data, draft, machine, lane[i].grade, run)
        if beside_edit or edit.hours != 0:
            draft.loose[loose] = stretch.size - 1
            loose += 1
        beside_edit, edit.hours = dropped, 0.0
    return loose


@inlined
def _append(data: Data, draft: Draft, machine: int, grade: int, run: float) -> None:
    stretch = draft.stretch[machine]
    if stretch.size:
        before = draft.campaign[machine, stretch.size - 1]
        idles_on = data.recipe[machine, grade].filler and data.recipe[machine, before.grade].filler
        if before.grade == grade or idles_on:
            before.run += run
            return
    new = draft.campaign[machine, stretch.size]
    new.grade, new.run = grade, run
    stretch.size += 1


@inlined
def _set_starts(data: Data, lanes: Lanes, draft: Draft, machine: int, absorber: int) -> bool:
    """The absorber's length is whatever makes the stretch end where it did."""
    stretch, lane, new = draft.stretch[machine], lanes.campaign[machine], draft.campaign[machine]
    size, at_the_end = stretch.size, stretch.last == lanes.count[machine] - 1
    if lanes.count[machine] + size - (stretch.last - stretch.first) >= len(lane):
        return False
    if not at_the_end and new[size - 1].grade != lane[stretch.last].grade:
        return False
    grade_before = old = lane[max(stretch.first - 1, 0)].grade
    time, end = lane[stretch.first].start, lane[stretch.last + 1].start
    for k in range(size):
        if k > 0 and data.recipe[machine, new[k].grade].filler and (k < size - 1 or at_the_end):
            following = new[k + 1].grade if k < size - 1 else old
            new[k].grade = data.change[machine, old, following].filler
        if data.recipe[machine, new[k].grade].rate == 0:
            return False
        new[k].start = time
        time += data.change[machine, old, new[k].grade].hours + new[k].run
        old = new[k].grade
    new[size].start, old = end, grade_before
    for k in range(size):
        if k + 1 < size:
            start = new[k + 1].start + (end - time if k >= absorber else 0.0)
            new[k + 1].start = _snapped(data, start)
        least = data.recipe[machine, new[k].grade].min_run if stretch.first + k else 0.0
        least += data.change[machine, old, new[k].grade].hours
        if new[k + 1].start - new[k].start < least - INSTANT:
            return False
        old = new[k].grade
    return True


@inlined
def _snapped(data: Data, time: float) -> float:
    """Removes rounding noise at midnight, and keeps changeovers out of undivided periods."""
    period = period_at(data, time)
    start, end = data.period[period].start, data.period[period + 1].start
    if data.period[period].subperiods == 1 or time - start < INSTANT or end - time < INSTANT:
        return nearest_midnight(data, time)
    return time


@inlined
def changed_times(lanes: Lanes, draft: Draft) -> tuple[float, float]:
    """From the first to the last instant at which some machine does something else."""
    earliest, latest = np.inf, -np.inf
    for machine in range(len(lanes.count)):
        stretch, lane = draft.stretch[machine], lanes.campaign[machine]
        if stretch.size == 0:
            continue
        new, k, i = draft.campaign[machine], 1, stretch.first + 1
        while k < stretch.size and i <= stretch.last and _alike(new[k], lane[i], new[k], lane[i]):
            k, i = k + 1, i + 1
        if k == stretch.size and i > stretch.last:
            continue
        earliest = min(earliest, new[k].start, lane[i].start)
        k, i = stretch.size, stretch.last + 1
        while k > 1 and i > stretch.first + 1 and _alike(new[k], lane[i], new[k - 1], lane[i - 1]):
            k, i = k - 1, i - 1
        if new[k - 1].grade == lane[i - 1].grade and abs(new[k].start - lane[i].start) < INSTANT:
            k, i = k - 1, i - 1
        latest = max(latest, new[k].start, lane[i].start)
    return earliest, latest


@inlined
def _alike(new: Any, old: Any, new_grade_of: Any, old_grade_of: Any) -> bool:
    return new_grade_of.grade == old_grade_of.grade and abs(new.start - old.start) < 1e-10


@inlined
def splice(lanes: Lanes, draft: Draft, trial: Lanes) -> None:
    """Makes the trial lanes, so far equal to the lanes, follow the draft."""
    for machine in range(len(lanes.count)):
        stretch = draft.stretch[machine]
        if stretch.size == 0:
            continue
        growth = stretch.size - (stretch.last - stretch.first + 1)
        for k in range(stretch.size):
            new, target = draft.campaign[machine, k], trial.campaign[machine, stretch.first + k]
            target.grade, target.start = new.grade, new.start
        if growth:
            trial.count[machine] += growth
            for i in range(stretch.last + 1, lanes.count[machine] + 1):
                trial.campaign[machine, i + growth] = lanes.campaign[machine, i]
