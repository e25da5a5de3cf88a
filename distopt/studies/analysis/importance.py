"""How much each parameter matters: the share of the variance in rank that it explains alone."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy import stats

from distopt.core.types import Floats, Ints
from distopt.reports.grids import Grid
from distopt.studies.analysis.scores import numbered
from distopt.studies.axes import shown

MOST_LEVELS, BINS = 6, 4  # numbers with more values than that are put in bins


def importance(values: Mapping[str, Sequence[Any]], loss: Floats, unit: str) -> Grid:
    rows = []
    for key, cells in values.items():
        used = np.array([cell is not None for cell in cells], dtype=bool)
        labels, level = _levels([cell for cell in cells if cell is not None])
        if len(labels) > 1:
            rank = stats.rankdata(loss[used])
            means = np.bincount(level, rank) / np.bincount(level)
            rows.append((_explained(rank, means[level], len(labels)), key, labels[means.argmin()]))
    note = (
        f"The share of the variance in the {unit}' ranks that a key explains alone, less what "
        "chance would explain (omega squared). Effects that need two keys together are not seen."
    )
    listed = [[key, best, f"{share:.0%}"] for share, key, best in sorted(rows, reverse=True)]
    return Grid(
        "importance", "Parameter importance", note, ["Key", "Best at", "Importance"], listed, 2
    )


def _levels(cells: list[Any]) -> tuple[list[str], Ints]:
    labels, level = numbered(map(shown, cells))
    if len(labels) <= MOST_LEVELS or not all(isinstance(cell, int | float) for cell in cells):
        return labels, level
    edges = np.unique(np.quantile(cells, np.linspace(0, 1, BINS + 1)))
    bins = np.searchsorted(edges[1:-1], cells)
    return numbered(f"{edges[b]:.3g} to {edges[b + 1]:.3g}" for b in bins)


def _explained(rank: Floats, fitted: Floats, levels: int) -> float:
    total, within = ((rank - rank.mean()) ** 2).sum(), ((rank - fitted) ** 2).sum()
    noise = within / max(len(rank) - levels, 1)
    return max(total - within - (levels - 1) * noise, 0) / (total + noise) if total else 0.0
