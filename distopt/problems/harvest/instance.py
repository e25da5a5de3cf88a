"""A forest as arrays. Everything is counted from 0."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from distopt.core.types import Bools, Floats, Ints
from distopt.problems.harvest.schema import KINDS
from distopt.problems.stability import Stability
from distopt.tables.arrays import dense
from distopt.tables.schema import Dataset

MILL, PIT, SUBUNIT, BASE = range(len(KINDS))
NONE = -1


@dataclass(frozen=True, eq=False)
class Fleet:
    """An offer is a schedule in a period in which it has shifts. A lane may be driven loaded."""

    schedules: tuple[str, ...]
    # by offer; payloads also by product
    schedule: Ints
    period: Ints
    shifts: Floats
    base: Ints
    min_minutes: Floats
    max_minutes: Floats
    cost_per_minute: Floats
    idle_cost: Floats
    payload: Floats
    # by lane; the minutes include loading and unloading
    origin: Ints
    destination: Ints
    lane_minutes: Floats
    empty_minutes: Floats  # from site to site; infinite where there is no way


@dataclass(frozen=True, eq=False)
class Forest:
    dataset: Dataset
    periods: int
    mid_period_moves: bool
    sites: tuple[str, ...]
    assortments: tuple[str, ...]
    products: tuple[tuple[str, str], ...]
    teams: tuple[str, ...]
    assortment_of: Ints  # by product
    # by site
    kind: Ints
    unit: Ints
    deadline: Floats  # the last period in which its job may end; infinite if it needs none
    max_stock: Floats
    load_limit: Floats
    stale_cost: Floats
    # by site and period
    holding_cost: Floats
    can_harvest: Bools
    can_haul: Bools
    standing: Floats  # by site and assortment
    opening: Floats  # by site and product
    ageing: Floats  # the part of it that goes stale unless it is shipped
    # by site, assortment and period
    demand: Floats
    min_stock: Floats
    shortage_cost: Floats
    low_stock_cost: Floats
    # by team; capacity also by period
    shortfall_cost: Floats
    current: Ints
    capacity: Floats
    fleet: Fleet
    full_pace: bool  # whether the jobs under way are past their first period
    stability: Stability | None = None  # in a replan

    @property
    def must_cut(self) -> Bools:
        return np.isfinite(self.deadline) | np.isin(np.arange(len(self.sites)), self.current)


def build_forest(dataset: Dataset) -> Forest:
    tables, settings = dataset.tables, dataset.settings
    sites, teams = (tuple(tables[f"{name}s"][name].to_pylist()) for name in ("site", "team"))
    products = tuple(
        sorted({(r["assortment"], r["length"]) for r in tables["payloads"].to_pylist()})
    )
    assortments = tuple(sorted({assortment for assortment, _ in products}))
    periods, rows = range(1, settings["periods"] + 1), tables["sites"].to_pylist()

    def of_site(column: str, default: float = np.inf) -> Floats:
        return dense(tables["sites"], column, default, site=sites)

    def is_open(column: str) -> Bools:
        seasons = tables["site_periods"]
        seasons = seasons.append_column("open", pc.equal(seasons[column], "yes"))
        return dense(seasons, "open", 1, site=sites, period=periods) > 0

    def of_demand(column: str) -> Floats:
        axes: dict[str, Any] = {"site": sites, "assortment": assortments, "period": periods}
        return dense(tables["demand"], column, settings.get(column, 0), **axes)

    kind = np.array([KINDS.index(row["kind"]) for row in rows])
    usual = of_site("holding_cost_per_m3")[:, None]
    current = tables["teams"]["current_subunit"].to_pylist()
    opening, ageing = (
        _by_product(stocks, "volume_m3", "site", sites, products)
        for stocks in (tables["stocks"], dataset.carried.get("ageing", tables["stocks"]))
    )
    return Forest(
        dataset=dataset,
        periods=len(periods),
        mid_period_moves=settings["mid_period_moves"] == "yes",
        sites=sites,
        assortments=assortments,
        products=products,
        teams=teams,
        assortment_of=np.array([assortments.index(assortment) for assortment, _ in products]),
        kind=kind,
        unit=np.unique([row["unit"] or row["site"] for row in rows], return_inverse=True)[1],
        deadline=of_site("clear_by_period") - 1,
        max_stock=of_site("max_stock_m3"),
        load_limit=of_site("loads_per_period"),
        stale_cost=of_site("stale_cost_per_m3", settings["stale_cost_per_m3"]) * (kind != MILL),
        holding_cost=dense(
            tables["site_periods"], "holding_cost_per_m3", usual, site=sites, period=periods
        ),
        can_harvest=is_open("can_harvest"),
        can_haul=is_open("can_haul"),
        standing=dense(tables["standing"], "volume_m3", subunit=sites, assortment=assortments),
        opening=opening,
        ageing=np.minimum(ageing, opening),
        demand=of_demand("demand_m3"),
        min_stock=of_demand("min_stock_m3"),
        shortage_cost=of_demand("shortage_cost_per_m3"),
        low_stock_cost=of_demand("low_stock_cost_per_m3"),
        shortfall_cost=dense(tables["teams"], "shortfall_cost_per_m3", team=teams),
        current=np.array([sites.index(name) if name else NONE for name in current], dtype=np.int64),
        capacity=dense(tables["team_periods"], "capacity_m3", team=teams, period=periods),
        fleet=_build_fleet(dataset, sites, kind, products),
        full_pace=dataset.carried.get("full_pace", False),
    )


def _by_product(
    table: pa.Table,
    column: str,
    key: str,
    labels: tuple[str, ...],
    products: tuple[tuple[str, str], ...],
) -> Floats:
    array = np.zeros((len(labels), len(products)))
    for row in table.to_pylist():
        if row[key] in labels:
            array[labels.index(row[key]), products.index((row["assortment"], row["length"]))] = row[
                column
            ]
    return array


def _build_fleet(
    dataset: Dataset, sites: tuple[str, ...], kind: Ints, products: tuple[tuple[str, str], ...]
) -> Fleet:
    tables = dataset.tables
    schedules = tuple(tables["schedules"]["schedule"].to_pylist())
    offers = [row for row in tables["schedule_periods"].to_pylist() if row["shifts"]]
    schedule = np.array([schedules.index(row["schedule"]) for row in offers], dtype=np.int64)
    trucks, bases = (tables["schedules"][column].to_pylist() for column in ("truck", "base"))
    payloads = _by_product(tables["payloads"], "payload_m3", "truck", tuple(trucks), products)

    def of_offer(column: str) -> Floats:
        return dense(tables["schedules"], column, schedule=schedules)[schedule]

    loaded, empty = (
        dense(tables["travel"], column, np.inf, origin=sites, destination=sites)
        for column in ("loaded_minutes", "empty_minutes")
    )
    np.fill_diagonal(empty, 0)
    # The kinds are so ordered that wood always goes to a lower one.
    origin, destination = np.nonzero(
        np.isfinite(loaded) & (kind < kind[:, None]) & (kind != BASE)[:, None]
    )
    load, unload = (
        dense(tables["sites"], f"{verb}_minutes", site=sites) for verb in ("load", "unload")
    )
    base = [row["base"] or bases[own] for row, own in zip(offers, schedule, strict=True)]
    return Fleet(
        schedules=schedules,
        schedule=schedule,
        period=np.array([row["period"] - 1 for row in offers], dtype=np.int64),
        shifts=np.array([row["shifts"] for row in offers], dtype=float),
        base=np.array([sites.index(name) for name in base], dtype=np.int64),
        min_minutes=60 * of_offer("min_hours"),
        max_minutes=60 * of_offer("max_hours"),
        cost_per_minute=of_offer("cost_per_hour") / 60,
        idle_cost=of_offer("idle_cost_per_shift"),
        payload=payloads[[trucks.index(trucks[own]) for own in schedule]],
        origin=origin,
        destination=destination,
        lane_minutes=load[origin] + loaded[origin, destination] + unload[destination],
        empty_minutes=empty,
    )
