"""The limits on shifts and loads, and the time that a route takes."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.harvest.instance import NONE, Fleet, Forest
from distopt.problems.harvest.model.rows import add_where, rows_where
from distopt.solvers.model import Model


@dataclass(frozen=True)
class FleetRows:
    shifts: Ints  # by offer
    loads: Ints  # by site and period; NONE where there is no limit


def add_fleet(model: Model, forest: Forest) -> FleetRows:
    """(25)-(28). Every shift counts as idle, until a column that drives it takes that cost back."""
    fleet = forest.fleet
    limit = np.repeat(np.floor(forest.load_limit + 1e-6)[:, None], forest.periods, axis=1)
    model.offset += float(fleet.idle_cost @ fleet.shifts)
    shifts = model.constraints(len(fleet.shifts), upper=fleet.shifts)
    return FleetRows(shifts, rows_where(model, limit < np.inf, -np.inf, limit))


def add_loads(
    model: Model,
    forest: Forest,
    rows: FleetRows,
    lane: Ints,
    period: Ints,
    columns: Ints,
    loads: Floats | float = 1.0,
) -> None:
    for ends in (forest.fleet.origin, forest.fleet.destination):
        add_where(model, rows.loads[ends[lane], period], columns, loads)


def open_lanes(forest: Forest, offer: int) -> Ints:
    """Those that the offer may drive."""
    fleet = forest.fleet
    is_open = forest.can_haul[:, fleet.period[offer]] & fleet.payload[offer].any()
    return np.flatnonzero(is_open[fleet.origin] & is_open[fleet.destination])


def route_minutes(fleet: Fleet, offer: Ints, lanes: Ints) -> Floats:
    """`lanes` is by route and position, with NONE after the last."""
    base, driven = fleet.base[offer], lanes != NONE
    places = np.column_stack([base, fleet.destination[lanes]])
    legs = fleet.empty_minutes[places[:, :-1], fleet.origin[lanes]] + fleet.lane_minutes[lanes]
    last = places[np.arange(len(base)), driven.sum(axis=1)]
    return legs.sum(axis=1, where=driven) + fleet.empty_minutes[last, base]
