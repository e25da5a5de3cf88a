"""The tables that every problem's report has: figures by period, shortages and what binds."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from distopt.core.types import Floats
from distopt.core.views import Listing

Row = tuple[str, ...]
NEAR = 1e-3  # this share below a limit counts as reaching it
TRACE = 0.5  # tons or m3; less is not worth a planner's attention


def by_period(
    title: str, note: str, labels: Row, rows: Mapping[Row, Floats | Sequence[Any]]
) -> Listing:
    """A column for each period. Numbers are rounded, and 0 is left empty."""
    columns: dict[str, Any] = {name: [row[i] for row in rows] for i, name in enumerate(labels)}
    for period, cells in enumerate(zip(*rows.values(), strict=True), 1):
        columns[str(period)] = [(c if isinstance(c, str) else round(c or 0)) or None for c in cells]
    return Listing(title, note, pa.table(columns), len(labels))


def shortages(note: str, labels: Row, unit: str, lacking: Mapping[Row, Floats]) -> Listing:
    rows = [
        dict(zip(labels, row, strict=True))
        | {"periods": spans(np.flatnonzero(own > TRACE) + 1)}
        | {f"largest_{unit}": float(own.max()), f"sum_{unit}": float(own.sum())}
        for row, own in sorted(lacking.items(), key=lambda item: -item[1].sum())
        if own.max() > TRACE
    ]
    return Listing("Shortages", note if rows else "None.", pa.Table.from_pylist(rows), len(labels))


def binding(reached: Mapping[str, ArrayLike]) -> Listing:
    """For each limit, whether it is reached in each period."""
    periods = {limit: np.flatnonzero(when) + 1 for limit, when in reached.items()}
    rows = [
        {"limit": limit, "count": len(own), "periods": spans(own)}
        for limit, own in sorted(periods.items(), key=lambda item: -len(item[1]))
        if len(own)
    ]
    note = "The limits that the plan reaches. Easing one may lower the cost, but need not."
    return Listing(
        "What binds", note if rows else "No limit is reached.", pa.Table.from_pylist(rows)
    )


def reaches(used: ArrayLike, limit: ArrayLike) -> Any:
    """A limit of 0 closes something, and is not counted."""
    return np.greater(limit, 0) & np.greater_equal(used, np.multiply(limit, 1 - NEAR))


def spans(numbers: Iterable[int]) -> str:
    """As in `3-5, 8`."""
    pairs = enumerate(map(int, numbers))
    runs = ([n for _, n in run] for _, run in itertools.groupby(pairs, lambda x: x[1] - x[0]))
    return ", ".join(f"{run[0]}-{run[-1]}" if len(run) > 1 else str(run[0]) for run in runs)
