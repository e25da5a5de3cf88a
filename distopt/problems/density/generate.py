"""Generated yards, since the paper's own are not public.

Sizes and densities follow section 5. Levels, demand and windows are assumed.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.types import Ints, Tables
from distopt.problems.density.schema import AREAS, DEMAND, LEVELS
from distopt.problems.knobs import Knobs, Sizes, multiplied
from distopt.tables.write import settings_table

# Table 1: periods, areas and the standard deviation of their density.
CLASSES = tuple(
    f"t{periods}-w{areas}-d{deviation}"
    for periods, areas in ((16, 400), (32, 400), (32, 600), (52, 800), (52, 1000))
    for deviation in (50, 100)
)
NICKNAMES = {"tiny": "t3-w20-d50", "small": "t8-w120-d50"}
SIZES = Sizes(
    r"t([1-9]\d*)-w(\d+)-d(\d+)(?:-uneven)?",
    "periods, areas (at least one for each cooker and period) and deviation, as in t16-w400-d50",
    NICKNAMES,
    CLASSES,
)
MEAN_DENSITY = 530
LARGEST_LOAD = 7


@dataclass(frozen=True)
class DensityGenerator(Knobs):
    demand_share: float
    cookers: int
    levels: int
    shortest_window: int
    longest_window: int
    compulsory_share: float
    uneven: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("cookers", "levels", "shortest_window"):
            require_range(f"generator.{name}", getattr(self, name), 1)
        require_range("generator.longest_window", self.longest_window, self.shortest_window)
        for name in ("demand_share", "compulsory_share"):
            require_range(f"generator.{name}", getattr(self, name), 0, 1)

    def generate(self, size: str | None, rng: Generator) -> Tables:
        size = size or CLASSES[0]
        periods, count, deviation = SIZES.numbers(size)
        if count < periods * self.cookers:
            raise SIZES.unknown(size)
        periods = self.scaled(periods)
        count = max(self.scaled(count), periods * self.cookers)
        demand = self._demand(periods, count, self.uneven or size.endswith("-uneven"), rng)
        steps = np.arange(self.levels) - (self.levels - 1) / 2
        levels = (MEAN_DENSITY + 4 * deviation / self.levels * steps).round().clip(0)
        density = rng.normal(MEAN_DENSITY, deviation, count).round().clip(250, 850)
        names = [f"A{area + 1:04}" for area in range(count)]
        windows = self._windows(demand.sum(axis=0), count, rng)
        tables = {
            "settings": settings_table("density", {}),
            AREAS.name: AREAS.from_rows(zip(names, density, *windows, strict=True)),
            LEVELS.name: LEVELS.from_rows((f"L{i + 1}", level) for i, level in enumerate(levels)),
            DEMAND.name: DEMAND.from_rows(
                (f"C{c + 1}", period + 1, areas) for (c, period), areas in np.ndenumerate(demand)
            ),
        }
        return multiplied(tables, math.sqrt(self.costs), lambda name: name == "density_kg_m3")

    def _demand(self, periods: int, count: int, uneven: bool, rng: Generator) -> Ints:
        each = max(int(self.demand_share * count / (self.cookers * periods)), 1)
        demand = np.full((self.cookers, periods), min(each, LARGEST_LOAD) * (self.demand_share > 0))
        if uneven and self.demand_share:
            demand[0] += 1
            demand[-1] -= 1
            demand[rng.random(demand.shape) < 0.04] = 0
        return demand

    def _windows(self, demand: Ints, count: int, rng: Generator) -> list[list[int | None]]:
        """They lie around a hidden plan, so one exists."""
        periods, planted = len(demand), int(demand.sum())
        period = np.repeat(np.arange(1, periods + 1), demand)
        period = np.append(period, rng.integers(1, periods + 1, count - planted))
        length = rng.integers(self.shortest_window, self.longest_window + 1, count)
        first = period - rng.integers(length)
        last = np.minimum(first + length - 1, periods)
        due = (np.arange(count) < planted) & (last < periods)
        due &= rng.random(count) < self.compulsory_share
        order = rng.permutation(count)
        use_by = [int(last[area]) if due[area] else None for area in order]
        return [first.clip(1)[order].tolist(), last[order].tolist(), use_by]
