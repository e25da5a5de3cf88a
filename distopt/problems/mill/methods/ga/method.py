"""`method=ga`."""

from dataclasses import dataclass

from distopt.core.run import Run
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.ga.genome import starting_genome
from distopt.problems.mill.methods.ga.island import GaIsland
from distopt.problems.mill.methods.ga.parameters import Parameters
from distopt.runtime.pool import Pool
from distopt.search.islands.scheme import run_islands


@dataclass(frozen=True)
class Ga(Parameters):
    def solve(self, mill: Mill, run: Run, pool: Pool[Mill]) -> None:
        start = starting_genome(mill, run.start)
        islands = [
            GaIsland(parameters, run.generator(number), start)
            for number, parameters in enumerate(self.islands.parameters(self, run, pool.workers))
        ]
        run_islands(islands, self.islands, run, pool)
