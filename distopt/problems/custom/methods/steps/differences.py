"""Differential evolution that learns its steps from their successes, after L-SHADE."""

import math

import numpy as np

from distopt.core.kernels import called, inlined
from distopt.core.types import Floats
from distopt.problems.custom.methods.steps.chance import below, normal, other_than, uniform
from distopt.problems.custom.methods.steps.machine import copy
from distopt.problems.custom.methods.steps.pricing import is_better
from distopt.problems.custom.methods.steps.state import HISTORY, NONE, Dials, State, Work

LEADERS = 10  # a trial moves towards the best of so many members


@inlined
def differ(work: Work, row: int, state: State) -> None:
    """current-to-pbest/1, with an archive and binomial crossover."""
    dials, origin = state.dials[0], work.origins[row]
    target = origin.parent = dials.turn = dials.turn + 1 if dials.turn + 1 < dials.count else 0
    if not target:
        _learn(dials, state.history)
    learnt = state.history[below(dials, HISTORY)]
    scale = 0.0
    while scale <= 0:
        scale = min(learnt[0] + 0.1 * math.tan(math.pi * (uniform(dials) - 0.5)), 1.0)
    rate = min(max(learnt[1] + 0.1 * normal(dials), 0.0), 1.0)
    origin.scale, origin.rate = scale, rate
    genes, archive = state.genes.view(np.float64), state.archive.view(np.float64)
    own, leader = genes[target], genes[_leader(dials, state.scores)]
    plus = other_than(dials, target, dials.count)
    minus = other_than(dials, plus, dials.count + min(dials.archived, dials.count))
    other = genes[minus] if minus < dials.count else archive[minus - dials.count]
    low, high = work.low.view(np.float64), work.high.view(np.float64)
    trial, certain = work.trials[row].view(np.float64), below(dials, len(own))
    for gene in range(len(own)):
        old = own[gene]
        new = old + scale * (leader[gene] - old + genes[plus, gene] - other[gene])
        new = (old + low[gene]) / 2 if new < low[gene] else new
        new = (old + high[gene]) / 2 if new > high[gene] else new
        trial[gene] = new if (uniform(dials) < rate) | (gene == certain) else old


@inlined
def select(work: Work, row: int, state: State) -> int:
    """The trial's own target, if it is no better than the trial."""
    dials, origin = state.dials[0], work.origins[row]
    new, old = work.scores[row], state.scores[origin.parent]
    if _beats(dials, old, new):
        return NONE
    if _beats(dials, new, old):
        gain = min(abs(old[0] - new[0]) + abs(old[1] - new[1]), 1e100)
        dials.scale_sum += gain * origin.scale
        dials.scale_squares += gain * origin.scale**2
        dials.rate_sum += gain * origin.rate
        dials.rate_squares += gain * origin.rate**2
        place = dials.archived if dials.archived < dials.count else below(dials, dials.count)
        copy(state.genes[origin.parent], state.archive[place])
        dials.archived = max(dials.archived, place + 1)
    return origin.parent


@inlined
def _beats(dials: Dials, one: Floats, other: Floats) -> bool:
    """A violation within the tolerance counts as none, which lets a search follow a thin region."""
    least = dials.tolerance
    return is_better(one[0], max(one[1], least), other[0], max(other[1], least))


@called
def _leader(dials: Dials, scores: Floats) -> int:
    best = below(dials, dials.count)
    for _ in range(LEADERS - 1):
        rival = below(dials, dials.count)
        best = rival if _beats(dials, scores[rival], scores[best]) else best
    return best


@called
def _learn(dials: Dials, history: Floats) -> None:
    """The Lehmer means of the last generation's successful steps."""
    if dials.scale_sum > 0:
        dials.generation += 1
        learnt = history[dials.generation % HISTORY]
        learnt[0] = dials.scale_squares / dials.scale_sum
        learnt[1] = dials.rate_squares / dials.rate_sum if dials.rate_sum > 0 else 0.0
    dials.scale_sum = dials.scale_squares = dials.rate_sum = dials.rate_squares = 0.0
