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
from distopt.search.islands.island import merit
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
        self.forest = forest
        self.wood = add_wood(model, forest, stores, forest.can_harvest, elastic=True)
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


class _Bundle:
    """The cuts. A new one takes the place of the one that has been slack for longest."""

    def __init__(self, forest: Forest) -> None:
        self.cuts = Cuts(np.full(CUTS, -np.inf), np.zeros((*forest.can_harvest.shape, CUTS)))
        self._last_tight, self._added = np.full(CUTS, -1), 0

    def add(self, volume: Floats, cost: float, slope: Floats) -> None:
        constant, slopes = self.cuts
        self._last_tight[np.argmax(constant + np.tensordot(volume, slopes, 2))] = self._added
        k = int(np.argmin(self._last_tight))
        constant[k], slopes[..., k] = cost - (slope * volume).sum(), slope
        self._last_tight[k], self._added = self._added, self._added + 1


def choose_jobs(
    forest: Forest, start: list[Job], heat: float, effort: Effort, rounds: int, rng: Generator
) -> Harvesting:
    """Each round starts cooler than the last, from `heat` at first."""
    estimator, bundle, size = _Estimator(forest), _Bundle(forest), forest.standing.sum(axis=1)
    duty, scale = penalty(forest) * float(size.max()), _scale(forest)
    moves = MOVES_PER_SITE * int((size > 0).sum())
    teams = annealed(forest, bundle.cuts, teams_of(forest, start, CUTS), np.empty(0), duty, rng)
    best, best_teams = Harvesting(start, math.inf, undone(forest, start)), teams
    for share in effort.steps(rounds):
        volume = volumes_of(forest, teams)
        if not (cut := estimator.cut(volume, effort.seconds_left())):
            break
        bundle.add(volume, *cut)
        if merit(found := _estimated(forest, jobs_in(teams), volume, cut[0])) < merit(best):
            best, best_teams = found, teams
        temperatures = scale * np.geomspace(heat * (COLD / heat) ** share, COLD / 4, moves)
        teams = best_teams if rng.random() < share else teams
        teams = annealed(forest, bundle.cuts, teams, temperatures, duty, rng)
    return best


def _estimated(forest: Forest, jobs: list[Job], volume: Floats, lp_cost: float) -> Harvesting:
    saved = sum(forest.shortfall_cost[job.team] * volume[job.site].sum() for job in jobs)
    cost = lp_cost - float(saved) + price_of_changes(forest, jobs)
    return Harvesting(jobs, cost, undone(forest, jobs))


def _scale(forest: Forest) -> float:
    fleet, size = forest.fleet, forest.standing.sum(axis=1)
    if not (size.any() and fleet.payload.any() and len(fleet.origin)):
        return 1.0
    per_m3 = 2 * fleet.lane_minutes.mean() * fleet.cost_per_minute.mean() / fleet.payload.max()
    return float(size[size > 0].mean() * max(per_m3, forest.shortfall_cost.max(initial=0))) or 1.0
