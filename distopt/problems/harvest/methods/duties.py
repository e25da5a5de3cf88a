"""Jobs that meet the deadlines and finish the work under way, with no regard to hauling."""

import numpy as np
from numpy.random import Generator

from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.anneal.annealer import MOVES_PER_SITE, annealed
from distopt.problems.harvest.methods.anneal.teams import Cuts, jobs_in, teams_of
from distopt.problems.harvest.plan import Job

MOST_COOLINGS = 20


def undone(forest: Forest, jobs: list[Job]) -> int:
    done = {job.site for job in jobs}
    return sum(site not in done for site in np.flatnonzero(forest.must_cut))


def duties_alone(forest: Forest, rng: Generator) -> list[Job]:
    """Few jobs beyond those that must be done, since wood may have nowhere to go."""
    price, teams = 1 + forest.shortfall_cost.max(initial=0), teams_of(forest, [], 1)
    duty = 100 * float(price * forest.standing.sum(axis=1).max())
    temperatures = duty * np.geomspace(0.2, 1e-4, MOVES_PER_SITE * len(forest.sites))
    for _ in range(MOST_COOLINGS):
        teams = annealed(forest, one_price(forest, price), teams, temperatures, duty, rng)
        if not undone(forest, jobs_in(teams)):
            break
    return jobs_in(teams)


def repaired(forest: Forest, jobs: list[Job], rng: Generator) -> list[Job] | None:
    """These jobs as far as the rules allow, changed only if that leaves a duty undone."""
    teams, size = teams_of(forest, jobs, 1), float(forest.standing.sum(axis=1).max())
    duty, cuts = 100 * size * (1 + forest.shortfall_cost.max(initial=0)), one_price(forest, -1.0)
    for moves in (0, MOVES_PER_SITE * len(forest.sites)):
        teams = annealed(forest, cuts, teams, np.full(moves, 0.05 * size), duty, rng)
        if not undone(forest, jobs_in(teams)):
            return jobs_in(teams)
    return None


def one_price(forest: Forest, price: float) -> Cuts:
    return Cuts(np.zeros(1), np.full((*forest.can_harvest.shape, 1), float(price)))
