"""Wood in stock, which every model of a forest has."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csc_array

from distopt.core.types import Bools, Ints
from distopt.problems.harvest.instance import MILL, NONE, SUBUNIT, Forest
from distopt.problems.harvest.model.rows import add_where, rows_where
from distopt.problems.harvest.stores import Stores
from distopt.solvers.model import Model


@dataclass(frozen=True)
class Wood:
    """Columns and rows. A move is a link in a period, numbered link * periods + period."""

    cut: Ints  # columns, one for each row of `cut_at`
    cut_at: Ints  # site, assortment and period
    consumed: Ints  # columns, one for each entry of the forest's demand above 0
    usable: Bools  # by move
    move_rows: Ints  # by move: the rows of its origin, its destination and stale wood; or NONE

    def move_matrix(self, rows: int) -> csc_array:
        """What one m3 on each move adds to the rows."""
        move, which = np.nonzero((self.move_rows >= 0) & self.usable[:, None])
        places = self.move_rows[move, which], move
        return csc_array(
            (np.array([-1.0, 1.0, 1.0])[which], places), shape=(rows, len(self.usable))
        )


def penalty(forest: Forest) -> float:
    """More than one m3 could be worth, or could cost to be rid of."""
    fleet, by_period = forest.fleet, forest.low_stock_cost.max() + forest.holding_cost.max()
    shift = (fleet.cost_per_minute * fleet.max_minutes + fleet.idle_cost).max(initial=0)
    hauling = shift / fleet.payload.min(where=fleet.payload > 0, initial=np.inf)
    once = forest.shortage_cost.max() + forest.stale_cost.max()
    once += forest.shortfall_cost.max(initial=0)
    return 10 * float(once + hauling + by_period * forest.periods) or 1.0


def add_wood(model: Model, forest: Forest, stores: Stores, cuttable: Bools, elastic: bool) -> Wood:
    """(1)-(9). `cuttable` is by site and period. The caller adds moves and limits the cutting."""
    ledger = _Ledger(model, forest, stores, cuttable)
    cut_at = np.argwhere((forest.standing > 0)[..., None] & cuttable[:, None])
    cut = ledger.lay_down(stores.mixed[cut_at[:, 0], cut_at[:, 1]], cut_at[:, 2])
    consumed = ledger.add_consumption()
    ledger.add_joins()
    ledger.add_floors()
    add_where(model, ledger.add_ceilings(elastic)[cut_at[:, 0], cut_at[:, 2]], cut)

    origin, destination = stores.link_origin, stores.link_destination
    row, is_open = ledger.row[:, :-1], forest.can_haul[stores.site]
    usable = (row[origin] != NONE) & is_open[origin] & is_open[destination]
    rows = np.broadcast_arrays(row[origin], row[destination], ledger.add_stale()[origin, None])
    return Wood(cut, cut_at, consumed, usable.ravel(), np.stack(rows, axis=2).reshape(-1, 3))


class _Ledger:
    """Each store's stock. At a subunit it has a row only in periods when wood can leave.

    Such a row counts what was there before that period's cutting.
    """

    def __init__(self, model: Model, forest: Forest, stores: Stores, cuttable: Bools) -> None:
        self.model, self.forest, self.stores = model, forest, stores
        site, periods = stores.site, forest.periods
        stocked = (cuttable.cumsum(axis=1) > cuttable)[site] | (stores.opening > 0)[:, None]
        always = (forest.kind != SUBUNIT) | np.isfinite(forest.max_stock)
        kept = (stocked & forest.can_haul[site]) | always[site, None]
        self.row = rows_where(model, np.pad(kept, ((0, 0), (0, 1))), 0, 0)
        own = np.where(self.row != NONE, np.arange(periods + 1), periods)
        self.next_row_in = np.minimum.accumulate(own[:, ::-1], axis=1)[:, ::-1]
        self.holding_so_far = np.pad(forest.holding_cost[site].cumsum(axis=1), ((0, 0), (1, 0)))

        self.store, self.period = np.nonzero(kept)
        self.held = self.lay_down(self.store, self.period)
        model.add(self.row[self.store, self.period], self.held, -1)
        first = np.arange(len(site)), self.next_row_in[:, 0]
        model.offset += float(stores.opening @ self.holding_so_far[first])
        reaches = self.row[first] != NONE
        model.add_constant(self.row[first][reaches], stores.opening[reaches])

    def lay_down(self, store: Ints, period: Ints) -> Ints:
        """Columns of wood that lies in the store from the end of this period to its next row."""
        then = self.next_row_in[store, period + 1]
        cost = self.holding_so_far[store, then] - self.holding_so_far[store, period]
        columns = self.model.variables(len(store), cost=cost)
        add_where(self.model, self.row[store, then], columns)
        return columns

    def add_joins(self) -> None:
        """New wood can be cut to the length of a pile beside it."""
        stores, store, period = self.stores, self.store, self.period
        source = stores.mixed[stores.site[store], stores.assortment[store]]
        joins = (source != NONE) & (source != store) & (self.row[source, period] != NONE)
        rows = [self.row[source, period][joins], self.row[store, period][joins]]
        self.model.add(rows, self.model.variables(int(joins.sum())), [[-1], [1]])

    def add_consumption(self) -> Ints:
        mill, assortment, period = needs = np.nonzero(self.forest.demand)
        price, wanted = self.forest.shortage_cost[needs], self.forest.demand[needs]
        consumed = self.model.variables(len(mill), upper=wanted, cost=-price)
        self.model.add(self.row[self.stores.mixed[mill, assortment], period], consumed, -1)
        self.model.offset += float(price @ wanted)
        return consumed

    def add_floors(self) -> None:
        model, forest, stores = self.model, self.forest, self.stores
        wanted = forest.min_stock > 0
        rows = rows_where(model, wanted, forest.min_stock, np.inf)
        place = stores.site[self.store], stores.assortment[self.store], self.period
        add_where(model, rows[place], self.held)
        lacking = model.variables(int(wanted.sum()), cost=forest.low_stock_cost[wanted])
        model.add(rows[wanted], lacking)

    def add_ceilings(self, elastic: bool) -> Ints:
        """Gives the rows by site and period."""
        model, forest = self.model, self.forest
        limit = np.repeat(forest.max_stock[:, None], forest.periods, axis=1)
        rows = rows_where(model, limit < np.inf, -np.inf, limit)
        add_where(model, rows[self.stores.site[self.store], self.period], self.held)
        if elastic:
            overflow = model.variables(int((rows != NONE).sum()), cost=penalty(forest))
            model.add(rows[rows != NONE], overflow, -1)
        return rows

    def add_stale(self) -> Ints:
        """Gives the rows by store, to which all that is shipped from it is to be added."""
        model, stores = self.model, self.stores
        ages = (stores.ageing > 0) & (self.forest.kind[stores.site] != MILL)
        rows = rows_where(model, ages, stores.ageing, np.inf)
        cost = self.forest.stale_cost[stores.site[ages]]
        model.add(rows[ages], model.variables(len(cost), cost=cost))
        return rows
