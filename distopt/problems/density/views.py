"""What the report shows of a yard's plan."""

from typing import Any

import numpy as np
import pyarrow as pa

from distopt.core.types import Tables
from distopt.core.views import Bar, Curves, Listing, Panel, Timeline, View
from distopt.problems.density.check import Load, Slot, read_loads
from distopt.problems.density.instance import Yard
from distopt.problems.listings import Row, by_period

MOST_AREAS_SHOWN = 10


def views(yard: Yard, plan: Tables) -> list[View]:
    in_order = sorted(read_loads(yard, plan, []).items(), key=lambda item: item[0][::-1])
    loads = {slot: load for slot, load in in_order if load.areas}
    if not loads:
        return []
    cookers = sorted({cooker for cooker, _ in loads})
    bars = [
        Bar(
            cooker,
            period - 0.5,
            period + 0.5,
            load.level or "",
            details=_details(cooker, period, load),
        )
        for (cooker, period), load in loads.items()
    ]
    periods = range(1, max(period for _, period in loads) + 1)
    levels: dict[Row, list[str | None]] = {
        (cooker,): [loads.get((cooker, period), Load()).level for period in periods]
        for cooker in cookers
    }
    rows = [_row(slot, load) for slot, load in loads.items()]
    return [
        Timeline(
            "Levels",
            "A gap is a cooker that is down. Point at a bar for its areas.",
            "Period",
            cookers,
            yard.levels,
            bars,
        ),
        Curves(
            "Density against level",
            "Each dot is an area in the cooker and period that it feeds, in kg/m³.",
            "Period",
            [_panel(cooker, loads) for cooker in cookers],
        ),
        _dearest(yard, loads),
        by_period("Levels by period", "Each cooker's level.", ("cooker",), levels),
        Listing("Loads", "Which areas feed which cooker, and when.", pa.Table.from_pylist(rows), 2),
    ]


def _details(cooker: str, period: int, load: Load) -> str:
    return (
        f"{cooker}, period {period}: level {load.level}, {load.target:g} kg/m³\n"
        f"Mean density {load.mean:.1f} kg/m³, from {', '.join(load.areas)}"
    )


def _dearest(yard: Yard, loads: dict[Slot, Load]) -> Listing:
    areas = {row["area"]: row for row in yard.tables["areas"].to_pylist()}
    rows: list[dict[str, Any]] = [
        {"area": name, "cooker": cooker, "period": period, "density_kg_m3": density}
        | {"level_kg_m3": load.target, "cost": (density - load.target) ** 2}
        | {"open_in": f"{areas[name]['first_period']}-{areas[name]['last_period']}"}
        | {"use_by": areas[name]["use_by"]}
        for (cooker, period), load in loads.items()
        for name, density in load.areas.items()
    ]
    rows.sort(key=lambda row: -row["cost"])
    note = "The areas that cost most, with their windows. All demand is met, so nothing is short."
    return Listing("What binds", note, pa.Table.from_pylist(rows[:MOST_AREAS_SHOWN]))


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
