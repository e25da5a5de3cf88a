"""The best volumes for given jobs and routes."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Tables
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.model.explicit import build_explicit
from distopt.problems.harvest.plan import Job, Routes, Volumes, to_tables
from distopt.problems.harvest.stability import price_of_changes
from distopt.solvers.highs import solve_lp


@dataclass(frozen=True)
class Draft:
    """A plan before it is put into tables."""

    jobs: list[Job]
    routes: Routes
    volumes: Volumes
    cost: float

    def tables(self, forest: Forest) -> Tables:
        return to_tables(forest, self.jobs, self.routes, self.volumes)


def settle(
    forest: Forest, jobs: list[Job], routes: Routes, caps: Floats | None = None
) -> Draft | None:
    """None if some site cannot hold its wood. `caps` limits the hauls by link and period."""
    model = build_explicit(forest, jobs, routes, caps=caps)
    found = solve_lp(model.program)
    if found.values is None:
        return None
    cut, consumed = np.zeros((2, *forest.demand.shape))
    cut[tuple(model.wood.cut_at.T)] = found.values[model.wood.cut]
    consumed[forest.demand > 0] = found.values[model.wood.consumed]
    hauled = np.zeros((len(forest.fleet.origin), len(forest.products), forest.periods))
    hauled[tuple(model.haul_at.T)] = found.values[model.hauled]
    volumes = Volumes(cut.clip(0), hauled.clip(0), consumed.clip(0))
    return Draft(jobs, routes, volumes, found.objective + price_of_changes(forest, jobs))
