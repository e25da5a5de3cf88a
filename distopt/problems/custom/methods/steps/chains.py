"""How annealing and iterated local search take in a trial."""

import math

from distopt.core.kernels import inlined
from distopt.problems.custom.methods.steps.chance import uniform
from distopt.problems.custom.methods.steps.machine import copy
from distopt.problems.custom.methods.steps.pricing import energy, rise
from distopt.problems.custom.methods.steps.state import UNPRICED, State, Work

CURRENT, HOME = 0, 1
HOPELESS = 25.0  # temperatures of rise, beyond which no draw is made
REFUSED = -1.0


@inlined
def anneal(work: Work, row: int, state: State) -> float:
    """The gain of an accepted trial. The temperature follows the wanted rate of uphill moves."""
    dials, change = state.dials[0], rise(work, row, state, CURRENT)
    if change <= 0:
        return min(-change / (3 * dials.temperature + 1e-300), 1.0)
    if work.scores[row, 0] == UNPRICED:
        return REFUSED
    if not dials.temperature:
        dials.temperature = change * dials.acceptance
    height, gain = change / dials.temperature, dials.temperature_gain
    if height > HOPELESS or uniform(dials) >= math.exp(-height):
        dials.temperature *= 1 + gain * dials.acceptance
        return REFUSED
    dials.temperature *= 1 - gain * (1 - dials.acceptance)
    return min(height / 3, 1.0)


@inlined
def descend(work: Work, row: int, state: State) -> float:
    """Takes the first trial after a kick, and then those that are no worse."""
    dials, change = state.dials[0], rise(work, row, state, CURRENT)
    if dials.failures < 0:
        dials.failures = 0
        return 0.0
    dials.failures = 0 if change < 0 else dials.failures + 1
    return REFUSED if change > 0 else 1.0 * (change < 0)


@inlined
def kicks(state: State) -> int:
    """The mutations for the next trials. A descent that has ended goes home, or becomes it."""
    dials = state.dials[0]
    if dials.failures >= dials.patience:
        is_worse = energy(dials, state.scores, CURRENT) > energy(dials, state.scores, HOME)
        source = HOME if dials.has_home and is_worse else CURRENT
        copy(state.genes[source], state.genes[1 - source])
        copy(state.scores[source], state.scores[1 - source])
        dials.has_home, dials.failures = True, -1
    return dials.kick if dials.failures < 0 else 1
