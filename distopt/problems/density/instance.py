"""A wood yard as arrays. A load is a cooker in a period in which it has demand."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Bools, Floats, Ints, Tables
from distopt.problems.stability import Stability
from distopt.tables.schema import Dataset


@dataclass(frozen=True, eq=False)
class Yard:
    """Only periods with demand are counted, from 0. Levels rise, and loads are by period."""

    tables: Tables
    areas: tuple[str, ...]
    levels: tuple[str, ...]
    period_number: Ints
    level_density: Floats
    # by area; it can be used from `first` to before `end`, which takes `use_by` into account
    density: Floats
    first: Ints
    end: Ints
    compulsory: Bools
    # by load
    cooker: tuple[str, ...]
    period: Ints
    demand: Ints
    stability: Stability | None = None  # in a replan

    @property
    def periods(self) -> int:
        return len(self.period_number)

    @property
    def cost(self) -> Floats:
        """By area and level."""
        return (self.density[:, None] - self.level_density) ** 2

    @property
    def is_open(self) -> Bools:
        """By area and period."""
        periods = np.arange(self.periods)
        return (self.first[:, None] <= periods) & (periods < self.end[:, None])

    @property
    def spacing(self) -> float:
        """The mean step from one level to the next."""
        return float(np.ptp(self.level_density)) / max(len(self.levels) - 1, 1)

    def nearest_level(self, density: Floats) -> Ints:
        return np.abs(density[:, None] - self.level_density).argmin(axis=1)


def build_yard(dataset: Dataset) -> Yard:
    tables = dataset.tables
    areas = tables["areas"].to_pydict()
    levels = tables["levels"].sort_by("density_kg_m3").to_pydict()
    fed = [row for row in tables["demand"].sort_by("period").to_pylist() if row["areas"]]
    numbers, period = np.unique(np.array([row["period"] for row in fed], int), return_inverse=True)
    closing = zip(areas["last_period"], areas["use_by"], strict=True)
    last = [min(last, use_by or last) for last, use_by in closing]
    return Yard(
        tables=tables,
        areas=tuple(areas["area"]),
        levels=tuple(levels["level"]),
        period_number=numbers,
        level_density=np.array(levels["density_kg_m3"]),
        density=np.array(areas["density_kg_m3"], dtype=float),
        first=np.searchsorted(numbers, areas["first_period"]),
        end=np.searchsorted(numbers, last, side="right"),
        compulsory=np.array([use_by is not None for use_by in areas["use_by"]], dtype=bool),
        cooker=tuple(row["cooker"] for row in fed),
        period=period,
        demand=np.array([row["areas"] for row in fed], dtype=np.int64),
    )
