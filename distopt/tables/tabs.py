"""A sheet of a workbook as it is to be written, in any of the formats."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import pyarrow as pa

LONGEST_TAB_NAME = 31
TEXT = "@"


@dataclass(frozen=True)
class Range:
    """The cells beneath a header."""

    tab: str
    column: int


@dataclass(frozen=True)
class DropDown:
    column: int
    choices: Sequence[str] | Range
    row: int | None = None  # counted beneath the header; else the whole column


@dataclass(frozen=True)
class Tab:
    name: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]
    formats: Sequence[str] = ()  # by column
    titles: Sequence[str] = ()  # lines above the header
    frozen_columns: int = 0
    drop_downs: Sequence[DropDown] = ()

    @property
    def lines(self) -> list[Sequence[Any]]:
        return [*([title] for title in self.titles), self.header, *self.rows]


def tab_of(name: str, table: pa.Table, decimals: int | None = None) -> Tab:
    """Columns of names are formatted as text, so that a `007` typed there keeps its zeros."""

    def format_of(kind: pa.DataType) -> str:
        if pa.types.is_string(kind):
            return TEXT
        if decimals is None:
            return "General"
        return "#,##0" + ("." + "0" * decimals) * (pa.types.is_floating(kind) and decimals > 0)

    formats = [format_of(kind) for kind in table.schema.types]
    return Tab(name, table.column_names, list(rows_of(table)), formats)


def rows_of(table: pa.Table) -> Iterator[tuple[Any, ...]]:
    return zip(*(column.to_pylist() for column in table), strict=True)


def with_legal_names(tabs: Iterable[Tab]) -> Iterator[Tab]:
    taken = {"history"}  # Excel keeps this name for itself
    for tab in tabs:
        name = stem = re.sub(r"[][:*?/\\'\0-\x1f]", "_", tab.name)[:LONGEST_TAB_NAME] or "_"
        while name.casefold() in taken:
            name = f"{stem[: LONGEST_TAB_NAME - 4]} {len(taken)}"
            taken.add(f"/{len(taken)}")
        taken.add(name.casefold())
        yield replace(tab, name=name)
