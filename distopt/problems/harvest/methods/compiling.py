"""Kernels made ready before the clock starts."""

import numpy as np

from distopt.core.kernels import compiling, records
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.anneal import annealer
from distopt.problems.harvest.methods.anneal.teams import teams_of
from distopt.problems.harvest.methods.duties import one_price
from distopt.problems.harvest.methods.pricing.paths import Network, find_paths


class Compiled:
    def prepare(self, forest: Forest) -> None:
        """Calls each kernel with no work to do, which compiles it or loads it."""
        ticks, cost, rng = np.empty(0, dtype=np.int64), np.empty(0), np.random.default_rng(0)
        arcs = records(ticks=ticks, cost=cost)
        lanes = records(ticks=ticks, cost=cost, origin=0, destination=0)
        with compiling(annealer.__file__):
            annealer.annealed(forest, one_price(forest, 0), teams_of(forest, [], 1), cost, 0.0, rng)
            network = Network(lanes, arcs, arcs[None], arcs, 0, 0)
            find_paths(network, cost[None], cost[None], ticks[None], cost)
