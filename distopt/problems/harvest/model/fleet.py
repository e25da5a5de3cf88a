"""The limits on shifts and loads, and the time that a route takes."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.harvest.instance import Fleet, Forest
from distopt.problems.harvest.model.rows import add_where, rows_where
from distopt.solvers.model import Model


@dataclass(frozen=True)
class FleetRows:
    shifts: Ints  # by offer
    loads: Ints  # by site and period; NONE where there is no limit


def add_fleet(model: Model, forest: Forest) -> FleetRows:
    """(25)-(28). Every shift counts as idle, until a column that drives it takes that cost back."""
    fleet, limit = (
        forest.fleet,
        np.repeat(np.floor(forest.load_limit + 1e-6)[:, None], forest.periods, axis=1),
    )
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


def route_minutes(fleet: Fleet, offer: Ints, lanes: Ints) -> Floats:
    """`lanes` is by route and position, with NONE after the last."""
    place, minutes = fleet.base[offer], np.zeros(len(offer))
    for lane in lanes.T:
        leg = fleet.empty_minutes[place, fleet.origin[lane]] + fleet.lane_minutes[lane]
        minutes, place = (
            minutes + np.where(lane >= 0, leg, 0),
            np.where(lane >= 0, fleet.destination[lane], place),
        )
    return minutes + fleet.empty_minutes[place, fleet.base[offer]]
