"""`method=auto`."""

import math
from dataclasses import dataclass

from distopt.core.run import Run
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.auto.island import ForestIsland, Parameters
from distopt.problems.harvest.methods.choosing import Harvesting
from distopt.problems.harvest.methods.compiling import Compiled
from distopt.problems.harvest.methods.opening import opening_jobs
from distopt.problems.harvest.methods.salvage import routes_of, tags_of
from distopt.runtime.pool import Pool
from distopt.search.islands.scheme import run_islands


@dataclass(frozen=True)
class Auto(Parameters, Compiled):
    def solve(self, forest: Forest, run: Run, pool: Pool[Forest]) -> None:
        run.raise_bound(0)  # no cost is negative, and the first rounds of pricing know less
        if (jobs := opening_jobs(forest, run)) is None:
            return
        parameters = self.islands.parameters(self, run, max(pool.workers, 2))
        start = Harvesting(jobs, math.inf, 0)
        islands = [ForestIsland(own, run.generator(n), [start]) for n, own in enumerate(parameters)]
        islands[-1].agenda = ["root", "route", "prove"]
        islands[0].agenda = ["sketch", *islands[0].agenda]
        for island in islands if run.start else ():
            island.known = tags_of(forest, routes_of(forest, run.start or {}))
        run_islands(islands, self.islands, run, pool)
