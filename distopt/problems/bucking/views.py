"""What the report shows of a forest's plan."""

import itertools
from collections import defaultdict

import numpy as np
import pyarrow as pa

from distopt.core.types import Floats, Tables
from distopt.core.verdict import Verdict
from distopt.core.views import Bar, Curves, Listing, Panel, Timeline, View
from distopt.problems.bucking.check.cutting import check_lists, check_runs
from distopt.problems.bucking.check.wood import follow_wood
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.plan import harvest_of


def views(forest: Forest, plan: Tables) -> list[View]:
    made, shares = check_lists(forest, plan, Verdict()), check_runs(forest, plan, Verdict())
    product = {name: p for p, name in enumerate(forest.products)}
    supply, demand, short = np.zeros((3, len(product), forest.periods))
    for (site, *name), volume in made.items():
        by_period = [shares.get((site, period + 1), 0) for period in range(forest.periods)]
        supply[product[name[0], name[1]]] += volume * np.array(by_period)
    np.add.at(demand, forest.items.product, forest.items.demand)
    for (item, period), volume in follow_wood(forest, plan, made, shares, Verdict()).items():
        short[product[item[1:]], period - 1] += volume
    panels = [
        _by_period(" ".join(name), {"cut": supply[p], "demand": demand[p], "short": short[p]})
        for name, p in product.items()
        if supply[p].any() or demand[p].any()
    ]
    totals = {"cut_m3": supply, "demand_m3": demand, "shortage_m3": short}
    balance = {"species": [name[0] for name in product], "log_type": [name[1] for name in product]}
    return [
        _runs(forest, plan),
        Curves("Cutting and hauling", "In m³.", "Period", _limits(forest, plan)),
        Curves("Supply against demand", "In m³, over all mills.", "Period", panels, columns=3),
        Listing("Lists", "The priority list of each stand.", _lists(forest, plan)),
        Listing(
            "Products",
            "The year's totals.",
            pa.table(balance | {name: volume.sum(axis=1) for name, volume in totals.items()}),
        ),
    ]


def _runs(forest: Forest, plan: Tables) -> Timeline:
    capacity = harvest_of(forest, plan, "capacity_m3")
    crews = forest.tables["categories"].sort_by("capacity_m3").to_pydict()
    order = sorted(np.flatnonzero(capacity.any(axis=1)), key=lambda b: (capacity[b] > 0).argmax())
    bars = []
    for site in order:
        edge = 0.5
        for size, periods in itertools.groupby(capacity[site]):
            start, edge = edge, edge + len(list(periods))
            crew = crews["category"][np.searchsorted(crews["capacity_m3"][:-1], size)]
            if size:
                bars.append(Bar(forest.sites.names[site], start, edge, crew, f"{size:,.0f}"))
    note = "The number is the capacity in m³ a period, and the colour the least crew that has it."
    lanes = [forest.sites.names[site] for site in order]
    return Timeline("Runs and crews", note, "Period", lanes, crews["category"], bars)


def _limits(forest: Forest, plan: Tables) -> list[Panel]:
    shipments = plan["shipments"].to_pydict()
    period = np.array(shipments["period"], dtype=np.int64) - 1
    hauled = np.bincount(period, shipments["volume_m3"], forest.periods).astype(float)
    return [
        _by_period(name, {"volume": volume, "limit": np.where(limit < np.inf, limit, np.nan)})
        for name, volume, limit in (
            ("Cut", harvest_of(forest, plan, "volume_m3").sum(axis=0), forest.harvest_limit),
            ("Hauled", hauled, forest.haul_limit),
        )
    ]


def _by_period(name: str, series: dict[str, Floats]) -> Panel:
    closed = {label: np.append(values, values[-1]) for label, values in series.items()}
    return Panel(name, np.arange(len(next(iter(closed.values())))) + 0.5, closed, steps=True)


def _lists(forest: Forest, plan: Tables) -> pa.Table:
    rows = defaultdict(list)
    for site, species, name in zip(*plan["bucking"].to_pydict().values(), strict=True):
        logs = forest.all_yields[site, species, name]
        cells = {"site": site, "species": species, "priority_list": name}
        cells |= {"yield_m3": sum(logs.values())}
        cells |= {"logs": ", ".join(f"{log} {m3:.0f}" for log, m3 in logs.items() if m3)}
        for column, cell in cells.items():
            rows[column].append(cell)
    return pa.table(rows)
