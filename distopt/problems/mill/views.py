"""What the report shows of a mill's plan."""

from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from distopt.core.types import Floats, Tables
from distopt.core.views import Bar, Curves, Listing, Panel, Timeline, View
from distopt.problems.listings import NEAR, Row, binding, by_period, reaches, shortages
from distopt.problems.mill.check import Replay, replay
from distopt.problems.mill.instance import Mill

TANK_TITLES = ("Virgin pulp (t)", "Recycled pulp (t)", "Weak liquor (m³)", "Strong liquor (m³)")
AXIS, DIGESTER = "Hours from the start", "Digester (rpm)"


def views(mill: Mill, plan: Tables) -> list[View]:
    played = replay(mill, plan)
    times = np.cumsum([0.0, *(step.row["hours"] for step in played.steps)])
    campaigns = _campaigns(mill, played, times)
    stock: dict[Row, Floats] = {
        (g,): own for g, own in zip(mill.grades, played.net_stock, strict=True)
    }
    late, made = {grade: (-own).clip(0) for grade, own in stock.items()}, _made(mill, played)
    return [
        _schedule(mill, campaigns),
        _tanks(mill, played, times),
        shortages("Orders that are overdue at the end of a period.", ("grade",), "t", late),
        binding(_limits_reached(mill, played)),
        _orders(mill, played),
        by_period("Production by period", "Tons made in each period.", ("machine", "grade"), made),
        by_period(
            "Stock by period", "Tons at the period's end; below 0, overdue.", ("grade",), stock
        ),
        Listing("Campaigns", "A campaign starts with the changeover to its grade.", campaigns, 2),
    ]


def _made(mill: Mill, played: Replay) -> dict[Row, Floats]:
    made = np.zeros((*mill.rate.shape, mill.periods))
    for step in played.steps:
        for machine, (grade, tons) in step.runs.items():
            made[machine, grade, step.row["period"] - 1] += tons
    return {
        (mill.machines[m], mill.grades[g]): made[m, g] for m, g in np.argwhere(made.any(axis=2))
    }


def _limits_reached(mill: Mill, played: Replay) -> dict[str, Floats]:
    """Levels count at any moment of a period, and rates over all of it."""
    period = np.array([step.row["period"] - 1 for step in played.steps], dtype=int)

    def total(values: ArrayLike) -> Floats:
        return np.bincount(period, np.asarray(values, dtype=float), mill.periods).astype(float)

    def column(name: str) -> Floats:
        return np.array([step.row[name] for step in played.steps])

    reached = {"Sub-periods in a period": reaches(total(period >= 0), mill.max_subperiods)}
    tanks = TANK_TITLES, played.tank_levels.T, mill.tank_minimum, mill.tank_maximum
    ranges: list[Any] = [*zip(*tanks, strict=True)]
    ranges.append((DIGESTER, column("digester_rpm"), *mill.rpm[[0, -1]]))
    for title, level, low, high in ranges:
        for side, limit in (("minimum", low), ("maximum", high)) if high > low else ():
            reached[f"{title} at its {side}, {limit:,g}"] = total(abs(level - limit) <= NEAR * high)
    for name, flow, rate in (
        ("Recycling plant", "recycled_t", mill.recycled_max_rate),
        ("Evaporator", "evaporated_m3", mill.evaporator_rate),
        ("Boiler", "burned_m3", mill.burn_rate),
    ):
        reached[f"{name} at full rate"] = reaches(total(column(flow)), rate * mill.period_hours)
    return reached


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
        details = f"{row['grade']} on {row['machine']}: {row['tons']:,.1f} t\n"
        details += f"Hour {running:.1f} to {row['end_hour']:.1f}, from period {row['period']}"
        bars.append(Bar(row["machine"], running, row["end_hour"], row["grade"], details=details))
        if hours := row["changeover_hours"]:
            details = f"Change to {row['grade']}: {hours:.2f} h, cost {row['changeover_cost']:,.2f}"
            bars.append(Bar(row["machine"], row["start_hour"], running, details=details))
    note = "The grade on each machine. Changeovers are black. Point at a bar for its details."
    return Timeline(
        "Schedule", note, AXIS, mill.machines, mill.grades, bars, mill.period_edges.tolist()
    )


def _tanks(mill: Mill, played: Replay, times: Floats) -> Curves:
    levels = np.vstack([mill.tank_opening, played.tank_levels]).T
    limits = zip(mill.tank_minimum, mill.tank_maximum, strict=True)
    panels = [
        Panel(title, times, {"level": level}, limit)
        for title, level, limit in zip(TANK_TITLES, levels, limits, strict=True)
    ]
    rpm = [step.row["digester_rpm"] for step in played.steps] or [mill.rpm[mill.initial_speed]]
    speeds = {"speed": [*rpm, rpm[-1]][: len(times)]}
    panels.append(Panel(DIGESTER, times, speeds, mill.rpm[[0, -1]].tolist(), steps=True))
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
