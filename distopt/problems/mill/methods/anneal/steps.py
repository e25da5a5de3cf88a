"""Periods cut into sub-periods: at every changeover, and at spare places to change speed."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import blank_records, inlined
from distopt.core.types import Floats, Ints
from distopt.problems.mill.methods.anneal.data import INSTANT, Data
from distopt.problems.mill.methods.anneal.lanes import Lanes, campaign_before

# Timing faults are counted in hours.
BROKEN_LOT = 0.2  # beside the shift that would mend it, so that no small fault is worth keeping
EXCESS_SUBPERIOD = 1.5
MOST_EXCESS = 3


class Controls(NamedTuple):
    """What the exact form adds to the lanes. The digester follows it as far as the rules allow."""

    speed: Ints  # by period and sub-period
    cut: Floats  # by period: times to open a spare sub-period, rising; infinite if unused


class Steps(NamedTuple):
    """Each period has two sides: the one in force, and one for a trial."""

    step: NDArray[Any]  # by period, side and sub-period
    day: NDArray[Any]  # by period and side
    side: Ints
    segment: NDArray[Any]  # of the period being cut, from one changeover to the next
    cursor: Ints  # by machine
    weight: Floats  # of each period's faults


def step_capacity(data: Data) -> int:
    return int(data.period["subperiods"].max()) + MOST_EXCESS


def blank_steps(data: Data, weight: Floats) -> Steps:
    periods, size = len(data.period) - 1, step_capacity(data)
    draws = {"virgin": float, "recycled": float}
    at_once = {"virgin_at_once": float, "recycled_at_once": float}
    return Steps(
        step=blank_records((periods, 2, size), hours=float, **draws),
        day=blank_records((periods, 2), size=int, fault=float),
        side=np.zeros(periods, dtype=np.int64),
        segment=blank_records(size, end=float, lot=float, **draws, **at_once),
        cursor=np.zeros(len(data.recipe), dtype=np.int64),
        weight=weight,
    )


@inlined
def cut_periods(
    data: Data, lanes: Lanes, controls: Controls, steps: Steps, first: int, last: int, exact: bool
) -> float:
    """Fills the trial side of these periods, and gives their timing faults."""
    for machine in range(len(lanes.count)):
        steps.cursor[machine] = campaign_before(lanes, machine, data.period[first].start - INSTANT)
    faults = 0.0
    for period in range(first, last + 1):
        day = steps.day[period, 1 - steps.side[period]]
        segments, day.fault = _find_segments(data, lanes, steps, period)
        spare = data.period[period].subperiods - segments
        day.fault = steps.weight[period] * (day.fault + EXCESS_SUBPERIOD * max(-spare, 0))
        day.size = _divide(data, controls, steps, period, segments, spare if exact else 0)
        faults += day.fault
    return faults


@inlined
def _find_segments(data: Data, lanes: Lanes, steps: Steps, period: int) -> tuple[int, float]:
    now, midnight = data.period[period].start, data.period[period + 1].start
    segments, fault = 0, 0.0
    while now < midnight - INSTANT:
        if segments == len(steps.segment):
            return segments, np.inf
        end, lot, virgin, recycled = midnight, 0.0, 0.0, 0.0
        virgin_at_once = recycled_at_once = 0.0
        for machine in range(len(lanes.count)):
            lane, i = lanes.campaign[machine], steps.cursor[machine]
            recipe = data.recipe[machine, lane[i].grade]
            if lane[i + 1].start <= now + INSTANT:
                i = steps.cursor[machine] = i + 1
                recipe = data.recipe[machine, lane[i].grade]
                change = data.change[machine, lane[i - 1].grade, lane[i].grade]
                lot = max(lot, change.hours + recipe.min_run)
                tons = change.loss - change.hours * recipe.rate
                virgin_at_once += tons * recipe.virgin
                recycled_at_once += tons * recipe.recycled
            end = min(end, lane[i + 1].start)
            virgin += recipe.rate * recipe.virgin
            recycled += recipe.rate * recipe.recycled
        if end - now < lot - 2 * INSTANT:
            fault += BROKEN_LOT + min(lot - (end - now), end - now)
        segment = steps.segment[segments]
        segment.end, segment.lot, segment.virgin, segment.recycled = end, lot, virgin, recycled
        segment.virgin_at_once, segment.recycled_at_once = virgin_at_once, recycled_at_once
        segments, now = segments + 1, end
    return segments, fault


@inlined
def _divide(
    data: Data, controls: Controls, steps: Steps, period: int, segments: int, spare: int
) -> int:
    """A cut waits for the lot and the digester's settling, and lapses if no room is left."""
    step, cuts = steps.step[period, 1 - steps.side[period]], controls.cut[period]
    now, size, k = data.period[period].start, 0, 0
    settle = max(data.plant.settle, 1e3 * INSTANT)
    for s in range(segments):
        segment = steps.segment[s]
        virgin, recycled, least = segment.virgin_at_once, segment.recycled_at_once, segment.lot
        while now < segment.end:
            end = segment.end
            if spare > 0 and k < len(cuts) and cuts[k] < end:
                cut, k = max(cuts[k], now + max(least, settle)), k + 1
                if cut <= end - settle:
                    end, spare = cut, spare - 1
            step[size].hours = end - now
            step[size].virgin = virgin + segment.virgin * (end - now)
            step[size].recycled = recycled + segment.recycled * (end - now)
            now, size, virgin, recycled, least = end, size + 1, 0.0, 0.0, 0.0
    return size
