"""Wood from the roadside to the mills, (26)-(29)."""

from collections import defaultdict
from typing import Any

from distopt.core.types import Tables
from distopt.core.verdict import Verdict, exceeds
from distopt.problems.bucking.check.cutting import Pile
from distopt.problems.bucking.check.names import rows_by
from distopt.problems.bucking.instance import Forest

Item = tuple[str, str, str]  # mill, species and log type
Load = tuple[Pile, Item, float]


def follow_wood(
    forest: Forest,
    plan: Tables,
    made: dict[Pile, float],
    shares: dict[tuple[str, int], float],
    verdict: Verdict,
) -> dict[tuple[Item, int], float]:
    """Gives the shortage of each item in each period."""
    routes = rows_by(forest.tables, "routes", "site", "mill")
    items = rows_by(forest.tables, "mill_products", "mill", "species", "log_type")
    loads: dict[int, list[Load]] = defaultdict(list)
    transport = 0.0
    for site, mill, species, log_type, period, volume in zip(
        *plan["shipments"].to_pydict().values(), strict=True
    ):
        item = mill, species, log_type
        loads[period].append(((site, species, log_type), item, volume))
        transport += volume * routes[site, mill]["cost_per_m3"] * items[item]["haul_factor"]
    verdict.costs["transport"] = transport
    _check_roadside(forest, made, shares, loads, verdict)
    return _check_mills(forest, items, loads, verdict)


def _check_roadside(
    forest: Forest,
    made: dict[Pile, float],
    shares: dict[tuple[str, int], float],
    loads: dict[int, list[Load]],
    verdict: Verdict,
) -> None:
    piles = rows_by(forest.tables, "forest_stock", "site", "species", "log_type")
    came = defaultdict(float, {pile: row["volume_m3"] for pile, row in piles.items()})
    went: dict[Pile, float] = defaultdict(float)
    cost = stock = 0.0
    for period, rate in enumerate(forest.roadside_cost.tolist(), 1):
        for pile, volume in made.items():
            came[pile] += volume * shares.get((pile[0], period), 0.0)
        for pile, _, volume in loads[period]:
            went[pile] += volume
        for pile in dict.fromkeys(load[0] for load in loads[period]):
            if exceeds(went[pile], came[pile]):
                verdict.violations.append(
                    f"Site {pile[0]}, {pile[1]} {pile[2]}: {went[pile]:,.3f} m3 is shipped by "
                    f"period {period}, but only {came[pile]:,.3f} has come to the roadside."
                )
        hauled, limit = sum(load[2] for load in loads[period]), forest.haul_limit[period - 1]
        if exceeds(hauled, limit):
            verdict.violations.append(
                f"Period {period}: {hauled:,.3f} m3 is hauled, over the {limit:,g} allowed."
            )
        stock = sum(came.values()) - sum(went.values())
        cost += rate * stock
    verdict.costs["forest_stock"] = cost
    verdict.indicators["closing_forest_stock_m3"] = float(stock)


def _check_mills(
    forest: Forest,
    items: dict[Item, dict[str, Any]],
    loads: dict[int, list[Load]],
    verdict: Verdict,
) -> dict[tuple[Item, int], float]:
    demand = rows_by(forest.tables, "demand", "mill", "species", "log_type", "period")
    mills = rows_by(forest.tables, "mills", "mill")
    yard = {item: row["opening_stock_m3"] for item, row in items.items()}
    short, cost = {}, 0.0
    for period, rate in enumerate(forest.yard_cost.tolist(), 1):
        for _, item, volume in loads[period]:
            yard[item] += volume
        held: dict[str, float] = defaultdict(float)
        for item in yard:
            left = yard[item] - demand.get((*item, period), {}).get("volume_m3", 0.0)
            yard[item], short[item, period] = max(left, 0.0), max(-left, 0.0)
            held[item[0]] += yard[item]
        for mill, volume in held.items():
            limit = mills[mill]["yard_capacity_m3"]
            if limit is not None and exceeds(volume, limit):
                verdict.violations.append(
                    f"Mill {mill}, period {period}: its yard holds {volume:,.3f} m3, "
                    f"over the {limit:,g} allowed."
                )
        cost += rate * sum(held.values())
    verdict.costs["mill_stock"] = cost
    lost = (volume * items[item]["shortage_cost_per_m3"] for (item, _), volume in short.items())
    verdict.costs["shortage"] = float(sum(lost))
    verdict.indicators["shortage_m3"] = float(sum(short.values()))
    return short
