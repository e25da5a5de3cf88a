"""A lower bound: wood goes from sites to mills by the year, and only its totals follow the periods.

A column gives every stand of a site one list, so the cost of sorting more products is exact.
"""

import numpy as np
from numpy.random import Generator
from scipy.sparse import csc_array

from distopt.core.types import Floats, Ints
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.model.flows import add_mills
from distopt.problems.bucking.plan import CREW, LENGTH, SITE, all_runs
from distopt.search.columns.generation import Generation, PoolRules
from distopt.search.columns.pricing import Columns, Priced
from distopt.search.effort import Effort
from distopt.solvers.model import Model

RULES = PoolRules(per_round=10**6, limit=10**6, purge_at_random=False, smoothing=0.5, barrier=False)
ROUNDS, TOLERANCE = 60, 2e-4
COLUMNS_PER_SITE = 3  # in a round, each with another number of products


def lower_bound(forest: Forest, effort: Effort, rng: Generator) -> float:
    """Infinite if the sites cannot be cut even with their runs broken up."""
    relaxation = _Relaxation(forest)
    generation = Generation(relaxation.program, relaxation.price, RULES, rng)
    generation.add(relaxation.price(np.zeros(len(relaxation.program.row_lower))).columns)
    return generation.generate(effort, ROUNDS, TOLERANCE)


class _Relaxation:
    def __init__(self, forest: Forest) -> None:
        self.forest, items, model = forest, forest.items, Model()
        self.one_column = model.equations(forest.shape[0], 1)
        self.supply = model.constraints(forest.piles.shape, upper=forest.piles)
        self.site_total = model.equations(forest.shape[0])
        self.product_total = model.equations(len(forest.products))

        hauled = add_mills(model, forest)
        site, item = np.nonzero(np.isfinite(items.haul_cost))
        given = model.variables(len(site), cost=items.haul_cost[site, item])
        model.add(self.supply[site, items.product[item]], given)
        item_total = model.equations(len(hauled))
        model.add(item_total[item], given)
        model.add(item_total[:, None], hauled, -1)

        made = model.variables((len(forest.products), forest.periods), cost=forest.holding)
        stock, balance = model.variables(made.shape), model.equations(made.shape)
        model.add(self.product_total[:, None], made)
        model.add(balance, [stock, made], np.array([1, -1])[:, None, None])
        model.add(balance[:, 1:], stock[:, :-1], -1)
        model.add(balance[items.product], hauled)
        model.add_constant(balance[:, 0], -forest.piles.sum(axis=0))
        period_total = model.equations(forest.periods)
        model.add(period_total, made, -1)
        self._add_cutting(model, period_total)
        model.offset += _least_idle_cost(forest)
        self.program = model.build()

    def _add_cutting(self, model: Model, period_total: Ints) -> None:
        """An m3 that is cut yields between the least and the most that the site's lists allow."""
        forest, options, sites = self.forest, self.forest.options, self.forest.sites
        least, most = (
            np.bincount(options.stand_site, by_stand, len(sites.volume)) / sites.volume.clip(1e-9)
            for by_stand in (_by_stand(forest, np.minimum), _by_stand(forest, np.maximum))
        )
        in_time = (sites.opening == 0)[:, None] | (np.arange(forest.periods) < sites.longest[:, None])
        lean, rich = model.variables((2, *forest.shape), upper=np.where(in_time, np.inf, 0))
        model.add(model.equations(len(sites.volume), sites.volume)[:, None], [lean, rich])
        model.add(model.constraints(forest.periods, upper=forest.harvest_limit), [lean, rich])
        rates = np.array([least, most])[:, :, None]
        model.add(period_total, [lean, rich], rates)
        model.add(self.site_total[:, None], [lean, rich], rates)

    def price(self, duals: Floats) -> Priced:
        forest, options = self.forest, self.forest.options
        worth = duals[self.supply] + duals[self.product_total] + duals[self.site_total, None]
        worth *= (forest.sites.volume > 0)[:, None]
        charge = (options.yields * worth[options.site]).sum(axis=1)
        sites, picks, gain = [], [], 0.0
        for site, dual in enumerate(duals[self.one_column]):
            costs, chosen = cheapest_lists(forest, site, charge)
            gain += max(dual - costs[0], 0.0)
            sites += [site] * len(chosen)
            picks += chosen
        return Priced(self._columns(np.array(sites), picks), gain)

    def _columns(self, site: Ints, picks: list[Ints]) -> Columns:
        forest, options = self.forest, self.forest.options
        cost = [options.count[p].sum() ** forest.exponent * options.cost[p].sum() for p in picks]
        made = np.array([options.yields[pick].sum(axis=0) for pick in picks])
        made *= (forest.sites.volume[site] > 0)[:, None]
        totals = np.broadcast_to(self.product_total, made.shape)
        rows = np.column_stack([self.one_column[site], self.site_total[site], self.supply[site], totals])
        values = np.column_stack([np.ones(len(site)), -made.sum(axis=1), -made, -made])
        columns = np.arange(len(site)).repeat(rows.shape[1])
        shape = len(self.program.row_lower), len(site)
        matrix = csc_array((values.ravel(), (rows.ravel(), columns)), shape=shape)
        matrix.eliminate_zeros()
        return Columns(np.array(cost, dtype=float), matrix, site[:, None])


def cheapest_lists(forest: Forest, site: int, charge: Floats) -> tuple[Floats, list[Ints]]:
    """The site's best options for a few numbers of products, best first, by harvest cost + charge.

    For each final number, stands are added one by one to a table by the products so far.
    """
    options, starts = forest.options, forest.options.starts
    stands = np.flatnonzero(options.stand_site == site)
    size = 1 + sum(options.count[starts[s] : starts[s + 1]].max() for s in stands)
    factor, so_far = np.arange(size) ** forest.exponent, np.arange(size)
    best, steps = np.where(so_far == 0, 0.0, np.inf)[None].repeat(size, axis=0), []
    for stand in stands:
        own = np.arange(starts[stand], starts[stand + 1])
        before = so_far[:, None] - options.count[own]
        cost = factor[:, None, None] * options.cost[own] + charge[own]
        tried = np.where(before >= 0, best[:, before] + cost, np.inf)
        best = tried.min(axis=2)
        steps.append(own[tried.argmin(axis=2)])
    costs, picks = best.diagonal(), []
    finals = [n for n in np.argsort(costs, kind="stable")[:COLUMNS_PER_SITE] if costs[n] < np.inf]
    for final in finals:
        pick: list[int] = []
        for step in reversed(steps):
            pick.append(step[final, final - options.count[pick].sum()])
        picks.append(np.array(pick, dtype=np.int64))
    return costs[finals], picks


def _by_stand(forest: Forest, extreme: np.ufunc) -> Floats:
    options = forest.options
    return extreme.reduceat(options.yields.sum(axis=1), options.starts[:-1])


def _least_idle_cost(forest: Forest) -> float:
    runs, volume = all_runs(forest), forest.sites.volume
    idle = np.where(volume > 0, np.inf, 0.0)
    spare = runs[:, CREW] * runs[:, LENGTH] - volume[runs[:, SITE]]
    np.minimum.at(idle, runs[:, SITE], spare.clip(0))
    return forest.idle_cost * float(idle.sum())
