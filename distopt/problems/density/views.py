"""What the report shows of a yard's plan."""

from typing import Any

import numpy as np
import pyarrow as pa

from distopt.core.types import Tables
from distopt.core.views import Bar, Curves, Listing, Panel, Timeline, View
from distopt.problems.density.check import Load, Slot, read_loads
from distopt.problems.density.instance import Yard


def views(yard: Yard, plan: Tables) -> list[View]:
    by_period = sorted(read_loads(yard, plan, []).items(), key=lambda item: item[0][::-1])
    loads = {slot: load for slot, load in by_period if load.areas}
    if not loads:
        return []
    cookers = sorted({cooker for cooker, _ in loads})
    bars = [
        Bar(c, period - 0.5, period + 0.5, load.level or "") for (c, period), load in loads.items()
    ]
    rows = [_row(slot, load) for slot, load in loads.items()]
    return [
        Timeline("Levels", "A gap is a cooker that is down.", "Period", cookers, yard.levels, bars),
        Curves(
            "Density against level",
            "Each dot is an area in the cooker and period that it feeds, in kg/m³.",
            "Period",
            [_panel(cooker, loads) for cooker in cookers],
        ),
        Listing("Loads", "Which areas feed which cooker, and when.", pa.Table.from_pylist(rows)),
    ]


def _panel(cooker: str, loads: dict[Slot, Load]) -> Panel:
    own = {period: load for (name, period), load in loads.items() if name == cooker}
    # Each level is a dash over its period.
    edges = [period + side for period in own for side in (-0.5, 0.5, 0.5)]
    level = [value for load in own.values() for value in (load.target, load.target, np.nan)]
    dots = [(period, density) for period, load in own.items() for density in load.areas.values()]
    return Panel(cooker, edges, {"level": level}, dots=dots)


def _row(slot: Slot, load: Load) -> dict[str, Any]:
    return {
        "period": slot[1],
        "cooker": slot[0],
        "level": load.level,
        "level_kg_m3": load.target,
        "mean_kg_m3": load.mean,
        "deviation": float(load.spread(load.target)),
        "areas": ", ".join(load.areas),
    }
