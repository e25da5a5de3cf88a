"""Direction vectors and the restrictions that follow from them (sections 4.1 and 5.1)."""

import math

import numpy as np

from distopt.core.types import Bools, Floats, Ints
from distopt.problems.density.instance import Yard


def restrictions(yard: Yard, level: Ints, mean: Floats, agreement: float, share: float) -> Bools:
    """The levels that each load may take in the next round.

    Type 3, shorter than `agreement` times the spacing, and type 2, pointing out of the range of
    levels, fix the level. Of the rest, type 1, the longest `share` forbid it and all behind it.
    """
    targets, levels = yard.level_density, np.arange(len(yard.levels))
    vector = mean - targets[level]
    outward = np.where(vector > 0, targets[level] == targets[-1], targets[level] == targets[0])
    fixes = (np.abs(vector) < agreement * yard.spacing) | outward | (vector == 0)
    allowed = np.where(fixes[:, None], levels == level[:, None], True)
    type_1 = np.flatnonzero(~fixes)
    longest = type_1[np.argsort(-np.abs(vector[type_1]), kind="stable")]
    longest = longest[: math.ceil(share * len(type_1))]
    allowed[longest] = (levels - level[longest, None]) * vector[longest, None] > 0
    return allowed
