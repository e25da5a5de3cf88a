"""Kernels made ready before the clock starts."""

import numpy as np

from distopt.core.kernels import compiling
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.anneal import loop
from distopt.problems.mill.methods.auto.cycle import COOL, Cycle, Kiln, Leg
from distopt.problems.mill.methods.bound import routing
from distopt.problems.mill.methods.bound.relaxation import relax


class Compiled:
    def prepare(self, mill: Mill) -> None:
        """Calls each kernel with no work to do, which compiles it or loads it."""
        kiln, idle, rng = Kiln(mill), Leg("exact", 0, COOL, COOL, (0, 0)), np.random.default_rng(0)
        network = routing.build_network(relax(mill), 1)
        with compiling(loop.__file__):
            Cycle(*kiln.annealer.unchanged_mill(), [idle], 1).advance(kiln, rng)
            routing.advance(network, routing.first_iterate(network), 0)
