"""`method=auto`."""

from dataclasses import dataclass

import numpy as np

from distopt.core.kernels import compiling
from distopt.core.run import Run
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.anneal import annealer
from distopt.problems.bucking.methods.anneal.cycle import Cycle
from distopt.problems.bucking.methods.auto.companions import DatedBound, ExactSearch, YearBound
from distopt.problems.bucking.methods.auto.island import ForestIsland, Parameters
from distopt.problems.bucking.methods.screening import needs_search
from distopt.problems.bucking.plan import choices_near
from distopt.runtime.pool import Pool
from distopt.search.islands.scheme import run_islands


@dataclass(frozen=True)
class Auto(Parameters):
    def prepare(self, forest: Forest) -> None:
        """Calls the kernel with no moves to make, which compiles it or loads it from the cache."""
        with compiling(annealer.__file__):
            kiln, rng = annealer.Annealer(forest), np.random.default_rng(0)
            Cycle(kiln.random_state(rng), 1, 0, 1).advance(kiln, 0, 1.0, rng)

    def solve(self, forest: Forest, run: Run, pool: Pool[Forest]) -> None:
        if not needs_search(forest, run):
            return
        start = None if run.start is None else choices_near(forest, run.start)
        islands = [
            ForestIsland(parameters, run.generator(number), start)
            for number, parameters in enumerate(self.islands.parameters(self, run, pool.workers))
        ]
        companions = YearBound(run.generator(len(islands))), ExactSearch(), DatedBound()
        run_islands(islands, self.islands, run, pool, companions if self.bound else ())
