"""Hauling without routes: a load takes its time out and back, from the fleet of its period."""

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.harvest.instance import Fleet, Forest
from distopt.problems.harvest.model.fleet import FleetRows, add_loads
from distopt.problems.harvest.model.wood import Wood
from distopt.problems.harvest.stores import Stores
from distopt.solvers.model import Model


def cycle_minutes(fleet: Fleet) -> Floats:
    """By lane. Where there is no way back, it is taken to last as long as the way there."""
    back = fleet.empty_minutes[fleet.destination, fleet.origin]
    return fleet.lane_minutes + np.where(np.isfinite(back), back, fleet.lane_minutes)


def link_payloads(forest: Forest, stores: Stores) -> Floats:
    """By offer and link, for the best length that the link allows."""
    payload = np.zeros((len(stores.link_lane), len(forest.fleet.shifts)))
    lane, product = np.nonzero(stores.link >= 0)
    np.maximum.at(payload, stores.link[lane, product], forest.fleet.payload.T[product])
    return payload.T


def add_pooled_flows(
    model: Model, forest: Forest, stores: Stores, wood: Wood, rows: FleetRows, markup: float
) -> Ints:
    """The trucks of a period are pooled, in cubic metres times minutes. Gives the columns."""
    fleet, payload = forest.fleet, link_payloads(forest, stores)
    best = fleet.payload.max(axis=1, initial=0)
    empty = fleet.empty_minutes
    base = fleet.base[:, None]
    alone = empty[base, fleet.origin] + fleet.lane_minutes + empty[fleet.destination, base]
    reaches = (alone <= fleet.max_minutes[:, None])[:, stores.link_lane] & (payload > 0)
    weight = fleet.shifts[:, None] * reaches
    in_period = (np.arange(forest.periods)[:, None] == fleet.period) * 1.0
    trucks = (in_period @ weight).T.ravel()
    move = np.flatnonzero(wood.usable & (trucks > 0))
    link, period = np.divmod(move, forest.periods)

    def mean(figure: Floats) -> Floats:
        return (in_period @ (weight * figure)).T.ravel()[move] / trucks[move]

    columns = model.variables(len(move))
    model.add_matrix(wood.move_matrix(model.rows)[:, move], columns)
    add_loads(model, forest, rows, stores.link_lane[link], period, columns, 1 / mean(payload))
    work = model.constraints(forest.periods, upper=0)
    minutes = cycle_minutes(fleet)[stores.link_lane[link]] * mean(best[:, None]) / mean(payload)
    model.add(work[period], columns, markup * minutes / 1000)
    shifts = model.variables(
        len(best), cost=fleet.cost_per_minute * fleet.max_minutes - fleet.idle_cost
    )
    model.add(rows.shifts, shifts)
    model.add(work[fleet.period], shifts, -best * fleet.max_minutes / 1000)
    return np.append(columns, shifts)
