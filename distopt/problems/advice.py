"""What a problem's `advice` module gives: warnings of slips, and the makings of an explanation."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from distopt.tables.schema import SETTINGS, Dataset

FAR_ABOVE = 1.5  # times the capacity; a little more demand than capacity is a normal day


@dataclass(frozen=True)
class Limit:
    """A cell that can be eased, as far as `loosest`. With `removable`, it can then be emptied."""

    table: str
    row: int | None  # its position; 0 for a setting, and None for every row below the new value
    column: str  # or the setting
    value: float
    loosest: float
    removable: bool = False


class Advice(Protocol):
    def slips(self, data: Any) -> Iterable[str]:
        """Figures that are allowed, but likely wrong."""

    def conflict(self, data: Any) -> str | None:
        """Why no plan can exist, if a quick test proves that. Easing a limit must never add one."""

    def limits(self, dataset: Dataset) -> Iterable[Limit]:
        """Those that a planner would rather change come first."""


def column_limits(
    dataset: Dataset, table: str, column: str, loosest: float, removable: bool = False
) -> Iterator[Limit]:
    is_setting = table == SETTINGS.name
    values = [dataset.settings[column]] if is_setting else dataset.tables[table][column].to_pylist()
    for row, value in enumerate(values):
        if value is not None and (removable or value != loosest):
            yield Limit(table, row, column, value, loosest, removable)


def common_floor(dataset: Dataset, table: str, column: str, loosest: float) -> Iterator[Limit]:
    """For capacities by period, which are better raised evenly than all in one period."""
    if values := dataset.tables[table][column].drop_null().to_pylist():
        yield Limit(table, None, column, min(values), loosest)


def far_above(what: str, amount: float, other: str, capacity: float, unit: str) -> Iterator[str]:
    if amount > FAR_ABOVE * capacity:
        yield (
            f"{what} is {amount:,.0f} {unit}, far above {other}, {capacity:,.0f} {unit}. "
            "Check the units."
        )
