"""The master LP of the yearly bound. A column gives every stand of a site one list."""

import numpy as np
from scipy.sparse import csc_array

from distopt.core.types import Floats, Ints
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.bound.lists import cheapest_lists
from distopt.problems.bucking.model.flows import add_mills
from distopt.problems.bucking.model.runs import add_undated_runs
from distopt.search.columns.pricing import Columns, Priced
from distopt.solvers.model import Model


class Relaxation:
    """A column is a share of a site. Its wood counts in the rows `sinks[site]`, by product."""

    def __init__(self, forest: Forest) -> None:
        self.forest, items, model = forest, forest.items, Model()
        sites, products = forest.piles.shape
        self.whole = model.equations(sites, 1)
        supply = model.constraints(forest.piles.shape, upper=forest.piles)
        hauled = add_mills(model, forest)
        site, item = np.nonzero(np.isfinite(items.haul_cost))
        given = model.variables(len(site), cost=items.haul_cost[site, item])
        model.add(supply[site, items.product[item]], given)
        item_total = model.equations(len(hauled))
        model.add(item_total[item], given)
        model.add(item_total[:, None], hauled, -1)

        made = model.variables((products, forest.periods), cost=forest.holding)
        stock, balance = model.variables(made.shape), model.equations(made.shape)
        model.add(balance, [stock, made], np.array([1, -1])[:, None, None])
        model.add(balance[:, 1:], stock[:, :-1], -1)
        model.add(balance[items.product], hauled)
        model.add_constant(balance[:, 0], -forest.piles.sum(axis=0))
        total = model.equations(products)
        model.add(total[:, None], made)
        by_site = _add_cutting(model, forest, made)
        self.sinks = np.stack(np.broadcast_arrays(supply, total, by_site[:, None]), axis=1)
        self.program = model.build()

    def price(self, duals: Floats) -> Priced:
        forest, options = self.forest, self.forest.options
        has_wood = (forest.sites.volume > 0)[:, None]
        worth = duals[self.sinks].sum(axis=1) * has_wood
        least, picks = zip(
            *(cheapest_lists(forest, b, own) for b, own in enumerate(worth)), strict=True
        )
        cost = [options.count[p].sum() ** forest.exponent * options.cost[p].sum() for p in picks]
        made = np.array([options.yields[pick].sum(axis=0) for pick in picks]) * has_wood
        rows = np.column_stack([self.whole, self.sinks.reshape(len(made), -1)])
        values = np.column_stack([np.ones(len(made)), -np.tile(made, self.sinks.shape[1])])
        site = np.arange(len(made))
        places = rows.ravel(), site.repeat(rows.shape[1])
        matrix = csc_array((values.ravel(), places), shape=(len(duals), len(made)))
        matrix.eliminate_zeros()
        gain = float((duals[self.whole] - least).clip(0).sum())
        return Priced(Columns(np.array(cost, dtype=float), matrix, site[:, None]), gain)


def _add_cutting(model: Model, forest: Forest, made: Ints) -> Ints:
    """An m3 that is cut yields between the least and the most that the site's lists allow."""
    options, volume = forest.options, forest.sites.volume
    extremes = (
        f.reduceat(options.yields.sum(axis=1), options.starts[:-1])
        for f in (np.minimum, np.maximum)
    )
    rates = np.array([np.bincount(options.stand_site, own, len(volume)) for own in extremes])
    rates, cut = (rates / volume.clip(1e-9))[:, :, None], model.variables((2, *forest.shape))
    by_period, by_site = model.equations(forest.periods), model.equations(len(volume))
    model.add(by_period, made, -1)
    model.add(by_period, cut, rates)
    model.add(by_site[:, None], cut, rates)
    runs, same = add_undated_runs(model, forest), model.equations(forest.shape)
    model.add(same, cut)
    model.add(same[runs.site, runs.period], runs.cut, -1)
    return by_site
