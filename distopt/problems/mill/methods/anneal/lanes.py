"""Each machine's campaigns, in order."""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from distopt.core.kernels import inlined
from distopt.core.types import Ints
from distopt.problems.mill.methods.anneal.data import Data


class Lanes(NamedTuple):
    """A campaign has a grade, and starts with the changeover to it.

    Campaign 0 is the initial grade and may be empty. The entry after the last holds the horizon.
    """

    campaign: NDArray[Any]  # by machine and position
    count: Ints  # type: ignore[assignment]


@inlined
def run_hours(data: Data, lanes: Lanes, machine: int, i: int) -> float:
    this, before = lanes.campaign[machine, i], lanes.campaign[machine, max(i - 1, 0)]
    lost = data.change[machine, before.grade, this.grade].hours
    return lanes.campaign[machine, i + 1].start - this.start - lost


@inlined
def lot_hours(data: Data, lanes: Lanes, machine: int, i: int) -> float:
    """The changeover and the minimum lot, which must share one sub-period."""
    old, new = lanes.campaign[machine, max(i - 1, 0)].grade, lanes.campaign[machine, i].grade
    return data.change[machine, old, new].hours + data.recipe[machine, new].min_run


@inlined
def campaign_before(lanes: Lanes, machine: int, time: float) -> int:
    """The last campaign to start before this time, or else the first."""
    low, size = 0, lanes.count[machine]
    while size > 1:
        half = size >> 1
        low = low + half if lanes.campaign[machine, low + half].start < time else low
        size -= half
    return low


@inlined
def nearest_start(lanes: Lanes, machine: int, time: float) -> int:
    """A position from 1 to the count, which stands for the horizon."""
    i = campaign_before(lanes, machine, time)
    before, after = lanes.campaign[machine, i].start, lanes.campaign[machine, i + 1].start
    return i if i > 0 and time - before < after - time else i + 1


@inlined
def same_grade(lanes: Lanes, machine: int, i: int, direction: int) -> int:
    """The nearest campaign of the same grade in that direction, or -1."""
    grade = lanes.campaign[machine, i].grade
    i += direction
    while 0 <= i < lanes.count[machine]:
        if lanes.campaign[machine, i].grade == grade:
            return i
        i += direction
    return -1


@inlined
def copy_lane(source: Lanes, target: Lanes, machine: int, first: int) -> None:
    target.count[machine] = source.count[machine]
    for i in range(first, source.count[machine] + 1):
        target.campaign[machine, i] = source.campaign[machine, i]
