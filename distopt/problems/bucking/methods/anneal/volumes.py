"""The volumes of a move: laid flat in new runs, or shifted inside the old ones."""

import math

from numpy.random import Generator

from distopt.core.draws import below
from distopt.core.kernels import inlined
from distopt.problems.bucking.methods.anneal.crews import SLACK, fit
from distopt.problems.bucking.methods.anneal.data import Data, Move, State, Totals
from distopt.problems.bucking.methods.anneal.runs import NONE, beside

FLAT_SHARE = 0.3  # of the moves of runs, which take no notice of the room


@inlined
def lay_out(
    data: Data, state: State, totals: Totals, move: Move, count: int, rng: Generator
) -> None:
    for t in range(len(data.limit)):
        move.load[t] = totals.load[t]
    for i in range(count):
        change = move.change[i]
        rate = data.site[change.site].volume / change.length
        for t in range(len(data.limit)):
            move.cut[i, t] = rate if change.first <= t < change.first + change.length else 0.0
            move.load[t] += move.cut[i, t] - state.cut[change.site, t]
    draw = rng.random()
    if draw > FLAT_SHARE:
        for i in range(count):
            fit(data, move, i, 0.0 if draw > 0.5 else (0.5 - draw) * data.rules.largest)


@inlined
def shift(data: Data, state: State, totals: Totals, move: Move, rng: Generator, site: int) -> int:
    """Moves volume between a stretch of a run and the rest; another site may do the opposite."""
    first, end, count = state.first[site], state.first[site] + state.length[site], 1
    other = beside(data, state, rng, site) if below(rng, 2) else NONE
    if other != NONE:
        first = max(first, state.first[other])
        end, count = min(end, state.first[other] + state.length[other]), 2
    if end - first < 2:
        return 0
    low = first + below(rng, end - first)
    high = end if low > first and below(rng, 2) else low + 1
    step = _step(data, state, totals, rng, site, low, high)
    back = step * (high - low) / (end - first - high + low)
    for t in range(len(data.limit)):
        move.load[t] = totals.load[t]
    for i in range(count):
        own, sign, change = (other if i else site), 1 - 2 * i, move.change[i]
        change.site, change.first, change.length = own, state.first[own], state.length[own]
        for t in range(len(data.limit)):
            move.cut[i, t] = state.cut[own, t]
        for t in range(first, end):
            added = sign * (step if low <= t < high else -back)
            move.cut[i, t] += added
            move.load[t] += added
            if not data.site[own].least - SLACK <= move.cut[i, t] <= data.site[own].most + SLACK:
                return 0
    return count


@inlined
def _step(
    data: Data, state: State, totals: Totals, rng: Generator, site: int, low: int, high: int
) -> float:
    """What just fills the stretch's tightest period, or else any amount."""
    room = math.inf
    for t in range(low, high):
        room = min(room, data.limit[t] - totals.load[t])
    if SLACK < abs(room) < math.inf and not below(rng, 3):
        return room
    draw = 2 * rng.random() - 1
    return 0.4 * draw**3 * data.site[site].volume / state.length[site]
