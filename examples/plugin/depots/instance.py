"""The tables as arrays, and a choice of depots as a plan."""

from dataclasses import dataclass

import numpy as np

from depots.schema import OPEN, SERVICE
from distopt.plugin import Dataset, Tables


@dataclass(frozen=True)
class Region:
    depots: list[str]
    customers: list[str]
    places: np.ndarray  # of the depots
    rent: np.ndarray
    haul: np.ndarray  # the cost of serving each customer from each depot


def build(dataset: Dataset) -> Region:
    depots, customers = dataset.tables["depots"], dataset.tables["customers"]
    here, there = (np.column_stack([t["x_km"], t["y_km"]]) for t in (depots, customers))
    ton_km = np.linalg.norm(here[:, None] - there, axis=2) * customers["tons"].to_numpy()
    return Region(
        depots["depot"].to_pylist(),
        customers["customer"].to_pylist(),
        here,
        depots["rent"].to_numpy(),
        dataset.settings["cost_per_ton_km"] * ton_km,
    )


@dataclass(frozen=True)
class Choice:
    """It serves as an island's `Member` and as a neighbourhood's `Candidate`."""

    is_open: np.ndarray
    cost: float
    violation: float = 0.0

    def tables(self, region: Region) -> Tables:
        opened = np.flatnonzero(self.is_open)
        nearest = [region.depots[i] for i in opened[region.haul[opened].argmin(0)]]
        return {
            "open": OPEN.from_columns({"depot": [region.depots[i] for i in opened]}),
            "service": SERVICE.from_columns({"customer": region.customers, "depot": nearest}),
        }


def choose(region: Region, is_open: np.ndarray) -> Choice:
    haul = region.haul[is_open].min(0, initial=np.inf).sum()
    return Choice(is_open, float(region.rent[is_open].sum() + haul))


def first_choice(region: Region, start: Tables | None) -> Choice:
    """The depots of the plan to start from, or else all."""
    names = start["open"]["depot"].to_pylist() if start else region.depots
    return choose(region, np.isin(region.depots, names))
