"""Moves on the digester's speeds and on the spare cuts."""

import numpy as np
from numpy.random import Generator

from distopt.core.draws import below, offset
from distopt.core.kernels import inlined
from distopt.problems.mill.methods.anneal.data import Data
from distopt.problems.mill.methods.anneal.steps import Controls, Steps


@inlined
def retune(data: Data, controls: Controls, steps: Steps, rng: Generator, period: int) -> int:
    """Changes the controls from this period on, and gives the last period changed."""
    kind = rng.random()
    if kind < 0.3 and controls.cut.shape[1]:
        _move_cut(data, controls, rng, period)
        return period
    s, notches = below(rng, steps.day[period, steps.side[period]].size), offset(rng, 2)
    period, s = _add_speed(data, controls, steps, period, s, abs(offset(rng, 6)), notches)
    if kind < 0.65:  # the opposite change soon after leaves later levels much as they were
        period, s = _add_speed(data, controls, steps, period, s, abs(offset(rng, 5)) - 1, 0)
        period, s = _add_speed(data, controls, steps, period, s, abs(offset(rng, 4)), -notches)
    return period


@inlined
def _add_speed(
    data: Data, controls: Controls, steps: Steps, period: int, s: int, count: int, notches: int
) -> tuple[int, int]:
    for _ in range(count):
        if s >= steps.day[period, steps.side[period]].size:
            if period + 1 == data.plant.periods:
                break
            period, s = period + 1, 0
        speed = controls.speed[period, s] + notches
        controls.speed[period, s] = min(max(speed, 0), data.plant.speeds - 1)
        s += 1
    return period, s


@inlined
def _move_cut(data: Data, controls: Controls, rng: Generator, period: int) -> None:
    cuts, kind, draw = controls.cut[period], rng.random(), 2 * rng.random() - 1
    start, end = data.period[period].start, data.period[period + 1].start
    k = below(rng, len(cuts))
    if kind < 0.1:
        cuts[k] = np.inf
    elif kind < 0.4 or cuts[k] == np.inf:
        cuts[k] = start + abs(draw) * (end - start)
    else:
        cuts[k] = min(max(cuts[k] + 0.3 * (end - start) * draw * abs(draw), start), end)
    while k > 0 and cuts[k] < cuts[k - 1]:
        cuts[k], cuts[k - 1], k = cuts[k - 1], cuts[k], k - 1
    while k + 1 < len(cuts) and cuts[k] > cuts[k + 1]:
        cuts[k], cuts[k + 1], k = cuts[k + 1], cuts[k], k + 1


@inlined
def copy_controls(source: Controls, target: Controls, first: int, last: int) -> None:
    for period in range(first, last + 1):
        for s in range(source.speed.shape[1]):
            target.speed[period, s] = source.speed[period, s]
        for k in range(source.cut.shape[1]):
            target.cut[period, k] = source.cut[period, k]
