"""Reads a source against a schema: types, ranges, keys and references, all faults together."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

from distopt.core.errors import suggest
from distopt.tables.faults import MOST_FAULTS_SHOWN, Fault, TableError
from distopt.tables.reader import Reader
from distopt.tables.rows import MOST_FAULTS, Row
from distopt.tables.schema import (
    FORMAT_VERSION,
    SETTINGS,
    Column,
    Dataset,
    Reference,
    Schema,
    Table,
)
from distopt.tables.sheets import Source, plain_name

MOST_NAMES_SEARCHED = 20_000  # for the nearest one, which is slow


def read_dataset(source: Source, schema: Schema) -> Dataset:
    """Raises a TableError that lists every fault."""
    reader = Reader(source, schema.tables)
    settings = _read_settings(reader, schema) if schema.settings else {}
    rows = {table.name: _read_table(reader, table) for table in schema.tables}
    by_name = {table.name: table for table in schema.tables}
    for table in schema.tables:
        for reference in table.references:
            target, its_rows = by_name[reference.table], rows[reference.table]
            _check_reference(reader, table, rows[table.name] or [], reference, target, its_rows)
    _raise_faults(reader)
    tables = {
        table.name: table.from_columns(
            {c.name: [row.cells[c.name] for row in rows[table.name] or []] for c in table.columns}
        )
        for table in schema.tables
    }
    dataset = Dataset(tables, settings)
    reader.faults += [Fault(source.origin, message) for message in _oversized(schema, dataset)]
    _raise_faults(reader)
    for name, position, column, message in schema.rows_rule(dataset) if schema.rows_rule else ():
        reader.broken(by_name[name], message, (rows[name] or [])[position].number, column)
        if len(reader.faults) > MOST_FAULTS:
            break
    _raise_faults(reader)
    return dataset


def read_problem_name(source: Source, known: Iterable[str]) -> str:
    """The setting that says which schema the rest must follow."""
    problem = Column("problem", str, choices=tuple(known))
    version = Column("format_version", int, FORMAT_VERSION)
    reader = Reader(source)
    settings = _read_settings(reader, Schema((), (problem, version), _refuse_newer_format))
    if settings.get("problem") is None or settings.get("format_version", 0) > FORMAT_VERSION:
        _raise_faults(reader)
    return settings["problem"]


def _raise_faults(reader: Reader) -> None:
    if reader.faults:
        raise TableError(reader.faults)


def _refuse_newer_format(settings: Any) -> Iterator[tuple[str, str]]:
    if settings["format_version"] > FORMAT_VERSION:
        yield "format_version", f"this release reads up to {FORMAT_VERSION}. Upgrade distopt."


def _oversized(schema: Schema, dataset: Dataset) -> Iterator[str]:
    for most, factors in schema.sizes(dataset) if schema.sizes else ():
        if math.prod(count for count, _ in factors) > most:
            listed = " times ".join(f"{count:,} {what}" for count, what in factors)
            yield f"the model is too large: {listed} is over {most:,}. Plan a part at a time."


def _read_settings(reader: Reader, schema: Schema) -> dict[str, Any]:
    values = reader.settings(schema.settings)
    broken = list(_order_faults(schema.settings, values))
    if schema.settings_rule and not broken and len(values) == len(schema.settings):
        broken = list(schema.settings_rule(values))
    for name, message in broken:
        row = (reader.setting_rows or {}).get(plain_name(name))
        reader.broken(SETTINGS, f"{name}: {message}", row.number if row else None, "value")
    return values


def _read_table(reader: Reader, table: Table) -> list[Row] | None:
    before, rows = len(reader.faults), reader.rows(table)
    if rows == [] and table.needs_rows:
        if len(reader.faults) == before:
            reader.broken(table, "it has no rows. Add at least one.", None, None)
        return None
    if rows:
        _check_keys(reader, table, rows)
        _check_counting(reader, table, rows)
        ordered = [column for column in table.columns if column.at_least or column.at_most]
        for row in rows if ordered else ():
            for name, message in _order_faults(ordered, row.cells):
                reader.broken(table, message, row.number, name)
    return rows


def _check_keys(reader: Reader, table: Table, rows: list[Row]) -> None:
    names = tuple(column.name for column in table.key)
    first_rows: dict[tuple[Any, ...], int] = {}
    for row in rows:
        key = row.pick(names)
        if key and first_rows.setdefault(key, row.number) != row.number:
            message = f"{_show(key)} is already in row {first_rows[key]}. Keep one of the two."
            reader.broken(table, message, row.number, " and ".join(names))
            if len(reader.faults) > MOST_FAULTS:
                return


def _check_counting(reader: Reader, table: Table, rows: list[Row]) -> None:
    for name in (column.name for column in table.columns if column.counts):
        if all(name in row.cells for row in rows):
            values = {row.cells[name] for row in rows}
            if gaps := set(range(1, len(values) + 1)) - values:
                message = f"{min(gaps)} is missing. Count 1, 2, 3 ... with no gaps."
                reader.broken(table, message, None, name)


def _check_reference(
    reader: Reader,
    table: Table,
    rows: list[Row],
    reference: Reference,
    target: Table,
    target_rows: list[Row] | None,
) -> None:
    key_names = tuple(column.name for column in target.key)
    keys = {row.pick(key_names) for row in target_rows or []}
    if target_rows is None or None in keys:
        return  # the target's own fault is reported, and would echo here in every row
    for row in rows:
        value = row.pick(reference.columns)
        if value is None or value in keys:
            continue
        mend, count = "Add it there, or correct this row.", len(reader.faults)
        shown = count < MOST_FAULTS_SHOWN and count * len(keys) < MOST_NAMES_SEARCHED
        if isinstance(value[-1], str) and shown:
            names = sorted(key[-1] for key in keys if key and key[:-1] == value[:-1])
            mend = suggest(value[-1], names) if names else mend
        message = f"{_show(value)} is not in table {target.name}. {mend}"
        reader.broken(table, message, row.number, reference.columns[-1])
        if count > MOST_FAULTS:
            return


def _order_faults(columns: Iterable[Column], cells: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for column in columns:
        for other, sign, word in ((column.at_least, 1, "below"), (column.at_most, -1, "above")):
            value, limit = cells.get(column.name), cells.get(other or "")
            if value is not None and limit is not None and sign * value < sign * limit:
                yield column.name, f"{value:g} is {word} {other}, {limit:g}. Correct one of them."


def _show(key: tuple[Any, ...]) -> str:
    return ", ".join(map(repr, key))
