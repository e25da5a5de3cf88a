"""What the report and the workbook show of a forest's plan."""

from collections import Counter, defaultdict
from typing import Any

import numpy as np

from distopt.core.types import Floats, Tables
from distopt.core.views import Bar, Curves, Listing, Panel, Timeline, View
from distopt.problems.harvest.check import audited
from distopt.problems.harvest.check.audit import Audit
from distopt.problems.harvest.instance import SUBUNIT, Forest
from distopt.problems.listings import binding, by_period, reaches, shortages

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
        _shortages(forest, audit),
        binding(_limits_reached(forest, audit)),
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
    return by_period(title, note, labels, {row: _spread(forest, own) for row, own in cells.items()})


def _spread(forest: Forest, cells: dict[int, float]) -> Floats:
    return np.array([cells.get(period, 0) for period in range(1, forest.periods + 1)], dtype=float)


def _shortages(forest: Forest, audit: Audit) -> Listing:
    used = _sums(audit.rows["consumption"], "volume_m3", "mill", "assortment")
    lacking: dict[tuple[str, ...], Floats] = {}
    for site, assortment in np.argwhere((forest.demand + forest.min_stock).any(axis=2)):
        names = forest.sites[site], forest.assortments[assortment]
        stock = audit.stock[site, forest.assortment_of == assortment].sum(axis=0)
        unmet = forest.demand[site, assortment] - _spread(forest, used.get(names, {}))
        lacking[*names, "demand"] = unmet.clip(0)
        lacking[*names, "minimum stock"] = (forest.min_stock[site, assortment] - stock).clip(0)
    note = "Demand that is not met, and stock below its minimum."
    return shortages(note, ("site", "assortment", "short_of"), "m3", lacking)


def _limits_reached(forest: Forest, audit: Audit) -> dict[str, Any]:
    reached, routes = {}, audit.rows["routes"]
    for (team,), cut in _sums(audit.rows["harvest"], "volume_m3", "team").items():
        capacity = forest.capacity[forest.teams.index(team)]
        reached[f"Capacity of {team}"] = reaches(_spread(forest, cut), capacity)
    offers = list(audit.given("schedule_periods", "schedule", "period").values())
    asked = _sums(offers, "shifts", "schedule")
    for row, driven in _sums(routes, "shifts", "schedule").items():
        shifts = _spread(forest, driven), _spread(forest, asked.get(row, {}))
        reached[f"Shifts of {row[0]}"] = reaches(*shifts)
    loads, by_name = np.zeros(forest.can_haul.shape), {route["route"]: route for route in routes}
    for leg in audit.rows["legs"]:
        route = by_name[leg["route"]]
        ends = [audit.site[leg["origin"]], audit.site[leg["destination"]]]
        loads[ends, route["period"] - 1] += route["shifts"]
    for site, name in enumerate(forest.sites):
        reached[f"Loads at {name}"] = reaches(loads[site], forest.load_limit[site])
        reached[f"Stock at {name}"] = reaches(audit.stock[site].sum(axis=0), forest.max_stock[site])
    return reached


def _schedule(forest: Forest, cut: Cells) -> Timeline:
    bars = []
    used: Counter[tuple[str, int]] = Counter()
    for (team, subunit), volumes in cut.items():
        capacity = forest.capacity[forest.teams.index(team)]
        first = min(volumes)
        last = max(volumes)
        start = first - 0.5 + used[team, first]
        for period, volume in volumes.items():
            used[team, period] += volume / capacity[period - 1]
        details = f"{team} cuts {sum(volumes.values()):,.0f} m³ in {subunit}"
        details += "".join(
            f"\nPeriod {period}: {m3:,.0f} m³" for period, m3 in sorted(volumes.items())
        )
        bars.append(Bar(team, start, last - 0.5 + used[team, last], subunit, details=details))
    note = (
        "Each team's subunits; a gap is capacity that is not used. Point at a bar for its volumes."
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
