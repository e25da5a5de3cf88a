"""`method=auto`."""

import math
from dataclasses import dataclass

from distopt.core.run import Run
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.auto.districts import divide
from distopt.problems.harvest.methods.auto.island import ForestIsland
from distopt.problems.harvest.methods.auto.parameters import Parameters
from distopt.problems.harvest.methods.auto.rounds import plan_districts
from distopt.problems.harvest.methods.choosing import Harvesting
from distopt.problems.harvest.methods.compiling import Compiled
from distopt.problems.harvest.methods.opening import opening_jobs
from distopt.problems.harvest.methods.salvage import routes_of, tags_of
from distopt.problems.harvest.plan import Job
from distopt.runtime.pool import Pool
from distopt.search.islands.scheme import run_islands

DISTRICT_SUBUNITS, FEWEST_TEAMS = 60, 3
WHOLE_SECONDS = 30.0  # in which the islands do well on a forest of one district's size
UNTIMED_SECONDS = 300.0  # what a run that counts iterations is taken to have


@dataclass(frozen=True)
class Auto(Parameters, Compiled):
    def solve(self, forest: Forest, run: Run, pool: Pool[Forest]) -> None:
        run.raise_bound(0)  # no cost is negative, and the first rounds of pricing know less
        if (jobs := opening_jobs(forest, run)) is None:
            return
        count = self.districts or _districts_for(forest, run)
        if count > 1 and len(districts := divide(forest, jobs, count)) > 1:
            plan_districts(districts, jobs, self, run, pool)
        else:
            self._plan_whole(forest, jobs, run, pool)

    def _plan_whole(self, forest: Forest, jobs: list[Job], run: Run, pool: Pool[Forest]) -> None:
        parameters = self.islands.parameters(self, run, max(pool.workers, 2))
        start = Harvesting(jobs, math.inf, 0)
        islands = [ForestIsland(own, run.generator(n), [start]) for n, own in enumerate(parameters)]
        islands[-1].agenda = ["root", "route", "prove"]
        islands[0].agenda = ["sketch", *islands[0].agenda]
        for island in islands if run.start else ():
            island.known = tags_of(forest, routes_of(forest, run.start or {}))
        run_islands(islands, self.islands, run, pool)


def _districts_for(forest: Forest, run: Run) -> int:
    """The time that the whole forest needs grows with the square of its size."""
    size = int(forest.standing.any(axis=1).sum()) / DISTRICT_SUBUNITS
    seconds = UNTIMED_SECONDS if run.budget.iterations else run.budget.time_limit or 0
    if size < 2 or WHOLE_SECONDS * size**2 <= seconds:
        return 1
    return min(round(size), len(forest.teams) // FEWEST_TEAMS)
