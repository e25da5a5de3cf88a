"""The columns, settings and sheets that no schema asks for, which a conversion carries along."""

import logging
from collections.abc import Iterable, Sequence
from typing import Any

import pyarrow as pa

from distopt.core.types import Tables
from distopt.tables.cells import CONTROL
from distopt.tables.layout import Layout, lay_out
from distopt.tables.limits import UnreadableError
from distopt.tables.reader import Reader
from distopt.tables.schema import SETTINGS, Schema, Table
from distopt.tables.sheets import BadCell, Source, is_blank, plain_name, strangers
from distopt.tables.template import GUIDE, OWN_SETTINGS
from distopt.tables.write import as_text

log = logging.getLogger(__name__)


def with_extras(source: Source, schema: Schema, tables: Tables) -> Tables:
    """`tables` are the valid ones that the source gave."""
    reader, whole = Reader(source, schema.tables), dict(tables)
    for table in schema.tables:
        if table.name in whole and (layout := reader.layout(table)):
            numbers = [row.number for row in reader.rows(table) or []]
            whole[table.name] = _widened(whole[table.name], layout, numbers)
    whole[SETTINGS.name] = _settings(reader, schema, tables[SETTINGS.name])
    known = [GUIDE, *(table.name for table in reader.tables)]
    for sheet in source.sheets:
        if strangers([sheet.name], known):
            try:
                layout = lay_out(sheet, Table(sheet.name, ()))
            except UnreadableError as error:
                log.warning("%s is left out: %s", sheet.origin, str(error).partition(". ")[0])
                continue
            numbers = [number for number, _ in layout.lines]
            whole[_unused(sheet.name, whole)] = pa.table(_other_columns(layout, numbers))
    return whole


def _settings(reader: Reader, schema: Schema, table: pa.Table) -> pa.Table:
    layout, rows = reader.layout(SETTINGS), reader.setting_rows or {}
    assert layout
    known = {plain_name(name) for name in (*OWN_SETTINGS, *(each.name for each in schema.settings))}
    cells = table.to_pydict()
    for row in (row for name, row in rows.items() if name not in known):
        cells["name"].append(row.cells["name"])
        cells["value"].append(_text(row.cells["value"]))
    found = (rows.get(plain_name(name)) for name in cells["name"])
    return _widened(
        SETTINGS.from_columns(cells), layout, [row.number if row else 0 for row in found]
    )


def _widened(table: pa.Table, layout: Layout, numbers: Sequence[int]) -> pa.Table:
    for name, column in _other_columns(layout, numbers).items():
        table = table.append_column(name, column)
    return table


def _other_columns(layout: Layout, numbers: Sequence[int]) -> dict[str, pa.Array]:
    used = {place for places in layout.places.values() for place in places}
    width = max(len(cells) for cells in (layout.header, *(cells for _, cells in layout.lines)))
    columns: dict[str, pa.Array] = {}
    for place in (place for place in range(width) if place not in used):
        by_number = dict(zip((n for n, _ in layout.lines), layout.cells(place), strict=True))
        cells = [by_number.get(number) for number in numbers]
        name = _text(layout.header[place]) if place < len(layout.header) else None
        if name or not all(map(is_blank, cells)):
            columns[_unused(name or f"column {place + 1}", columns)] = _array(cells)
    return columns


def _array(cells: list[Any]) -> pa.Array:
    if all(is_blank(c) or (type(c) in (int, float) and abs(c) < 2**53) for c in cells):
        return pa.array([None if is_blank(cell) else cell for cell in cells], pa.float64())
    return pa.array(map(_text, cells), pa.string())


def _text(cell: Any) -> str | None:
    text = cell.shown if isinstance(cell, BadCell) else as_text(cell)
    return CONTROL.sub(" ", text) or None


def _unused(name: str, taken: Iterable[str]) -> str:
    return _unused(f"{name} 2", taken) if name in taken else name
