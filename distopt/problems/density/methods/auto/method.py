"""`method=auto`."""

import math
from dataclasses import dataclass

from distopt.core.run import Run
from distopt.problems.density.instance import Yard
from distopt.problems.density.methods.auto.companions import Proof, is_in_reach, plain_bound
from distopt.problems.density.methods.auto.island import LevelIsland
from distopt.problems.density.methods.auto.parameters import Parameters
from distopt.problems.density.methods.compiling import Compiled
from distopt.problems.density.methods.screening import needs_search
from distopt.problems.density.plan import levels_of
from distopt.runtime.pool import Pool
from distopt.search.islands.scheme import run_islands


@dataclass(frozen=True)
class Auto(Parameters, Compiled):
    def solve(self, yard: Yard, run: Run, pool: Pool[Yard]) -> None:
        if not needs_search(yard, run):
            return
        run.raise_bound(plain_bound(yard))
        start = None if run.start is None else levels_of(yard, run.start)
        seconds = math.inf if run.budget.iterations else run.budget.time_limit or 0
        companions = [Proof()] if self.bound and is_in_reach(yard, seconds) else []
        # By the clock the proof keeps one worker busy, so the islands get the others.
        parameters = self.islands.parameters(self, run, max(pool.workers - len(companions), 1))
        islands = [LevelIsland(own, run.generator(n), start) for n, own in enumerate(parameters)]
        run_islands(islands, self.islands, run, pool, companions)
