"""Reads a source against a schema: types, ranges, keys and references, all faults together."""

from collections.abc import Iterable, Iterator
from typing import Any

from distopt.core.errors import suggest
from distopt.tables.cells import CellError, parse_cell
from distopt.tables.faults import Fault, TableError
from distopt.tables.rows import Row, mend_for_missing, read_rows, warn_of_slip
from distopt.tables.schema import (
    FORMAT_VERSION,
    REQUIRED,
    SETTINGS,
    Column,
    Dataset,
    Reference,
    Schema,
    Table,
)
from distopt.tables.sources import Source, plain_name

MOST_SUGGESTIONS = 100  # the search for a near name is slow, and no more are shown


def read_dataset(source: Source, schema: Schema) -> Dataset:
    """Raises a TableError that lists every fault."""
    reader = _Reader(source, schema)
    settings = reader.read_settings(schema) if schema.settings else {}
    rows = {table.name: reader.read_table(table) for table in schema.tables}
    by_name = {table.name: table for table in schema.tables}
    for table in schema.tables:
        for reference in table.references:
            target, its_rows = by_name[reference.table], rows[reference.table]
            reader.check_reference(table, rows[table.name] or [], reference, target, its_rows)
    if reader.faults:
        raise TableError(reader.faults)
    tables = {
        table.name: table.from_rows(
            [row.cells[column.name] for column in table.columns] for row in rows[table.name] or []
        )
        for table in schema.tables
    }
    dataset = Dataset(tables, settings)
    for name, position, column, message in schema.rows_rule(dataset) if schema.rows_rule else ():
        reader.broken(by_name[name], message, (rows[name] or [])[position].number, column)
    if reader.faults:
        raise TableError(reader.faults)
    return dataset


def read_problem_name(source: Source, known: Iterable[str]) -> str:
    """The setting that says which schema the rest must follow."""
    problem = Column("problem", str, choices=tuple(known))
    version = Column("format_version", int, FORMAT_VERSION)
    schema = Schema((), (problem, version), _refuse_newer_format)
    reader = _Reader(source, schema)
    settings = reader.read_settings(schema)
    if settings.get("problem") is None or settings.get("format_version", 0) > FORMAT_VERSION:
        raise TableError(reader.faults)
    return settings["problem"]


def _refuse_newer_format(settings: Any) -> Iterator[tuple[str, str]]:
    if settings["format_version"] > FORMAT_VERSION:
        yield "format_version", f"this release reads up to {FORMAT_VERSION}. Upgrade distopt."


class _Reader:
    def __init__(self, source: Source, schema: Schema) -> None:
        self.source = source
        self.strangers = set(source.sheets) - {table.name for table in (SETTINGS, *schema.tables)}
        self.faults: list[Fault] = []

    def broken(self, table: Table, message: str, row: int | None, column: str | None) -> None:
        origin = self.source.sheets[table.name].origin
        self.faults.append(Fault(origin, message, row, column, legible=True))

    def read_table(self, table: Table) -> list[Row] | None:
        sheet = self.source.sheets.get(table.name)
        if sheet is None:
            if table.optional:
                warn_of_slip(self.source.origin, table.name, self.strangers)
                return []
            mend = mend_for_missing(table.name, self.strangers)
            self.faults.append(Fault(self.source.origin, f"table {table.name} is missing. {mend}"))
            return None
        rows = read_rows(sheet, table, self.faults)
        if rows == [] and table.needs_rows:
            self.broken(table, "it has no rows. Add at least one.", None, None)
            return None
        if rows:
            self.check_keys(table, rows)
            self.check_counting(table, rows)
            for row in rows:
                for name, message in _order_faults(table.columns, row.cells):
                    self.broken(table, message, row.number, name)
        return rows

    def check_keys(self, table: Table, rows: list[Row]) -> None:
        names = tuple(column.name for column in table.key)
        first_rows: dict[tuple[Any, ...], int] = {}
        for row in rows:
            key = row.pick(names)
            if key and first_rows.setdefault(key, row.number) != row.number:
                message = f"{_show(key)} is already in row {first_rows[key]}. Keep one of the two."
                self.broken(table, message, row.number, " and ".join(names))

    def check_counting(self, table: Table, rows: list[Row]) -> None:
        for name in (column.name for column in table.columns if column.counts):
            if all(name in row.cells for row in rows):
                values = {row.cells[name] for row in rows}
                if gaps := set(range(1, len(values) + 1)) - values:
                    message = f"{min(gaps)} is missing. Count 1, 2, 3 ... with no gaps."
                    self.broken(table, message, None, name)

    def check_reference(
        self,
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
            mend = "Add it there, or correct this row."
            if isinstance(value[-1], str) and len(self.faults) < MOST_SUGGESTIONS:
                names = sorted(key[-1] for key in keys if key and key[:-1] == value[:-1])
                mend = suggest(value[-1], names) if names else mend
            message = f"{_show(value)} is not in table {target.name}. {mend}"
            self.broken(table, message, row.number, reference.columns[-1])

    def read_settings(self, schema: Schema) -> dict[str, Any]:
        rows = self.read_table(SETTINGS)
        if rows is None:
            return {}
        origin = self.source.sheets[SETTINGS.name].origin
        by_name = {plain_name(row.cells["name"]): row for row in rows if "name" in row.cells}
        strangers = set(by_name) - {setting.name for setting in schema.settings}
        values = {}
        for setting in schema.settings:
            if row := by_name.get(setting.name):
                try:
                    values[setting.name] = parse_cell(row.cells.get("value"), setting)
                except CellError as error:
                    message = f"{setting.name}: {error}"
                    self.faults.append(Fault(origin, message, row.number, "value"))
            elif setting.default is REQUIRED:
                mend = mend_for_missing(setting.name, strangers)
                self.faults.append(Fault(origin, f"setting {setting.name} is missing. {mend}"))
            else:
                warn_of_slip(origin, setting.name, strangers)
                values[setting.name] = setting.default
        broken = list(_order_faults(schema.settings, values))
        if schema.settings_rule and not broken and len(values) == len(schema.settings):
            broken = list(schema.settings_rule(values))
        for name, message in broken:
            number = by_name[name].number if name in by_name else None
            self.broken(SETTINGS, f"{name}: {message}", number, "value")
        return values


def _order_faults(columns: Iterable[Column], cells: dict[str, Any]) -> Iterator[tuple[str, str]]:
    for column in columns:
        for other, sign, word in ((column.at_least, 1, "below"), (column.at_most, -1, "above")):
            value, limit = cells.get(column.name), cells.get(other or "")
            if value is not None and limit is not None and sign * value < sign * limit:
                yield column.name, f"{value:g} is {word} {other}, {limit:g}. Correct one of them."


def _show(key: tuple[Any, ...]) -> str:
    return ", ".join(map(repr, key))
