"""The runs of a study made comparable. A run with no plan is infinitely bad, and never left out."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from scipy import stats

from distopt.core.types import Floats, Ints
from distopt.studies import whatif

TIE = 1e-7  # costs closer than this share are equal


@dataclass(frozen=True)
class Scores:
    """Arrays by run. A case is an instance with its what-if values; a block adds a seed."""

    table: pa.Table
    variants: list[str]
    variant: Ints
    groups: list[str]
    group: Ints
    case: Ints
    block: Ints
    excess: Floats  # over the best cost of the case, as a share of it
    rank: Floats  # in the block; ties share the mean of their ranks
    first: Floats  # 1 where no run of the block is better, and there is a plan

    def column(self, name: str) -> Floats:
        return numbers(self.table, name)

    def by_rank(self) -> list[int]:
        """The variants, the best first."""
        means = np.bincount(self.variant, self.rank) / np.bincount(self.variant)
        return np.argsort(means, kind="stable").tolist()

    def paired(self, one: int, other: int) -> tuple[Ints, Ints]:
        """The runs of two variants on the blocks that both have."""
        ones, others = np.flatnonzero(self.variant == one), np.flatnonzero(self.variant == other)
        _, left, right = np.intersect1d(self.block[ones], self.block[others], return_indices=True)
        return ones[left], others[right]


def numbers(table: pa.Table, name: str) -> Floats:
    """NaN for an empty cell."""
    return table[name].to_numpy().astype(float)


def numbered(labels: Iterable[Hashable]) -> tuple[list[Any], Ints]:
    """The distinct labels in order of appearance, and each one's place among them."""
    places: dict[Hashable, int] = {}
    found = np.array([places.setdefault(label, len(places)) for label in labels], dtype=np.int64)
    return list(places), found


def whatif_keys(table: pa.Table) -> list[str]:
    return [name for name in table.column_names if name.startswith(whatif.PREFIXES)]


def yardsticks(cost: Floats, case: Ints) -> tuple[Floats, Floats]:
    """By case: the best cost, and what an excess is a share of (the worst, if that is 0)."""
    best, worst = np.full((2, case.max(initial=0) + 1), np.nan)
    np.fmin.at(best, case, cost)
    np.fmax.at(worst, case, cost)
    return best, np.where(np.abs(best) > 1e-9, np.abs(best), np.fmax(np.abs(worst), 1e-9))


def excess_over_best(cost: Floats, case: Ints) -> Floats:
    best, scale = yardsticks(cost, case)
    excess = (cost - best[case]) / scale[case]
    return np.where(np.isnan(cost), np.inf, excess * (excess > TIE))


def scores_of(table: pa.Table, variant_labels: list[str]) -> Scores:
    variants, variant = numbered(variant_labels)
    groups, group = numbered(table["class"].to_pylist())
    _, case = numbered(table["instance_digest"].to_pylist())
    _, block = numbered(zip(case.tolist(), table["seed"].to_pylist(), strict=True))
    excess = excess_over_best(numbers(table, "objective"), case)
    # Ranked by block and then by cost, a run's place less its block's start is its rank there.
    level = stats.rankdata(np.round(excess / TIE), "dense")
    key, start = block * (len(block) + 1) + level, stats.rankdata(block, "min") - 1
    rank, lowest = stats.rankdata(key) - start, stats.rankdata(key, "min") - start
    first = ((lowest == 1) & np.isfinite(excess)) * 1.0
    return Scores(table, variants, variant, groups, group, case, block, excess, rank, first)
