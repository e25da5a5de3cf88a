"""Routes as columns of a master LP, whatever its other rows are."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy.sparse import csc_array

from distopt.core.types import Bools, Floats, Ints
from distopt.problems.harvest.instance import NONE, Forest
from distopt.problems.harvest.methods import pricing
from distopt.problems.harvest.methods.pricing import Found, Prices
from distopt.problems.harvest.model.fleet import FleetRows, route_minutes
from distopt.problems.harvest.plan import Route
from distopt.problems.harvest.stores import Stores
from distopt.runtime.bench import Bench
from distopt.search.columns.pricing import Columns, Priced

ROUTES_PER_OFFER = 12
Solver = Callable[[Prices], list[Found]]


def on_this_worker(bench: Bench[Forest], offers: Ints | None = None) -> Solver:
    every = np.arange(len(bench.instance.fleet.shifts))
    return partial(pricing.price_batch, offers=every if offers is None else offers, bench=bench)


@dataclass(frozen=True)
class RouteSpace:
    """`moves` holds what one m3 on each move adds to the rows."""

    forest: Forest
    stores: Stores
    moves: csc_array
    usable: Bools
    rows: FleetRows
    solver: Solver
    step: float = 1.0

    def price(self, duals: Floats, offers: Ints | None = None) -> Priced:
        """Only pricing in exact minutes says how much is left to gain."""
        forest, padded = self.forest, np.append(duals, 0.0)
        wood = np.where(self.usable, self.moves.T @ duals, -np.inf).reshape(-1, forest.periods)
        prices = Prices(
            wood, padded[self.rows.loads], duals[self.rows.shifts], ROUTES_PER_OFFER, self.step
        )
        found = self.solver(prices)
        shifts = forest.fleet.shifts[slice(None) if offers is None else offers]
        blank = np.empty((0, pricing.most_legs(forest.fleet) + 1), dtype=np.int64)
        columns = self.columns(np.vstack([blank, *(one.tags for one in found)]))
        if self.step != 1 or forest.fleet.lane_minutes.min(initial=1) < 1:
            return Priced(columns, math.inf)
        if not pricing.has_whole_minutes(forest.fleet):
            found = self.solver(replace(prices, round_down=True))
        return Priced(columns, -float(shifts @ np.array([one.least for one in found])))

    def columns(self, tags: Ints) -> Columns:
        fleet, offer = self.forest.fleet, tags[:, 0]
        lanes = np.where(tags[:, 1:] >= 0, tags[:, 1:] // (2 * len(self.forest.products)), NONE)
        room = self.room(tags, only_full=True)
        cost = (
            fleet.cost_per_minute[offer] * route_minutes(fleet, offer, lanes)
            - fleet.idle_cost[offer]
        )
        return Columns(cost, csc_array(self.moves @ room + self.trucks(tags)), tags)

    def loadable(self, tags: Ints) -> Ints:
        """The routes of another master whose full legs all have wood to carry in this one."""
        return tags[self.room(tags, only_full=True).T @ ~self.usable == 0]

    def room(self, tags: Ints, only_full: bool = False) -> csc_array:
        """m3 by move and route."""
        fleet, (route, lane, product, full) = self.forest.fleet, self._legs(tags)
        link, offer = self.stores.link[lane, product], tags[route, 0]
        counts = (link != NONE) & (full > 0 if only_full else True)
        places = (link * self.forest.periods + fleet.period[offer])[counts], route[counts]
        return csc_array(
            (fleet.payload[offer, product][counts], places), shape=(len(self.usable), len(tags))
        )

    def trucks(self, tags: Ints) -> csc_array:
        """The shifts and loads that each route uses."""
        fleet, (route, lane, _, _) = self.forest.fleet, self._legs(tags)
        period = fleet.period[tags[route, 0]]
        loads = [self.rows.loads[ends[lane], period] for ends in (fleet.origin, fleet.destination)]
        row = np.concatenate([self.rows.shifts[tags[:, 0]], *loads])
        column = np.concatenate([np.arange(len(tags)), route, route])
        places, shape = (row[row >= 0], column[row >= 0]), (self.moves.shape[0], len(tags))
        return csc_array((np.ones(len(places[0])), places), shape=shape)

    def _legs(self, tags: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        route, position = np.nonzero(tags[:, 1:] >= 0)
        choice, full = np.divmod(tags[route, position + 1], 2)
        lane, product = np.divmod(choice, len(self.forest.products))
        return route, lane, product, full


def route_of(forest: Forest, tag: Ints) -> Route:
    offer, *legs = tag[tag >= 0].tolist()
    return Route(offer, tuple(divmod(leg // 2, len(forest.products)) for leg in legs))
