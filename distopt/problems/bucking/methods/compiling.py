"""Kernels made ready before the clock starts."""

import numpy as np

from distopt.core.kernels import compiling
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.anneal import loop
from distopt.problems.bucking.methods.anneal.annealer import Annealer
from distopt.problems.bucking.methods.anneal.cycle import Cycle


class Compiled:
    def prepare(self, forest: Forest) -> None:
        """Calls the kernel with no work to do, which compiles it or loads it."""
        annealer, rng = Annealer(forest), np.random.default_rng(0)
        with compiling(loop.__file__):
            Cycle(annealer.random_state(rng), 1, 0, 1).advance(annealer, 0, 1.0, rng)
