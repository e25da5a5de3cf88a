"""From jobs to a whole plan."""

import numpy as np
from numpy.random import Generator

from distopt.problems.harvest.instance import NONE, Forest
from distopt.problems.harvest.methods.explicit import Tour, tour_of
from distopt.problems.harvest.methods.master import Master, build_master
from distopt.problems.harvest.methods.rounding import round_shifts
from distopt.problems.harvest.methods.routes import Solver
from distopt.problems.harvest.methods.volumes import Draft, settle
from distopt.problems.harvest.plan import Job
from distopt.search.columns.generation import PoolRules
from distopt.search.effort import Effort

TOLERANCE = 5e-4


def route_jobs(
    forest: Forest,
    jobs: list[Job],
    solver: Solver,
    rules: PoolRules,
    effort: Effort,
    rng: Generator,
) -> tuple[Draft | None, list[Tour]]:
    """Also gives the tours in the pool, for polishing."""
    master = build_master(forest, jobs, True, solver, rules, rng)
    master.converge(effort.part(0.5), TOLERANCE)
    return finish(master, jobs, effort)


def finish(master: Master, jobs: list[Job], effort: Effort) -> tuple[Draft | None, list[Tour]]:
    generation, space = master.generation, master.space
    routes = round_shifts(generation, space, effort.part(0.92))
    tags = np.empty((0, 1), dtype=np.int64) if generation.tags is None else generation.tags
    return settle(space.forest, jobs, routes), [
        tour_of(space.route(tag)) for tag in tags[tags[:, 0] != NONE]
    ]
