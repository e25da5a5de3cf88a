"""A forest as arrays.

A stand is a species on a site, and an option is a stand with one of its priority lists. A product
is a species and a log type, and an item is a product at a mill that takes it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from distopt.core.types import Floats, Ints, Tables
from distopt.problems.bucking.stems import Yields, yields_of
from distopt.problems.stability import Stability
from distopt.tables.arrays import dense
from distopt.tables.schema import Dataset


@dataclass(frozen=True, eq=False)
class Sites:
    names: tuple[str, ...]
    volume: Floats
    least_cut: Floats  # in each period of a run
    opening: Floats  # capacity
    shortest: Ints  # periods
    longest: Ints


@dataclass(frozen=True, eq=False)
class Options:
    """By stand, and stands by site. A stand that is committed has one."""

    stands: tuple[tuple[str, str], ...]
    stand_site: Ints
    stand: Ints
    priority_list: tuple[str, ...]
    yields: Floats  # by option and product
    cost: Floats  # before the factor for the number of products
    count: Ints  # of products

    @property
    def site(self) -> Ints:
        return self.stand_site[self.stand]

    @property
    def starts(self) -> Ints:
        """Each stand's first option, and last their number."""
        return np.searchsorted(self.stand, np.arange(len(self.stands) + 1))


@dataclass(frozen=True, eq=False)
class Items:
    names: tuple[tuple[str, str, str], ...]
    mill: Ints
    product: Ints
    shortage_cost: Floats
    opening: Floats
    demand: Floats  # by item and period
    haul_cost: Floats  # by site and item; infinite where there is no road


@dataclass(frozen=True, eq=False)
class Forest:
    """Periods count from 0. Products are in order of species."""

    tables: Tables
    settings: Mapping[str, Any]
    all_yields: Yields
    products: tuple[tuple[str, str], ...]
    sites: Sites
    options: Options
    items: Items
    piles: Floats  # by site and product
    categories: Floats  # rising
    yard_limit: Floats  # by mill
    # by period
    harvest_limit: Floats
    haul_limit: Floats
    roadside_cost: Floats
    yard_cost: Floats

    fixed: bool
    most_active: int
    exponent: float
    change_cost: float
    idle_cost: float
    carried: Mapping[str, Any]
    stability: Stability | None = None  # in a replan

    @property
    def begun(self) -> tuple[str, ...]:
        """The sites that were begun before a replan's first period."""
        return self.carried.get("begun", ())

    @property
    def periods(self) -> int:
        return len(self.harvest_limit)

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.sites.names), self.periods

    @property
    def holding(self) -> Floats:
        """The cost of an m3 that lies at the roadside from each period to the end."""
        return self.roadside_cost[::-1].cumsum()[::-1]


def build_forest(dataset: Dataset) -> Forest:
    tables, settings, yields = dataset.tables, dataset.settings, yields_of(dataset)
    periods = range(1, tables["periods"].num_rows + 1)
    categories = np.unique(np.array(tables["categories"]["capacity_m3"].to_pylist(), dtype=float))
    sites = _sites(dataset, categories, len(periods))
    named = [*tables["mill_products"].to_pylist(), *tables["forest_stock"].to_pylist()]
    products = {(key[1], log_type) for key, logs in yields.items() for log_type in logs}
    products |= {(row["species"], row["log_type"]) for row in named}
    product = {name: p for p, name in enumerate(sorted(products))}
    piles = np.zeros((len(sites.names), len(product)))
    for site, species, log_type, volume in zip(
        *tables["forest_stock"].to_pydict().values(), strict=True
    ):
        piles[sites.names.index(site), product[species, log_type]] = volume
    mills, most_active = tables["mills"]["mill"].to_pylist(), settings["max_active_sites"]
    return Forest(
        tables=tables,
        settings=settings,
        all_yields=yields,
        products=tuple(product),
        sites=sites,
        options=_options(tables, yields, sites.names, product),
        items=_items(tables, sites.names, mills, product, len(periods)),
        piles=piles,
        categories=categories,
        yard_limit=dense(tables["mills"], "yard_capacity_m3", np.inf, mill=mills),
        harvest_limit=dense(tables["periods"], "harvest_capacity_m3", np.inf, period=periods),
        haul_limit=dense(tables["periods"], "haul_capacity_m3", np.inf, period=periods),
        roadside_cost=dense(tables["periods"], "forest_stock_cost_per_m3", period=periods),
        yard_cost=dense(tables["periods"], "mill_stock_cost_per_m3", period=periods),
        fixed=settings["capacity_mode"] == "fixed",
        most_active=len(sites.names) if most_active is None else most_active,
        exponent=settings["product_count_exponent"],
        change_cost=settings["capacity_change_cost_per_m3"],
        idle_cost=settings["production_loss_cost_per_m3"],
        carried=dataset.carried,
    )


def _sites(dataset: Dataset, categories: Floats, periods: int) -> Sites:
    columns, most = dataset.tables["sites"].to_pydict(), dataset.carried.get("longest", {})
    volume, share = np.array(columns["volume_m3"]), np.array(columns["min_share"])
    slowest = map(most.get, columns["site"], np.ceil(volume / categories[0]))
    longest = np.minimum(list(slowest), np.floor(1 / share.clip(1e-9) + 1e-9))
    return Sites(
        names=tuple(columns["site"]),
        volume=volume,
        least_cut=share * volume,
        opening=np.array(columns["opening_capacity_m3"]) * (volume > 0),
        shortest=np.ceil(volume / categories[-1]).astype(np.int64),
        longest=longest.clip(max=periods).astype(np.int64),
    )


def _options(
    tables: Tables, yields: Yields, sites: tuple[str, ...], product: dict[tuple[str, str], int]
) -> Options:
    def by_key(name: str) -> dict[tuple[str, ...], Any]:
        return {row[:-1]: row[-1] for row in zip(*tables[name].to_pydict().values(), strict=True)}

    committed, own_costs = by_key("committed_lists"), by_key("harvest_costs")
    site, site_costs = {name: b for b, name in enumerate(sites)}, tables["sites"].to_pydict()
    keys = [key for key in yields if committed.get(key[:2], key[2]) == key[2]]
    keys.sort(key=lambda key: (site[key[0]], *key[1:]))
    stand = {key: s for s, key in enumerate(dict.fromkeys(key[:2] for key in keys))}
    volume = np.zeros((len(keys), len(product)))
    for option, key in enumerate(keys):
        for log_type, cut in yields[key].items():
            volume[option, product[key[1], log_type]] = cut
    rate = [own_costs.get(key, site_costs["harvest_cost_per_m3"][site[key[0]]]) for key in keys]
    return Options(
        stands=tuple(stand),
        stand_site=np.array([site[name] for name, _ in stand], dtype=np.int64),
        stand=np.array([stand[key[:2]] for key in keys], dtype=np.int64),
        priority_list=tuple(key[2] for key in keys),
        yields=volume,
        cost=volume.sum(axis=1) * rate,
        count=(volume > 0).sum(axis=1),
    )


def _items(
    tables: Tables,
    sites: tuple[str, ...],
    mills: list[str],
    product: dict[tuple[str, str], int],
    periods: int,
) -> Items:
    columns = tables["mill_products"].to_pydict()
    names = zip(columns["mill"], columns["species"], columns["log_type"], strict=True)
    item = {name: i for i, name in enumerate(names)}
    demand = np.zeros((len(item), periods))
    for *name, period, volume in zip(*tables["demand"].to_pydict().values(), strict=True):
        demand[item[tuple(name)], period - 1] = volume
    mill = np.array([mills.index(name) for name in columns["mill"]], dtype=np.int64)
    route = dense(tables["routes"], "cost_per_m3", -1, site=sites, mill=mills)[:, mill]
    return Items(
        names=tuple(item),
        mill=mill,
        product=np.array([product[name[1:]] for name in item], dtype=np.int64),
        shortage_cost=np.array(columns["shortage_cost_per_m3"], dtype=float),
        opening=np.array(columns["opening_stock_m3"], dtype=float),
        demand=demand,
        haul_cost=np.where(route < 0, np.inf, route * columns["haul_factor"]),
    )
