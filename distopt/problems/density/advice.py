"""Likely slips in a yard's data, and what can leave it without a plan."""

from collections.abc import Iterator

import numpy as np

from distopt.problems.advice import Limit, column_limits
from distopt.problems.density.conflicts import find_conflict
from distopt.problems.density.instance import Yard
from distopt.tables.schema import Dataset

FAR_OFF = 3  # times the nearest level's density, either way


def slips(yard: Yard) -> Iterator[str]:
    low, high = yard.level_density[[0, -1]]
    odd = np.flatnonzero((FAR_OFF * yard.density < low) | (yard.density > FAR_OFF * high))
    if len(odd):
        yield (
            f"Area {yard.areas[odd[0]]} has a density of {yard.density[odd[0]]:g}, far from the "
            f"levels, {low:g}-{high:g}. Check the units. Such areas: {len(odd)}."
        )


def conflict(yard: Yard) -> str | None:
    return find_conflict(yard)


def limits(dataset: Dataset) -> Iterator[Limit]:
    last = max(dataset.tables["areas"]["last_period"].to_pylist(), default=1)
    yield from column_limits(dataset, "areas", "use_by", last, removable=True)
    yield from column_limits(dataset, "demand", "areas", 0)
