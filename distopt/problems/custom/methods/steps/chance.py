"""Random numbers from one word of state (SplitMix64), which cost a nanosecond or two each."""

import math

import numpy as np

from distopt.core.kernels import inlined
from distopt.problems.custom.methods.steps.state import Dials


@inlined
def uniform(dials: Dials) -> float:
    dials.random += np.uint64(0x9E3779B97F4A7C15)
    word = dials.random
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return float(np.int64((word ^ (word >> np.uint64(31))) >> np.uint64(11))) * 2.0**-53


@inlined
def below(dials: Dials, count: int) -> int:
    return int(uniform(dials) * count)


@inlined
def other_than(dials: Dials, taken: int, count: int) -> int:
    """Any other number below `count`, if there is one."""
    other = taken + 1 + below(dials, count - 1)
    return other - count if other >= count else other


@inlined
def short(dials: Dials, most: int) -> int:
    """From 1 to `most`, with small ones far likelier."""
    draw = uniform(dials)
    return 1 + int(draw * draw * draw * most)


@inlined
def normal(dials: Dials) -> float:
    radius = math.sqrt(-2 * math.log(1 - uniform(dials)))
    return radius * math.cos(2 * math.pi * uniform(dials))
