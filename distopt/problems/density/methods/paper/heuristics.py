"""`method=l_heuristic` and `method=v_heuristic`: each runs once, and stops."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.problems.density.instance import Yard
from distopt.problems.density.methods.anneal import transport
from distopt.problems.density.methods.anneal.data import Seating
from distopt.problems.density.methods.compiling import Compiled
from distopt.problems.density.methods.paper.relax_and_fix import relax_and_fix
from distopt.problems.density.methods.paper.variance import least_variance
from distopt.problems.density.methods.screening import needs_search
from distopt.problems.density.plan import levels_of, to_tables
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import run_in_driver


@dataclass(frozen=True)
class LHeuristic(Compiled):
    def solve(self, yard: Yard, run: Run, pool: Pool[Any]) -> None:
        def work() -> None:
            run.offer(transport.plan_of(yard, _unrestricted(yard, run)))

        if needs_search(yard, run):
            run_in_driver(work, run)


@dataclass(frozen=True)
class VHeuristic(Compiled):
    least_gain: float

    def __post_init__(self) -> None:
        require_range("method.least_gain", self.least_gain, 0, 0.99)

    def solve(self, yard: Yard, run: Run, pool: Pool[Any]) -> None:
        """The first targets are the starting plan's levels, or else the L-Heuristic's."""

        def work() -> None:
            level = levels_of(yard, run.start) if run.start else _unrestricted(yard, run).level
            target = yard.level_density[level]
            load, mean = least_variance(yard, target, self.least_gain, run.generator(1))
            run.offer(to_tables(yard, yard.nearest_level(mean), load))

        if needs_search(yard, run):
            run_in_driver(work, run)


def _unrestricted(yard: Yard, run: Run) -> Seating:
    allowed = np.ones((len(yard.demand), len(yard.levels)), dtype=bool)
    return relax_and_fix(yard, transport.supply_of(yard), allowed, run.generator(0))
