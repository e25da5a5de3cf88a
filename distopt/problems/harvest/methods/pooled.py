"""Hauling without routes: a load takes its time out and back, from the fleet of its period."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.harvest.instance import Fleet, Forest
from distopt.problems.harvest.model import FleetRows, Wood, add_loads
from distopt.problems.harvest.stores import Stores
from distopt.solvers.model import Model


@dataclass(frozen=True)
class Flows:
    columns: Ints
    move: Ints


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
) -> Flows:
    """The trucks of a period are pooled, in cubic metres times minutes.

    A load also bears its share of the drive from the base and back, for the lane's nearest trucks.
    """
    fleet, payload = forest.fleet, link_payloads(forest, stores)
    best = fleet.payload.max(axis=1, initial=0)
    cycle, base = cycle_minutes(fleet), fleet.base[:, None]
    alone = (
        fleet.empty_minutes[base, fleet.origin]
        + fleet.lane_minutes
        + fleet.empty_minutes[fleet.destination, base]
    )
    spare = fleet.max_minutes[:, None] - alone
    loads = 1 + spare.clip(0) / cycle.clip(1)
    minutes = (fleet.max_minutes[:, None] / loads)[:, stores.link_lane]
    weight = fleet.shifts[:, None] * ((spare >= 0)[:, stores.link_lane] & (payload > 0))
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
    effort = (
        (mean(minutes) + cycle[stores.link_lane[link]]) / 2 * mean(best[:, None]) / mean(payload)
    )
    model.add(work[period], columns, markup * effort / 1000)
    shifts = model.variables(
        len(best), cost=fleet.cost_per_minute * fleet.max_minutes - fleet.idle_cost
    )
    model.add(rows.shifts, shifts)
    model.add(work[fleet.period], shifts, -best * fleet.max_minutes / 1000)
    return Flows(np.append(columns, shifts), move)
