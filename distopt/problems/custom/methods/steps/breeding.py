"""A steady-state genetic algorithm."""

from distopt.core.kernels import called, inlined
from distopt.core.types import Floats
from distopt.problems.custom.methods.steps.chance import below, uniform
from distopt.problems.custom.methods.steps.machine import copy
from distopt.problems.custom.methods.steps.operators import cross
from distopt.problems.custom.methods.steps.pricing import energy, rise
from distopt.problems.custom.methods.steps.state import NONE, Dials, State, Work

LOSERS = 4  # a child competes with the worst of so many members


@inlined
def breed(work: Work, row: int, state: State) -> int:
    """Gives the number of mutations that the child is to get. A copy of a parent gets one."""
    dials, child = state.dials[0], work.trials[row]
    parent = work.origins[row].parent = _tournament(dials, state.scores, dials.tournament, 1.0)
    copy(state.genes[parent], child)
    if uniform(dials) < dials.crossover_rate:
        mate = _tournament(dials, state.scores, dials.tournament, 1.0)
        cross(work, dials, child, state.genes[mate])
        from_parent = from_mate = 0
        for gene in range(len(child)):
            from_parent += child[gene] == state.genes[parent, gene]
            from_mate += child[gene] == state.genes[mate, gene]
        if max(from_parent, from_mate) < len(child):
            return int(uniform(dials) < dials.mutation_rate)
    return 1


@inlined
def make_room(work: Work, row: int, state: State) -> int:
    """The member that the child replaces, if any. Twins are kept out, by their scores."""
    dials = state.dials[0]
    loser = _tournament(dials, state.scores, LOSERS, -1.0)
    dials.failures += 1
    if rise(work, row, state, loser) > 0:
        return NONE
    cost, violation = work.scores[row, 0], work.scores[row, 1]
    for member in range(dials.count):
        if state.scores[member, 0] == cost and state.scores[member, 1] == violation:
            return member
    dials.failures = 0
    return loser


@called
def _tournament(dials: Dials, scores: Floats, size: int, sign: float) -> int:
    winner = below(dials, dials.count)
    for _ in range(size - 1):
        rival = below(dials, dials.count)
        if sign * energy(dials, scores, rival) < sign * energy(dials, scores, winner):
            winner = rival
    return winner
