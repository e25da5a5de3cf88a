"""Choosing jobs: anneal against the cuts, solve an LP without routes there, add its cut, repeat."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from distopt.core.types import Floats
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.anneal.annealer import MOVES_PER_SITE, annealed
from distopt.problems.harvest.methods.anneal.teams import (
    Cuts,
    jobs_in,
    teams_of,
    volumes_of,
)
from distopt.problems.harvest.methods.duties import undone
from distopt.problems.harvest.model.fleet import add_fleet
from distopt.problems.harvest.model.pooled import add_pooled_flows
from distopt.problems.harvest.model.wood import add_wood, penalty
from distopt.problems.harvest.plan import Job
from distopt.problems.harvest.stability import price_of_changes
from distopt.problems.harvest.stores import find_stores
from distopt.search.effort import Effort
from distopt.solvers.growing import GrowingLp
from distopt.solvers.model import Model

CUTS = 48
COLD = 0.005  # heats are multiples of what hauling a typical subunit costs
TRACE = 1e-5  # of a subunit, cut in every period so that the LP puts a price on all wood


@dataclass(frozen=True)
class Harvesting:
    """`cost` is the estimate of the LP without routes, and `violation` the duties left undone."""

    jobs: list[Job]
    cost: float
    violation: float


class _Estimator:
    def __init__(self, forest: Forest) -> None:
        model, stores = Model(), find_stores(forest)
        self.forest, self.wood = (
            forest,
            add_wood(model, forest, stores, forest.can_harvest, elastic=True),
        )
        add_pooled_flows(model, forest, stores, self.wood, add_fleet(model, forest), 1.0)
        model.offset += float(forest.shortfall_cost @ forest.capacity.sum(axis=1))
        self.lp = GrowingLp(model.build())

    def cut(self, volume: Floats, seconds: float) -> tuple[float, Floats] | None:
        """The cost at these volumes, by site and period, and its slope there."""
        site, assortment, period = self.wood.cut_at.T
        size = self.forest.standing.sum(axis=1)[site]
        mix = self.forest.standing[site, assortment] / size
        amounts = mix * (volume[site, period] + TRACE * size)
        self.lp.set_bounds(self.wood.cut, amounts, amounts)
        found = self.lp.solve("dual", seconds)
        if found.values is None:
            return None
        slope, reduced = np.zeros(volume.shape), self.lp.reduced_costs[self.wood.cut]
        np.add.at(slope, (site, period), mix * reduced)
        return found.objective - float(reduced @ (mix * TRACE * size)), slope


def choose_jobs(
    forest: Forest, start: list[Job], heat: float, effort: Effort, rounds: int, rng: Generator
) -> Harvesting:
    """Each round starts cooler than the last, from `heat` at first."""
    estimator, size = _Estimator(forest), forest.standing.sum(axis=1)
    cuts = Cuts(np.full(CUTS, -np.inf), np.zeros((*forest.can_harvest.shape, CUTS)))
    duty, scale = penalty(forest) * float(size.max()), _scale(forest)
    teams = annealed(forest, cuts, teams_of(forest, start, CUTS), np.empty(0), duty, rng)
    best, best_teams, last_active = (
        Harvesting(start, math.inf, undone(forest, start)),
        teams,
        np.full(CUTS, -1.0),
    )
    for number, share in enumerate(effort.steps(rounds)):
        volume, jobs = volumes_of(forest, teams), jobs_in(teams)
        if not (cut := estimator.cut(volume, effort.seconds_left())):
            break
        last_active[np.argmax(cuts.constant + np.tensordot(volume, cuts.slope, 2))] = number
        k = int(np.argmin(last_active))
        cuts.constant[k], cuts.slope[..., k], last_active[k] = (
            cut[0] - (cut[1] * volume).sum(),
            cut[1],
            number,
        )
        saved = sum(forest.shortfall_cost[job.team] * volume[job.site].sum() for job in jobs)
        cost = cut[0] - float(saved) + price_of_changes(forest, jobs)
        found = Harvesting(jobs, cost, undone(forest, jobs))
        if (found.violation, found.cost) < (best.violation, best.cost):
            best, best_teams = found, teams
        top = heat * (COLD / heat) ** share
        temperatures = scale * np.geomspace(top, COLD / 4, MOVES_PER_SITE * int((size > 0).sum()))
        teams = annealed(
            forest, cuts, best_teams if rng.random() < share else teams, temperatures, duty, rng
        )
    return best


def _scale(forest: Forest) -> float:
    fleet, size = forest.fleet, forest.standing.sum(axis=1)
    if not (size.any() and fleet.payload.any() and len(fleet.origin)):
        return 1.0
    per_m3 = 2 * fleet.lane_minutes.mean() * fleet.cost_per_minute.mean() / fleet.payload.max()
    return float(size[size > 0].mean() * max(per_m3, forest.shortfall_cost.max(initial=0))) or 1.0
