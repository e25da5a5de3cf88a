"""The standing trees of a generated forest, and what they yield."""

import itertools
from collections import defaultdict
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pyarrow as pa
from numpy.random import Generator

from distopt.core.types import Floats, Tables
from distopt.problems.bucking import schema
from distopt.problems.bucking.stems import BREAST_HEIGHT, Stems, Yields, buck, simulate


class Species(NamedTuple):
    share: float
    taper: float  # of Ung, Guo and Fortin (2013)
    weight: float  # scales the cost of hauling


class Log(NamedTuple):
    length: float
    least_top: float
    shortage_cost: float


SPECIES = {
    "black_spruce": Species(0.36, 2.1788, 1.0),
    "balsam_fir": Species(0.22, 2.125, 1.06),
    "jack_pine": Species(0.17, 2.1413, 1.02),
    "trembling_aspen": Species(0.14, 2.1482, 1.12),
    "white_birch": Species(0.11, 2.1957, 1.2),
}
LOGS = {
    "saw_16ft": Log(5.05, 17, 105),
    "saw_12ft": Log(3.8, 14, 92),
    "saw_10ft": Log(3.15, 12, 82),
    "stud_9ft": Log(2.85, 10, 72),
    "pulp_8ft": Log(2.5, 7, 58),
}
PULP, STUMP, SECTORS, LEAST_SHARE = "pulp_8ft", 0.3, 6, 0.02
DIAMETERS = np.arange(10.0, 46, 2)  # cm
Product = tuple[str, str]


@dataclass(frozen=True)
class Woods:
    sites: list[str]
    place: Floats  # in a unit square
    volume: Floats
    site_cost: Floats
    stand_tables: dict[str, pa.Table]
    yields: Yields

    def tables(self, with_yields: bool) -> Tables:
        """Short logs are dearer to cut."""
        costs, site_cost = [], dict(zip(self.sites, self.site_cost, strict=True))
        for key, logs in self.yields.items():
            length = np.average(
                [LOGS[log].length for log in logs], weights=np.add([*logs.values()], 1e-9)
            )
            costs.append((*key, round(site_cost[key[0]] * (length / 3) ** -0.35, 2)))
        rows = [(*key, *log) for key, logs in self.yields.items() for log in logs.items()]
        return self.stand_tables | {
            schema.HARVEST_COSTS.name: schema.HARVEST_COSTS.from_rows(sorted(costs)),
            schema.YIELDS.name: schema.YIELDS.from_rows(sorted(rows) if with_yields else []),
        }

    def some_lists(self, site: str, rng: Generator) -> list[tuple[str, str]]:
        lists = defaultdict(list)
        for its_site, species, name in self.yields:
            if its_site == site:
                lists[species].append(name)
        return [(species, names[rng.integers(len(names))]) for species, names in lists.items()]

    def some_yield(self, rng: Generator) -> dict[Product, float]:
        total: dict[Product, float] = defaultdict(float)
        for site in self.sites:
            for species, name in self.some_lists(site, rng):
                for log_type, volume in self.yields[site, species, name].items():
                    total[species, log_type] += volume
        return total

    def most_yield(self) -> dict[Product, float]:
        best: dict[tuple[str, str, str], float] = defaultdict(float)
        for (site, species, _), logs in self.yields.items():
            for log_type, volume in logs.items():
                best[site, species, log_type] = max(best[site, species, log_type], volume)
        total: dict[Product, float] = defaultdict(float)
        for key, volume in best.items():
            total[key[1:]] += volume
        return total


def grow(
    sites: int, species: int, logs: int, mean: float, largest: float, purity: float, rng: Generator
) -> Woods:
    """Sites lie in sectors. Each sector, and each site in it, has its own mix of species."""
    names, kinds = [f"site_{b + 1:02}" for b in range(sites)], list(SPECIES)[:species]
    volume = rng.lognormal(0, 0.45, sites)
    volume = np.ceil(volume * mean / volume.mean()).clip(max=np.floor(largest))
    sector, usual = rng.integers(SECTORS, size=sites), np.array([SPECIES[k].share for k in kinds])
    place = (rng.random((SECTORS, 2))[sector] + rng.normal(0, 0.06, (sites, 2))).clip(0, 1)
    sector_mix = rng.dirichlet(20 / purity * usual / usual.sum(), SECTORS)
    classes, stem_volume = [], []
    for b, site in enumerate(names):
        mix = rng.dirichlet(25 / purity * sector_mix[sector[b]] + 0.01)
        mix *= mix >= LEAST_SHARE
        own = [
            (site, kind, *size)
            for kind, share in zip(kinds, mix / mix.sum(), strict=True)
            for size in _size_classes(SPECIES[kind].taper, share * volume[b], rng)
        ]
        classes += own
        stem_volume.append(volume[b] / max(sum(row[-1] for row in own), 1))
    tables = _list_tables([*list(LOGS)[: logs - 1], PULP]) | {
        schema.SPECIES.name: schema.SPECIES.from_rows((k, SPECIES[k].taper) for k in kinds),
        schema.STANDS.name: schema.STANDS.from_rows(classes),
    }
    cost = 12.2 * rng.uniform(0.9, 1.15, sites) * (np.array(stem_volume) / 0.2) ** -0.2
    return Woods(names, place, volume, cost.round(2), tables, simulate(tables, STUMP))


def _size_classes(taper: float, volume: float, rng: Generator) -> list[tuple[float, float, float]]:
    """The stems hold about this much wood, if all of it is cut as pulp."""
    share = np.exp(-0.5 * (np.log(DIAMETERS / rng.uniform(18, 24)) / 0.27) ** 2) / DIAMETERS
    height = (BREAST_HEIGHT + rng.uniform(21, 25) * (1 - np.exp(-0.062 * DIAMETERS))).round(1)
    (each,) = buck(Stems(DIAMETERS, height, np.full(len(height), taper)), STUMP, [LOGS[PULP][:2]])
    stems = (0.99 * volume * share / (share @ each)).round()
    return [size for size in zip(DIAMETERS, height, stems, strict=True) if size[2]]


def _list_tables(logs: list[str]) -> dict[str, pa.Table]:
    """Every subset of the better logs, longest first, and then pulp."""
    subsets = (itertools.combinations(logs[:-1], size) for size in range(len(logs)))
    ranks = []
    for better in itertools.chain(*subsets):
        name = "list_" + "-".join(
            log.rpartition("_")[2].removesuffix("ft") for log in (*better, PULP)
        )
        ranks += [(name, rank, log) for rank, log in enumerate((*better, PULP), 1)]
    return {
        schema.LOG_TYPES.name: schema.LOG_TYPES.from_rows((log, *LOGS[log][:2]) for log in logs),
        schema.PRIORITY_LISTS.name: schema.PRIORITY_LISTS.from_rows(ranks),
    }
