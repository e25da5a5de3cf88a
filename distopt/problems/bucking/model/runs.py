"""Runs, volumes and crews, (13)-(25). A slot is a site in a period in which it may be active."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.plan import CREW, FIRST, LENGTH, SITE, all_runs
from distopt.solvers.model import Model


@dataclass(frozen=True)
class Runs:
    forest: Forest
    chosen: Ints  # columns by run
    # by slot
    site: Ints
    period: Ints
    cut: Ints
    capacity: Ints
    steps: Ints  # the change of capacity on entering the slot

    def spread(self, values: Floats) -> Floats:
        """By site and period."""
        spread = np.zeros(self.forest.shape)
        spread[self.site, self.period] = values
        return spread

    def steps_of(self, capacity: Floats) -> Floats:
        before = np.column_stack([self.forest.sites.opening, capacity[:, :-1]])
        steps = np.abs(capacity - before) * (before > 0) * (capacity > 0)
        return steps[self.site, self.period]


def add_runs(model: Model, forest: Forest, runs: Ints, whole_crews: bool) -> Runs:
    sites, largest, periods = forest.sites, forest.categories[-1], np.arange(forest.periods)
    first, end = runs[:, FIRST, None], (runs[:, FIRST] + runs[:, LENGTH])[:, None]
    run, during = np.nonzero((first <= periods) & (periods < end))
    is_slot = np.zeros(forest.shape, dtype=bool)
    is_slot[runs[run, SITE], during] = True
    is_slot[:, 0] |= forest.piles.any(axis=1)  # the piles are shipped as if cut there
    site, period = np.nonzero(is_slot)
    slots, slot = len(site), (is_slot.cumsum().reshape(forest.shape) - 1)[runs[run, SITE], during]

    chosen = model.variables(len(runs), upper=1, integer=True)
    active = model.variables(slots, upper=1)
    cut = model.variables(slots, cost=-forest.idle_cost)
    capacity = model.variables(slots, cost=forest.idle_cost, integer=whole_crews)
    steps = model.variables(slots, cost=forest.change_cost)
    model.add(model.equations(len(sites.names), sites.volume > 0)[runs[:, SITE]], chosen)  # (14)
    model.add(model.equations(len(sites.names), sites.volume)[site], cut)
    model.add(model.constraints(len(periods), upper=forest.harvest_limit)[period], cut)  # (13)
    model.add(model.constraints(len(periods), upper=forest.most_active)[period], active)  # (17)
    is_active = model.equations(slots)
    model.add(is_active, active, -1)
    model.add(is_active[slot], chosen[run])
    for small, factor, large in (
        (cut, 1, capacity),  # (15)
        (active, sites.least_cut[site], cut),  # (18)
        (active, 1, capacity),
        (capacity, 1 / largest, active),  # (19), (20)
    ):
        below = model.constraints(slots, upper=0)
        model.add(below, small, factor)
        model.add(below, large, -1)

    if forest.fixed:
        is_crew = model.equations(slots)
        model.add(is_crew, capacity, -1)
        model.add(is_crew[slot], chosen[run], runs[run, CREW])
        return Runs(forest, chosen, site, period, cut, capacity, steps)
    goes_on = np.flatnonzero(during > runs[run, FIRST])
    later, place = np.unique(slot[goes_on], return_inverse=True)
    opened = np.flatnonzero((period == 0) & (sites.opening[site] > 0))
    for sign in (1, -1):  # (23)-(25)
        charged = model.constraints(len(later), lower=-largest)
        model.add(charged, steps[later])
        model.add(charged, [capacity[later], capacity[later - 1]], [[-sign], [sign]])
        model.add(charged[place], chosen[run[goes_on]], -largest)
        charged = model.constraints(len(opened), lower=sign * sites.opening[site[opened]])
        model.add(charged, [steps[opened], capacity[opened]], [[1], [sign]])
    return Runs(forest, chosen, site, period, cut, capacity, steps)


def add_undated_runs(model: Model, forest: Forest) -> Runs:
    """A relaxation: a site is cut in any periods, and has a mixture of lengths and crews apart."""
    volume, none = forest.sites.volume, np.empty(0, dtype=np.int64)
    cut = model.variables(forest.shape)
    model.add(model.equations(len(volume), volume)[:, None], cut)
    model.add(model.constraints(forest.periods, upper=forest.harvest_limit), cut)
    site, length, crew = np.unique(all_runs(forest)[:, [SITE, LENGTH, CREW]], axis=0).T
    idle = (crew * length - volume[site]).clip(0)
    chosen = model.variables(len(site), cost=forest.idle_cost * idle)
    model.add(model.equations(len(volume), volume > 0)[site], chosen)
    model.add(model.constraints(1, upper=forest.most_active * forest.periods), chosen, length)
    site, period = np.indices(forest.shape).reshape(2, -1)
    return Runs(forest, chosen, site, period, cut.ravel(), none, none)
