"""What the report shows of a forest's plan."""

import itertools
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pyarrow as pa

from distopt.core.types import Bools, Floats, Tables
from distopt.core.verdict import Verdict
from distopt.core.views import Bar, Curves, Listing, Panel, Timeline, View
from distopt.problems.bucking.check.cutting import check_lists, check_runs
from distopt.problems.bucking.check.wood import follow_wood
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.plan import harvest_of
from distopt.problems.listings import Row, binding, by_period, reaches, shortages

ITEM = "mill", "species", "log_type"


def views(forest: Forest, plan: Tables) -> list[View]:
    made, shares = check_lists(forest, plan, Verdict()), check_runs(forest, plan, Verdict())
    product = {name: p for p, name in enumerate(forest.products)}
    supply, demand, short = np.zeros((3, len(product), forest.periods))
    for (site, *name), volume in made.items():
        own = [shares.get((site, period + 1), 0) for period in range(forest.periods)]
        supply[product[name[0], name[1]]] += volume * np.array(own)
    np.add.at(demand, forest.items.product, forest.items.demand)
    lacking: dict[Row, Floats] = defaultdict(lambda: np.zeros(forest.periods))
    for (item, period), volume in follow_wood(forest, plan, made, shares, Verdict()).items():
        short[product[item[1:]], period - 1] += volume
        lacking[item][period - 1] = volume
    panels = [
        _by_period(" ".join(name), {"cut": supply[p], "demand": demand[p], "short": short[p]})
        for name, p in product.items()
        if supply[p].any() or demand[p].any()
    ]
    totals = {"cut_m3": supply, "demand_m3": demand, "shortage_m3": short}
    balance = {"species": [name[0] for name in product], "log_type": [name[1] for name in product]}
    cut, delivered = harvest_of(forest, plan, "volume_m3"), _delivered(forest, plan)
    in_order = sorted(np.flatnonzero(cut.any(axis=1)), key=lambda site: (cut[site] > 0).argmax())
    cutting: dict[Row, Floats] = {(forest.sites.names[site],): cut[site] for site in in_order}
    deliveries: dict[Row, Floats] = dict(zip(forest.items.names, delivered, strict=True))
    yards = _yards(forest, delivered, lacking)
    return [
        _runs(forest, plan),
        _yard_curves(forest, yards),
        Curves("Cutting and hauling", "In m³.", "Period", _limits(forest, cut, delivered)),
        Curves("Supply against demand", "In m³, over all mills.", "Period", panels, columns=3),
        shortages("Demand that is not met in its period.", ITEM, "m3", lacking),
        binding(_limits_reached(forest, cut, delivered, yards)),
        by_period("Cutting by period", "m³ cut in each period.", ("site",), cutting),
        by_period("Deliveries by period", "m³ hauled in each period.", ITEM, deliveries),
        Listing("Lists", "The priority list of each stand.", _lists(forest, plan), 2),
        Listing(
            "Products",
            "The year's totals.",
            pa.table(balance | {name: volume.sum(axis=1) for name, volume in totals.items()}),
            2,
        ),
    ]


def _delivered(forest: Forest, plan: Tables) -> Floats:
    """By item and period."""
    item, delivered = {n: i for i, n in enumerate(forest.items.names)}, 0 * forest.items.demand
    for _, *name, period, volume in zip(*plan["shipments"].to_pydict().values(), strict=True):
        delivered[item[tuple(name)], period - 1] += volume
    return delivered


def _yards(forest: Forest, delivered: Floats, lacking: dict[Row, Floats]) -> dict[str, Floats]:
    """Each mill's stock at the end of each period."""
    items, mills = forest.items, forest.tables["mills"]["mill"].to_pylist()
    yards = {mill: np.zeros(forest.periods) for mill in mills}
    for i, name in enumerate(items.names):
        yards[name[0]] += (
            items.opening[i] + (delivered[i] + lacking[name] - items.demand[i]).cumsum()
        )
    return yards


def _yard_curves(forest: Forest, yards: dict[str, Floats]) -> Curves:
    panels = [
        replace(_by_period(mill, {"stock": stock.round(3)}), limits=[limit] * (limit < np.inf))
        for (mill, stock), limit in zip(yards.items(), forest.yard_limit.tolist(), strict=True)
    ]
    note = "m³ at the end of each period. Dashed lines are the limits."
    return Curves("Mill yards", note, "Period", panels, columns=min(len(panels), 3))


def _limits_reached(
    forest: Forest, cut: Floats, delivered: Floats, yards: dict[str, Floats]
) -> dict[str, Bools]:
    reached = {
        "Harvest capacity": reaches(cut.sum(axis=0), forest.harvest_limit),
        "Haul capacity": reaches(delivered.sum(axis=0), forest.haul_limit),
        "Active sites": reaches((cut > 0).sum(axis=0), forest.settings["max_active_sites"] or 0),
    }
    for (mill, stock), limit in zip(yards.items(), forest.yard_limit, strict=True):
        reached[f"Yard of {mill}"] = reaches(stock, limit)
    return reached


def _runs(forest: Forest, plan: Tables) -> Timeline:
    capacity, cut = (harvest_of(forest, plan, name) for name in ("capacity_m3", "volume_m3"))
    crews = forest.tables["categories"].sort_by("capacity_m3").to_pydict()
    order = sorted(np.flatnonzero(capacity.any(axis=1)), key=lambda b: (capacity[b] > 0).argmax())
    bars = []
    for site in order:
        edge = 0.5
        for size, periods in itertools.groupby(capacity[site]):
            start, edge = edge, edge + len(list(periods))
            crew = crews["category"][np.searchsorted(crews["capacity_m3"][:-1], size)]
            if size:
                name, first, last = forest.sites.names[site], int(start), int(edge)
                details = (
                    f"{name}, periods {first + 1}-{last}: {cut[site, first:last].sum():,.0f} m³ cut"
                )
                details += f"\nCapacity {size:,.0f} m³ a period, crew {crew}"
                bars.append(Bar(name, start, edge, crew, f"{size:,.0f}", details))
    note = "The number is the capacity in m³ a period, and the colour the least crew that has it."
    lanes = [forest.sites.names[site] for site in order]
    return Timeline("Runs and crews", note, "Period", lanes, crews["category"], bars)


def _limits(forest: Forest, cut: Floats, delivered: Floats) -> list[Panel]:
    return [
        _by_period(name, {"volume": volume, "limit": np.where(limit < np.inf, limit, np.nan)})
        for name, volume, limit in (
            ("Cut", cut.sum(axis=0), forest.harvest_limit),
            ("Hauled", delivered.sum(axis=0), forest.haul_limit),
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
