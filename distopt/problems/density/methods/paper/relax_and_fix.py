"""The L-Heuristic (appendix A.1).

In the paper's model a load with fractional levels costs nothing, since big M takes up its whole
deviation. So each step of relax-and-fix comes to this: choose one period's levels and areas at the
least cost, counting the later loads whose level is fixed, and leaving enough areas for the others.
That is a transportation problem for each choice of levels, which is how it is solved here.
"""

import itertools
import math

import numpy as np
from numpy.random import Generator

from distopt.core.types import Bools, Ints
from distopt.problems.density.instance import Yard
from distopt.problems.density.methods.anneal import loop, transport
from distopt.problems.density.methods.anneal.data import Seating, Supply

MOST_CHOICES = 2_000  # tried at once; a period with more has its cookers chosen a few at a time


def relax_and_fix(yard: Yard, supply: Supply, allowed: Bools, rng: Generator) -> Seating:
    """The random numbers break ties."""
    fixed, any_level = allowed.sum(axis=1) == 1, len(yard.levels)
    seating = transport.seated(supply, np.where(fixed, allowed.argmax(axis=1), any_level))
    trial, search = transport.duplicate(seating), transport.blank_search(seating)
    together = max(int(math.log(MOST_CHOICES, max(any_level, 2))), 1)
    for period in range(yard.periods):
        free = rng.permutation(np.flatnonzero((yard.period == period) & ~fixed))
        for first in range(0, len(free), together):
            loads = free[first : first + together]
            choices = rng.permutation(_choices(yard, allowed, loads))
            loop.choose_cheapest(supply, seating, trial, search, loads, choices)
    return seating


def _choices(yard: Yard, allowed: Bools, loads: Ints) -> Ints:
    """Choices that give every level the same number of areas cost the same, so one is kept."""
    demand = yard.demand[loads].tolist()
    rows = itertools.product(*(np.flatnonzero(allowed[load]).tolist() for load in loads))
    return np.array(
        list({tuple(sorted(zip(row, demand, strict=True))): row for row in rows}.values())
    )
