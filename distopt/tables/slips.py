"""Cells that are valid, but likely mistyped."""

import heapq
from collections.abc import Iterator

import pyarrow as pa

from distopt.tables.schema import Table

OUTLIER = 50  # times the next largest
FEWEST_VALUES = 6
TRACE = 1e-5


def table_slips(declared: Table, table: pa.Table) -> Iterator[str]:
    for column in declared.columns:
        place = f"Table {declared.name}, column {column.name}"
        if column.kind is str:
            spellings: dict[str, str] = {}
            for name in filter(None, table[column.name].unique().to_pylist()):
                if (first := spellings.setdefault("".join(name.casefold().split()), name)) != name:
                    yield f"{place}: {first!r} and {name!r} count as two different names."
            continue
        values = [
            (value, i)
            for i, value in enumerate(table[column.name].to_pylist())
            if (value or 0) > TRACE
        ]
        if len(values) >= FEWEST_VALUES:
            (largest, i), (second, _) = heapq.nlargest(2, values)
            if largest > OUTLIER * second:
                row = ", ".join(f"{key.name} {table[key.name][i]}" for key in declared.key)
                where = f" for {row}" if row else ""
                yield f"{place}: {largest:,.10g}{where} is far above the next, {second:,.10g}."
