"""`method=auto`."""

from dataclasses import dataclass

from distopt.core.run import Run
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.auto.companions import DatedBound, ExactSearch, YearBound
from distopt.problems.bucking.methods.auto.island import ForestIsland
from distopt.problems.bucking.methods.auto.parameters import Parameters
from distopt.problems.bucking.methods.compiling import Compiled
from distopt.problems.bucking.methods.screening import needs_search
from distopt.problems.bucking.plan import choices_near
from distopt.runtime.pool import Pool
from distopt.search.islands.scheme import run_islands


@dataclass(frozen=True)
class Auto(Parameters, Compiled):
    def solve(self, forest: Forest, run: Run, pool: Pool[Forest]) -> None:
        if not needs_search(forest, run):
            return
        run.raise_bound(0)  # no cost is negative, and the first rounds of pricing know less
        start = None if run.start is None else choices_near(forest, run.start)
        islands = [
            ForestIsland(parameters, run.generator(number), start)
            for number, parameters in enumerate(self.islands.parameters(self, run, pool.workers))
        ]
        companions = YearBound(run.generator(len(islands))), ExactSearch(), DatedBound()
        run_islands(islands, self.islands, run, pool, companions if self.bound else ())
