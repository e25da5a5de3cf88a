"""Random numbers from one word of state (SplitMix64), which cost a nanosecond or two each."""

import math
from typing import Any

import numpy as np

from distopt.core.kernels import inlined
from distopt.core.types import Floats
from distopt.problems.custom.methods.steps.state import Dials

STRIDE = np.uint64(0x9E3779B97F4A7C15)


@inlined
def _scrambled(word: Any) -> Any:
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))


@inlined
def uniform(dials: Dials) -> float:
    dials.random += STRIDE
    return float(np.int64(_scrambled(dials.random) >> np.uint64(11))) * 2.0**-53


@inlined
def fill_with_bells(dials: Dials, draws: Floats) -> None:
    """Near enough to standard normal, and ten times as fast: each is a sum of four even draws."""
    state = dials.random
    for place in range(len(draws)):
        state += STRIDE
        word, quarters = _scrambled(state), np.uint64(0x0000FFFF0000FFFF)
        pairs = (word & quarters) + ((word >> np.uint64(16)) & quarters)
        draws[place] = (np.int32(pairs + (pairs >> np.uint64(32))) - 2 * 0xFFFF) * (3**0.5 / 2**16)
    dials.random = state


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
