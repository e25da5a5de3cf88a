"""Kernels made ready before the clock starts."""

from dataclasses import replace

import numpy as np

from distopt.core.kernels import compiling
from distopt.problems.density.instance import Yard
from distopt.problems.density.methods.anneal import loop, transport
from distopt.problems.density.methods.paper.variance import swap_pairs


class Compiled:
    def prepare(self, yard: Yard) -> None:
        """Calls each kernel on one area and one load, which compiles it or loads it."""
        zero, one = np.zeros(1, dtype=np.int64), np.ones(1, dtype=np.int64)
        least = replace(yard, density=np.zeros(1), first=zero, end=one, compulsory=zero > 0)
        least = replace(least, areas=("",), period_number=one, period=zero, demand=one)
        with compiling(transport.__file__):
            supply = transport.supply_of(least)
            seating = transport.reseated(supply, transport.seated(supply, zero), zero)
            scratch = transport.duplicate(seating), transport.blank_search(seating)
            loop.choose_cheapest(supply, seating, *scratch, zero, zero[None])
            loop.anneal(
                supply, seating, *scratch, zero, np.zeros((0, 3), np.int64), np.zeros(0), 0.0
            )
            swap_pairs(np.zeros((1, 1)), zero)
