"""An instance as a workbook to fill in: a guide to its tables, and drop-down lists."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa
import yaml

from distopt.core.types import Tables
from distopt.tables.schema import DECIMAL_MARK, REQUIRED, SETTINGS, Column, Schema, Table
from distopt.tables.tabs import TEXT, DropDown, Range, Tab, rows_of, tab_of
from distopt.tables.write import as_text

GUIDE = "about_the_tables"
HEADER = ("Sheet", "Column or setting", "Unit", "Meaning", "If left empty", "Allowed")
HOW = "Replace the rows with your own, and keep the headers. Other sheets and columns are ignored."
OWN_SETTINGS = {
    "problem": "Which planning problem this is. Do not change it.",
    "format_version": "Do not change it.",
    DECIMAL_MARK.name: "Add it if a number typed as text, such as 1,234, could mean two things.",
}


def template_tabs(schema: Schema, tables: Tables, guide: Path | None) -> list[Tab]:
    """`guide` is YAML: for each table an `about`, and for each column its meaning and [unit]."""
    words = yaml.safe_load(guide.read_bytes()) if guide else {}
    rows, titles = list(_guide_rows(schema, words)), (words.get("about", "The tables"), HOW)
    tabs = [Tab(GUIDE, HEADER, rows, titles=titles), _settings(schema, tables[SETTINGS.name])]
    for table in schema.tables:
        tab = tab_of(table.name, tables.get(table.name, table.from_rows([])))
        drop_downs = list(_drop_downs(schema, table))
        tabs.append(replace(tab, frozen_columns=len(table.key), drop_downs=drop_downs))
    known = {tab.name for tab in tabs}
    return tabs + [tab_of(name, table) for name, table in tables.items() if name not in known]


def _settings(schema: Schema, table: pa.Table) -> Tab:
    """Those that are not set get a row too."""
    rows = {row[0]: list(row) for row in rows_of(table)}
    drop_downs = []
    for setting in schema.settings:
        row = rows.setdefault(setting.name, [setting.name] + [None] * (table.num_columns - 1))
        if setting.kind is not str and row[1] is not None:
            row[1] = float(row[1])
        if setting.choices:
            drop_downs.append(DropDown(1, setting.choices, list(rows).index(setting.name)))
    formats = [TEXT] + ["General"] * (table.num_columns - 1)
    return Tab(SETTINGS.name, table.column_names, list(rows.values()), formats, (), 1, drop_downs)


def _drop_downs(schema: Schema, table: Table) -> Iterator[DropDown]:
    for place, column in enumerate(table.columns):
        if column.choices:
            yield DropDown(place, column.choices)
        elif column.kind is str and (target := _target(schema, table, column)):
            yield DropDown(place, Range(target.name, len(target.key) - 1))


def _target(schema: Schema, table: Table, column: Column) -> Table | None:
    names = [each.table for each in table.references if each.columns == (column.name,)]
    return next((other for other in schema.tables if other.name in names), None)


def _guide_rows(schema: Schema, words: dict[str, Any]) -> Iterator[tuple[str | None, ...]]:
    for name, text in OWN_SETTINGS.items():
        yield SETTINGS.name, name, None, text, None, None
    for table in (Table(SETTINGS.name, (), schema.settings), *schema.tables):
        own = {**words.get("everywhere", {}), **words.get(table.name, {})}
        if table.name != SETTINGS.name:
            key = " and ".join(column.name for column in table.key)
            rule = f"one row for each {key}" if key else None
            yield (None,) * len(HEADER)
            yield table.name, None, None, own.get("about"), "allowed" * table.optional or None, rule
        for column in table.columns:
            found = re.fullmatch(r"(.*?)(?: \[(.*)\])?", own.get(column.name, ""))
            meaning, unit = found.groups() if found else (None, None)
            empty = "must be filled in" if column.default is REQUIRED else as_text(column.default)
            allowed = _allowed(column, _target(schema, table, column))
            yield table.name, column.name, unit, meaning, empty or "not set", allowed


def _allowed(column: Column, target: Table | None) -> str:
    if target:
        return f"one from sheet {target.name}"
    if column.kind is str:
        return ", ".join(column.choices) or "a name"
    kind = "a whole number" if column.kind is int else "a number"
    least = "above 0" if column.positive else f"from {column.at_least or f'{column.least:g}'}"
    return f"{kind} {least}" + (f" to {column.at_most}" if column.at_most else "")
