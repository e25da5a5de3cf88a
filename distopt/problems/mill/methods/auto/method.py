"""`method=auto`."""

from dataclasses import dataclass

import numpy as np

from distopt.core.kernels import compiling
from distopt.core.run import Run
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.anneal import loop
from distopt.problems.mill.methods.auto.companions import ExactSearch, FlowBound
from distopt.problems.mill.methods.auto.cycle import COOL, Cycle, Kiln, Leg
from distopt.problems.mill.methods.auto.island import AnnealingIsland
from distopt.problems.mill.methods.auto.parameters import Parameters
from distopt.problems.mill.methods.bound import routing
from distopt.problems.mill.methods.bound.relaxation import relax
from distopt.problems.mill.plan import from_tables
from distopt.runtime.pool import Pool
from distopt.search.islands.scheme import run_islands


@dataclass(frozen=True)
class Auto(Parameters):
    def prepare(self, mill: Mill) -> None:
        """Calls each kernel with no work to do, which compiles it or loads it from the cache."""
        with compiling(loop.__file__):
            kiln, idle = Kiln(mill), Leg("exact", 0, COOL, COOL, (0, 0))
            Cycle(*kiln.annealer.unchanged_mill(), [idle], 1).advance(
                kiln, np.random.default_rng(0)
            )
            network = routing.build_network(relax(mill), 1)
            routing.advance(network, routing.first_iterate(network), 0)

    def solve(self, mill: Mill, run: Run, pool: Pool[Mill]) -> None:
        start = None if run.start is None else from_tables(mill, run.start)
        islands = [
            AnnealingIsland(parameters, run.generator(number), start)
            for number, parameters in enumerate(self.islands.parameters(self, run, pool.workers))
        ]
        companions = FlowBound(self.bound_share), ExactSearch(self.bound_share)
        run_islands(islands, self.islands, run, pool, companions if self.bound_share else ())
