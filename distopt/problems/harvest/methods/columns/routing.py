"""From jobs to a whole plan."""

from numpy.random import Generator

from distopt.core.types import Ints
from distopt.problems.harvest.methods.columns.master import Router, build_master
from distopt.problems.harvest.methods.columns.rounding import round_shifts
from distopt.problems.harvest.methods.settling import Draft, settle
from distopt.problems.harvest.plan import Job
from distopt.search.effort import Effort

TOLERANCE = 5e-4


def route_jobs(
    router: Router, jobs: list[Job], effort: Effort, rng: Generator, known: Ints | None = None
) -> tuple[Draft | None, Ints | None]:
    """Starts from the `known` routes, and also gives those in the pool at the end, as tags."""
    master = build_master(router.folded(), jobs, "fixed", rng)
    generation, space = master.generation, master.space
    if known is not None:
        generation.add(space.columns(space.loadable(known)))
        generation.solve(effort, "crossover")
    master.converge(effort.part(0.5), TOLERANCE)
    tags = generation.tags
    return settle(router.forest, jobs, round_shifts(generation, space, effort.part(0.92))), tags
