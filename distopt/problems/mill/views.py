"""What the report shows of a mill's plan."""

import numpy as np
import pyarrow as pa

from distopt.core.types import Floats, Tables
from distopt.core.views import Bar, Curves, Listing, Panel, Timeline, View
from distopt.problems.mill.check import Replay, replay
from distopt.problems.mill.instance import Mill

TANK_TITLES = ("Virgin pulp (t)", "Recycled pulp (t)", "Weak liquor (m³)", "Strong liquor (m³)")
AXIS = "Hours from the start"


def views(mill: Mill, plan: Tables) -> list[View]:
    played = replay(mill, plan)
    times = np.cumsum([0.0, *(step.row["hours"] for step in played.steps)])
    campaigns = _campaigns(mill, played, times)
    return [
        _schedule(mill, campaigns),
        _tanks(mill, played, times),
        Listing("Campaigns", "A campaign starts with the changeover to its grade.", campaigns),
        _orders(mill, played),
    ]


def _campaigns(mill: Mill, played: Replay, times: Floats) -> pa.Table:
    rows: list[dict[str, object]] = []
    for machine, name in enumerate(mill.machines):
        grades = np.array([step.runs[machine][0] for step in played.steps], dtype=int)
        made = np.cumsum([0.0, *(step.runs[machine][1] for step in played.steps)])
        starts = np.flatnonzero(np.diff(grades, prepend=-1))
        old = mill.initial_grade[machine]
        for first, end in zip(starts, [*starts[1:], len(grades)], strict=False):
            change = machine, old, grades[first]
            rows.append(
                {
                    "machine": name,
                    "grade": mill.grades[grades[first]],
                    "period": played.steps[first].row["period"],
                    "start_hour": times[first],
                    "end_hour": times[end],
                    "tons": made[end] - made[first],
                    "changeover_hours": mill.changeover_hours[change],
                    "changeover_cost": mill.changeover_cost[change],
                }
            )
            old = grades[first]
    return pa.Table.from_pylist(rows)


def _schedule(mill: Mill, campaigns: pa.Table) -> Timeline:
    bars = []
    for row in campaigns.to_pylist():
        running = row["start_hour"] + row["changeover_hours"]
        bars.append(Bar(row["machine"], running, row["end_hour"], row["grade"]))
        if row["changeover_hours"]:
            bars.append(Bar(row["machine"], row["start_hour"], running))
    note = "The grade on each machine. Changeovers are black."
    return Timeline("Schedule", note, AXIS, mill.machines, mill.grades, bars)


def _tanks(mill: Mill, played: Replay, times: Floats) -> Curves:
    levels = np.vstack([mill.tank_opening, played.tank_levels]).T
    limits = zip(mill.tank_minimum, mill.tank_maximum, strict=True)
    panels = [
        Panel(title, times, {"level": level}, limit)
        for title, level, limit in zip(TANK_TITLES, levels, limits, strict=True)
    ]
    rpm = [step.row["digester_rpm"] for step in played.steps] or [mill.rpm[mill.initial_speed]]
    speeds = {"speed": [*rpm, rpm[-1]][: len(times)]}
    panels.append(Panel("Digester (rpm)", times, speeds, mill.rpm[[0, -1]].tolist(), steps=True))
    return Curves("Tank levels and digester speed", "Dashed lines are the limits.", AXIS, panels)


def _orders(mill: Mill, played: Replay) -> Listing:
    late = (-played.net_stock).clip(0).round(6)
    table = pa.table(
        {
            "grade": mill.grades,
            "demand_t": mill.demand.sum(axis=1),
            "made_t": played.made.sum(axis=1),
            "periods_late": (late > 1e-3).sum(axis=1),
            "largest_backlog_t": late.max(axis=1),
            "closing_backlog_t": late[:, -1],
            "closing_stock_t": played.net_stock[:, -1].clip(0),
        }
    )
    return Listing("Orders by grade", "Stock and backlog count at the end of each period.", table)
