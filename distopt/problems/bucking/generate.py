"""Generated forests, since the paper's own is not public.

The numbers of sites, mills, products, periods and crews, and demand a little under the standing
volume, follow section 5. All else is assumed.
"""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
from numpy.random import Generator

from distopt.core.errors import require_choice, require_range
from distopt.core.types import Floats, Tables
from distopt.problems.bucking import schema
from distopt.problems.bucking.woods import LOGS, SPECIES, Woods, grow
from distopt.problems.knobs import Knobs, Sizes, multiplied
from distopt.tables.write import settings_table

NICKNAMES = {"tiny": "s4-e2-l3-m3-t6", "small": "s10-e3-l4-m3-t13", "paper": "s30-e5-l5-m5-t26"}
SIZES = Sizes(
    r"s([1-9]\d*)-e([1-5])-l([1-5])-m([1-9]\d*)-t([1-9]\d*)",
    f"sites, species and log types (up to 5 each), mills and periods, as in {NICKNAMES['paper']}",
    NICKNAMES,
)
CREWS = 1800, 3200, 4600, 6000, 7400  # m3 a period
LEAST_RATE = 0.4 * CREWS[0]
SITE_PERIOD = 3_600  # m3; what an active site gives on average
SIDE = 220  # km
MOST_MILLS_PER_PRODUCT = 3


@dataclass(frozen=True)
class BuckingGenerator(Knobs):
    capacity_mode: str
    active_sites: int | None
    exponent: float
    purity: float
    harvest_room: float
    haul_room: float
    thaw_periods: int | None
    season: float
    demand_share: float | None
    demand_draw: int
    yields: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("generator.capacity_mode", self.capacity_mode, ("variable", "fixed"))
        require_range("generator.active_sites", self.active_sites, 1)
        require_range("generator.purity", self.purity, 0.01, 100)
        require_range("generator.harvest_room", self.harvest_room, 1)
        require_range("generator.season", self.season, 0, 0.5)
        for name in ("exponent", "haul_room", "thaw_periods", "demand_share", "demand_draw"):
            require_range(f"generator.{name}", getattr(self, name), 0)

    def generate(self, size: str | None, rng: Generator) -> Tables:
        sites, species, logs, mills, periods = SIZES.numbers(size or "paper")
        sites = self.scaled(sites)
        active = self.active_sites or max(round(sites / periods * 5.2), 2 if sites < 8 else 3)
        active = min(active, sites)
        mean_volume = active * periods * SITE_PERIOD / sites
        largest = 0.6 * periods * CREWS[-1]
        woods = grow(sites, species, logs, mean_volume, largest, self.purity, rng)
        names = [f"mill_{mill + 1}" for mill in range(mills)]
        distance = np.linalg.norm(woods.place[:, None] - rng.random((mills, 2)), axis=2) * SIDE
        routes = (3.5 + 0.094 * distance).round(2)
        settings = {
            "capacity_mode": self.capacity_mode,
            "max_active_sites": active,
            "product_count_exponent": self.exponent,
            "capacity_change_cost_per_m3": 18,
            "production_loss_cost_per_m3": 14,
        }
        tables = {"settings": settings_table("bucking", settings), **woods.tables(self.yields)}
        tables |= _crews(woods, min(active // 3, 2), periods, rng)
        tables[schema.ROUTES.name] = schema.ROUTES.from_rows(
            (woods.sites[site], names[mill], cost) for (site, mill), cost in np.ndenumerate(routes)
        )
        tables[schema.PERIODS.name] = self._periods(woods.volume.sum(), periods, rng)
        market = np.random.default_rng([int(rng.integers(2**32)), self.demand_draw])
        return multiplied({**tables, **self._mills(woods, names, periods, market)}, self.costs)

    def _periods(self, standing: float, periods: int, rng: Generator) -> pa.Table:
        thaw = round(periods * 3 / 26) if self.thaw_periods is None else self.thaw_periods
        start = rng.integers(periods // 3, max(periods - thaw, periods // 3) + 1)
        cutting, hauling = rng.uniform(0.97, 1.03, (2, periods))
        cutting[rng.choice(periods, periods // 12, replace=False)] *= 0.75
        cutting[start : start + thaw] *= 0.5
        hauling[start : start + thaw] *= 0.3
        cutting *= self.harvest_room * standing / cutting.sum()
        hauling *= self.haul_room * 0.935 * standing / periods
        summer = _wave(periods, 1, rng)
        costs = (0.6 + 0.3 * summer).round(2), (0.795 + 0.375 * summer).round(2)
        columns = range(1, periods + 1), np.ceil(cutting), hauling.round(), *costs
        return schema.PERIODS.from_rows(zip(*columns, strict=True))

    def _mills(self, woods: Woods, mills: list[str], periods: int, rng: Generator) -> Tables:
        """Demand is near the yield of a hidden choice of lists."""
        wanted, most = woods.some_yield(rng), woods.most_yield()
        wanted = {product: m3 * rng.uniform(0.85, 1.15) for product, m3 in wanted.items()}
        share = rng.uniform(0.92, 0.95) if self.demand_share is None else self.demand_share
        scale = share * woods.volume.sum() / sum(wanted.values())
        rhythm = np.array([self._rhythm(periods, rng) for _ in mills])
        items, demand, intake = [], [], np.zeros(len(mills))
        for (species, log_type), volume in wanted.items():
            count = rng.integers(min(MOST_MILLS_PER_PRODUCT, len(mills))) + 1
            takers = np.sort(rng.choice(len(mills), count, replace=False))
            volume = min(scale * volume, max(share, 1) * most[species, log_type])
            for mill, part in zip(takers, volume * rng.dirichlet([4] * count), strict=True):
                item = (mills[mill], species, log_type)
                noisy = rhythm[mill] * rng.uniform(0.85, 1.15, periods)
                price = round(LOGS[log_type].shortage_cost * rng.uniform(0.9, 1.08))
                items.append(
                    (
                        *item,
                        price,
                        SPECIES[species].weight,
                        round(part / periods * rng.uniform(0.2, 1)),
                    )
                )
                demand += [
                    (*item, t + 1, round(m3)) for t, m3 in enumerate(part * noisy / noisy.sum())
                ]
                intake[mill] += part / periods
        yards = np.ceil(intake * rng.uniform(1.6, 2.6, len(mills)))
        return {
            schema.MILLS.name: schema.MILLS.from_rows(zip(mills, yards, strict=True)),
            schema.MILL_PRODUCTS.name: schema.MILL_PRODUCTS.from_rows(sorted(items)),
            schema.DEMAND.name: schema.DEMAND.from_rows(sorted(demand)),
        }

    def _rhythm(self, periods: int, rng: Generator) -> Floats:
        rhythm = 1 + self.season * (_wave(periods, 1, rng) + _wave(periods, 2, rng)) * 0.99
        rhythm[rng.integers(periods)] *= 0.5  # a shutdown
        return rhythm


def _wave(periods: int, cycles: int, rng: Generator) -> Floats:
    return np.cos(2 * np.pi * (cycles * np.arange(periods) / periods + rng.random()))


def _crews(woods: Woods, under_way: int, periods: int, rng: Generator) -> Tables:
    """The first sites are under way, with their lists chosen and some wood at the roadside."""
    sites, committed, piles = [], [], []
    for b, (site, volume) in enumerate(zip(woods.sites, woods.volume, strict=True)):
        crew = next(crew for crew in CREWS[1:] if crew * 0.6 * periods >= volume - 1)
        share = min(round(LEAST_RATE / volume, 4), 1)
        sites.append((site, volume, woods.site_cost[b], share, crew if b < under_way else 0))
        for species, name in woods.some_lists(site, rng) if b < under_way else ():
            committed.append((site, species, name))
            logs = woods.yields[site, species, name].items()
            piles += [
                (site, species, log, round(m3 * rng.uniform(0.1, 0.4), 1)) for log, m3 in logs
            ]
    categories = ((f"crew_{i + 1}", crew) for i, crew in enumerate(CREWS))
    return {
        schema.CATEGORIES.name: schema.CATEGORIES.from_rows(categories),
        schema.SITES.name: schema.SITES.from_rows(sites),
        schema.COMMITTED.name: schema.COMMITTED.from_rows(committed),
        schema.PILES.name: schema.PILES.from_rows(piles),
    }
