"""The kernel as Python sees it."""

import numpy as np
from numpy.random import Generator

from distopt.core.types import Floats
from distopt.problems.harvest.instance import NONE, Forest
from distopt.problems.harvest.methods.anneal.loop import anneal
from distopt.problems.harvest.methods.anneal.teams import Cuts, Teams, ground_of

MOVES_PER_SITE = 300  # in one cooling


def annealed(
    forest: Forest, cuts: Cuts, start: Teams, temperatures: Floats, duty: float, rng: Generator
) -> Teams:
    """One move at each temperature. `duty` is the price of a job that is due and left undone."""
    ground, vacant = ground_of(forest), np.full_like(start.occupant, NONE)
    teams, trial, best = (Teams(*map(np.copy, start._replace(occupant=vacant))) for _ in range(3))
    possible = len(ground.candidates) and len(start.size)
    total, temperatures = np.empty_like(cuts.constant), temperatures[: None if possible else 0]
    anneal(ground, cuts, teams, trial, best, total, temperatures, duty, rng)
    return best
