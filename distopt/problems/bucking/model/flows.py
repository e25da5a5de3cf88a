"""Wood from the roadside to the mills, (26)-(29)."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.model.lists import Lists
from distopt.problems.bucking.model.runs import Runs
from distopt.solvers.model import Model

TRACE = 1e-7  # m3


@dataclass(frozen=True)
class Flows:
    """A site's wood that is given to an item in a period, and the hauls by item and period."""

    given: Ints
    site: Ints
    item: Ints
    period: Ints
    hauled: Ints

    def shipped(self, values: Floats) -> Floats:
        """Rows of site, item, period and m3. Wood leaves in the order in which it was given."""
        rows, given = [np.empty((0, 4))], values[self.given]
        used = np.flatnonzero(given > TRACE)
        used = used[np.argsort(self.period[used], kind="stable")]
        for item in np.unique(self.item[used]):
            own = used[self.item[used] == item]
            came, went = given[own].cumsum(), values[self.hauled[item]].clip(0).cumsum()
            edges = np.union1d(np.append(came, 0), went).clip(max=min(came[-1], went[-1]))
            middle, volume = (edges[1:] + edges[:-1]) / 2, np.diff(edges)
            middle, volume = middle[volume > TRACE], volume[volume > TRACE]
            keys = self.site[own[np.searchsorted(came, middle)]], np.searchsorted(went, middle)
            (site, period), place = np.unique(keys, axis=1, return_inverse=True)
            totals = np.bincount(place.ravel(), volume, len(site))
            rows.append(np.column_stack([site, np.full(len(site), item), period, totals]))
        shipped = np.vstack(rows)
        return shipped[np.lexsort(shipped[:, [1, 0, 2]].T)]


def add_mills(model: Model, forest: Forest) -> Ints:
    """Gives the columns of what is hauled, by item and period. It stops costing at the roadside."""
    items, shape = forest.items, forest.items.demand.shape
    hauled = model.variables(shape, cost=-forest.holding)
    short = model.variables(shape, upper=items.demand, cost=items.shortage_cost[:, None])
    yard = model.variables(shape, cost=forest.yard_cost)
    balance = model.equations(shape, items.demand)  # (27)
    model.add(balance, [hauled, short, yard], np.array([1, 1, -1])[:, None, None])
    model.add(balance[:, 1:], yard[:, :-1])
    model.add_constant(balance[:, 0], items.opening)
    room = model.constraints((len(forest.yard_limit), shape[1]), upper=forest.yard_limit[:, None])
    model.add(room[items.mill], yard)  # (28)
    model.add(model.constraints(shape[1], upper=forest.haul_limit), hauled)  # (29)
    model.offset += forest.piles.sum() * forest.holding[0]
    return hauled


def add_flows(model: Model, forest: Forest, runs: Runs, lists: Lists) -> Flows:
    """With a stock for each pile, as in (26)."""
    items, hauled = forest.items, _start(model, forest, runs, lists)
    is_road = np.isfinite(items.haul_cost)[:, :, None].repeat(forest.periods, axis=2)
    site, item, period = np.nonzero(is_road)
    given = model.variables(len(site), cost=items.haul_cost[site, item])
    total = model.equations(hauled.shape)
    model.add(total, hauled, -1)
    model.add(total[item, period], given)
    stock = model.variables((*forest.piles.shape, forest.periods))
    balance = model.equations(stock.shape)
    model.add(balance, stock)
    model.add(balance[..., 1:], stock[..., :-1], -1)
    model.add_constant(balance[..., 0], -forest.piles)
    model.add(balance[site, items.product[item], period], given)
    made = balance[runs.site[lists.slot], lists.product, runs.period[lists.slot]]
    model.add(made, lists.column, -lists.rate)
    return Flows(given, site, item, period, hauled)


def add_compact_flows(model: Model, forest: Forest, runs: Runs, lists: Lists) -> Flows:
    """Wood is given its mill when it is cut, so that roadside stock needs no site."""
    items, hauled = forest.items, _start(model, forest, runs, lists)
    piles = forest.piles[runs.site] * (runs.period == 0)[:, None]
    has_wood = piles > 0
    has_wood[lists.slot, lists.product] = True
    slot, item = np.nonzero(np.isfinite(items.haul_cost[runs.site]) & has_wood[:, items.product])
    site, period = runs.site[slot], runs.period[slot]
    given = model.variables(len(slot), cost=items.haul_cost[site, item])
    supply = model.constraints(piles.shape, upper=piles)
    model.add(supply[slot, items.product[item]], given)
    model.add(supply[lists.slot, lists.product], lists.column, -lists.rate)
    waiting = model.variables((len(hauled), forest.periods - 1))
    balance = model.equations(hauled.shape)
    model.add(balance[item, period], given)
    model.add(balance, hauled, -1)
    model.add(balance[:, :-1], waiting, -1)
    model.add(balance[:, 1:], waiting)
    return Flows(given, site, item, period, hauled)


def _start(model: Model, forest: Forest, runs: Runs, lists: Lists) -> Ints:
    """All wood is charged for lying at the roadside to the end, and gets credit when it leaves."""
    made = model.variables(forest.periods, cost=forest.holding)
    total = model.equations(forest.periods)
    model.add(total, made, -1)
    model.add(total[runs.period[lists.slot]], lists.column, lists.rate)
    return add_mills(model, forest)
