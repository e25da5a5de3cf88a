"""`method=auto`."""

from dataclasses import dataclass

from distopt.core.run import Run
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.auto.companions import ExactSearch, FlowBound
from distopt.problems.mill.methods.auto.island import AnnealingIsland
from distopt.problems.mill.methods.auto.parameters import Parameters
from distopt.problems.mill.methods.compiling import Compiled
from distopt.problems.mill.plan import from_tables
from distopt.runtime.pool import Pool
from distopt.search.islands.scheme import run_islands


@dataclass(frozen=True)
class Auto(Parameters, Compiled):
    def solve(self, mill: Mill, run: Run, pool: Pool[Mill]) -> None:
        start = None if run.start is None else from_tables(mill, run.start)
        islands = [
            AnnealingIsland(parameters, run.generator(number), start)
            for number, parameters in enumerate(self.islands.parameters(self, run, pool.workers))
        ]
        companions = FlowBound(self.bound_share), ExactSearch(self.bound_share)
        run_islands(islands, self.islands, run, pool, companions if self.bound_share else ())
