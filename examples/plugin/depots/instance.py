"""The tables as arrays, and a choice of depots as a plan."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from depots.schema import OPEN, SERVICE
from distopt.plugin import Choice, Dataset, Stability, Subject, Tables

OPENED = Choice("open")


@dataclass(frozen=True)
class Region:
    depots: list[str]
    customers: list[str]
    places: np.ndarray  # of the depots
    rent: np.ndarray
    haul: np.ndarray  # the cost of serving each customer from each depot
    stability: Stability | None = None  # in a replan

    @cached_property
    def prices(self) -> np.ndarray:
        """Of having each depot closed, and of having it open."""
        prices = np.array([0 * self.rent, self.rent])
        for place, name in enumerate(self.depots if self.stability else ()):
            subject = Subject("depot", name)
            prices[:, place] += [self.stability.price_of(subject, own) for own in (None, OPENED)]
        return prices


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
class Network:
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


def choose(region: Region, is_open: np.ndarray) -> Network:
    haul = region.haul[is_open].min(0, initial=np.inf).sum()
    closed, opened = region.prices
    return Network(is_open, float(np.where(is_open, opened, closed).sum() + haul))


def first_network(region: Region, start: Tables | None) -> Network:
    """The depots of the plan to start from, or else all."""
    is_open = np.isin(region.depots, start["open"]["depot"].to_pylist() if start else [])
    return choose(region, is_open if is_open.any() else ~is_open)
