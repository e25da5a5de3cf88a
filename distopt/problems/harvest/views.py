"""What the report and the workbook show of a forest's plan."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np
import pyarrow as pa

from distopt.core.types import Tables
from distopt.core.views import Bar, Curves, Listing, Panel, Timeline, View
from distopt.problems.harvest.check import audited
from distopt.problems.harvest.check.audit import Audit
from distopt.problems.harvest.instance import SUBUNIT, Forest

Cells = dict[tuple[str, ...], dict[int, float]]  # by the row's labels, and by period


def views(forest: Forest, plan: Tables) -> list[View]:
    audit = audited(forest, plan)
    cut = _sums(audit.rows["harvest"], "volume_m3", "team", "subunit")
    flows = _sums(audit.rows["hauls"], "volume_m3", "origin", "destination")
    total = audit.stock.sum(axis=1)
    stocks: Cells = {
        (site,): dict(enumerate(own, 1))
        for site, own in zip(forest.sites, total, strict=True)
        if own.any()
    }
    return [
        *([_schedule(forest, cut)] if cut else []),
        _stocks(forest, audit),
        _deliveries(forest, audit),
        _by_period(forest, "Team volumes", "m³ cut in each period.", ("team", "subunit"), cut),
        _shifts(forest, audit),
        _by_period(forest, "Stocks by site", "m³ at the end of each period.", ("site",), stocks),
        _by_period(forest, "Flows", "m³ hauled in each period.", ("origin", "destination"), flows),
    ]


def _sums(rows: list[dict[str, Any]], column: str, *labels: str) -> Cells:
    cells: Cells = defaultdict(lambda: defaultdict(float))
    for row in rows:
        cells[tuple(row[label] for label in labels)][row["period"]] += row[column]
    return dict(sorted(cells.items(), key=lambda item: (item[0][0], min(item[1]), max(item[1]))))


def _by_period(
    forest: Forest, title: str, note: str, labels: tuple[str, ...], cells: Cells
) -> Listing:
    columns: dict[str, list[Any]] = {
        name: [key[i] for key in cells] for i, name in enumerate(labels)
    }
    for period in range(1, forest.periods + 1):
        columns[str(period)] = [round(own.get(period, 0)) or None for own in cells.values()]
    return Listing(title, note, pa.table(columns))


def _schedule(forest: Forest, cut: Cells) -> Timeline:
    bars = []
    used: Counter[tuple[str, int]] = Counter()
    for (team, subunit), volumes in cut.items():
        capacity, first, last = (
            forest.capacity[forest.teams.index(team)],
            min(volumes),
            max(volumes),
        )
        start = first - 0.5 + used[team, first]
        for period, volume in volumes.items():
            used[team, period] += volume / capacity[period - 1]
        bars.append(Bar(team, start, last - 0.5 + used[team, last], subunit))
    note = (
        "Each team's subunits. A bar ends where the team's capacity of that period is used up to."
    )
    return Timeline(
        "Harvest schedule", note, "Period", forest.teams, [bar.label for bar in bars], bars
    )


def _stocks(forest: Forest, audit: Audit) -> Curves:
    stock = np.column_stack([forest.opening.sum(axis=1), audit.stock.sum(axis=1)])
    periods, panels = np.arange(forest.periods + 1), []
    for site in np.flatnonzero(forest.kind < SUBUNIT):
        series = {
            "stock": stock[site],
            "minimum": np.append(np.nan, forest.min_stock[site].sum(axis=0)),
        }
        limits = [limit for limit in [forest.max_stock[site]] if limit < np.inf]
        panels.append(Panel(forest.sites[site], periods, series, limits))
    panels.append(
        Panel("At the roadside", periods, {"stock": stock[forest.kind == SUBUNIT].sum(axis=0)})
    )
    return Curves(
        "Stocks", "m³ at the end of each period. Dashed lines are the limits.", "Period", panels
    )


def _deliveries(forest: Forest, audit: Audit) -> Curves:
    kinds = audit.given("sites", "site")
    series: dict[str, Any] = defaultdict(lambda: np.zeros(forest.periods))
    for row in audit.rows["hauls"]:
        lane = f"{kinds[row['origin']]['kind']} to {kinds[row['destination']]['kind']}"
        series[lane][row["period"] - 1] += row["volume_m3"]
    series = {**dict(sorted(series.items())), "demand": forest.demand.sum(axis=(0, 1))}
    panel = Panel("m³", np.arange(1, forest.periods + 1), series)
    return Curves("Hauling", "By kind of lane, beside the mills' demand.", "Period", [panel])


def _shifts(forest: Forest, audit: Audit) -> Listing:
    offers = list(audit.given("schedule_periods", "schedule", "period").values())
    asked, driven = (_sums(rows, "shifts", "schedule") for rows in (offers, audit.rows["routes"]))
    cells: Cells = {}
    for schedule, own in asked.items():
        cells |= {(*schedule, "asked for"): own, (*schedule, "driven"): driven.get(schedule, {})}
    return _by_period(
        forest, "Shifts", "Each contractor's shifts in each period.", ("schedule", "shifts"), cells
    )
