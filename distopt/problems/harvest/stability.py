"""The price of changing an old plan, as a forest's search sees it."""

from collections.abc import Iterable

import numpy as np

from distopt.core.types import Floats
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.plan import Job
from distopt.problems.stability import Choice, Subject


def job_at(subunit: str) -> Subject:
    return Subject("job", subunit)


def job_prices(forest: Forest) -> Floats:
    """By site, team and first period, above the price of leaving the site standing."""
    prices = np.zeros((len(forest.sites), len(forest.teams), forest.periods))
    if forest.stability:
        for site in np.setdiff1d(np.flatnonzero(forest.standing.any(axis=1)), forest.current):
            for team, first in np.ndindex(prices.shape[1:]):
                choice = Choice(forest.teams[team], first + 1)
                prices[site, team, first] = forest.stability.extra(
                    job_at(forest.sites[site]), choice
                )
    return prices


def price_of_changes(forest: Forest, jobs: Iterable[Job]) -> float:
    if not forest.stability:
        return 0.0
    return forest.stability.total(
        {
            job_at(forest.sites[job.site]): Choice(forest.teams[job.team], job.first + 1)
            for job in jobs
            if job.site not in forest.current
        }
    )
