"""The rows and settings of one source, with every fault that their cells have."""

import functools
from collections.abc import Sequence
from typing import Any

from distopt.tables.cells import CellError, parse_cell
from distopt.tables.faults import Fault
from distopt.tables.layout import Layout, lay_out
from distopt.tables.limits import UnreadableError
from distopt.tables.numbers import MARKS
from distopt.tables.rows import Row, mend_for_missing, read_rows, warn_of_slip
from distopt.tables.schema import DECIMAL_MARK, REQUIRED, SETTINGS, Column, Table
from distopt.tables.sheets import TYPED, Source, plain_name, strangers


class Reader:
    def __init__(self, source: Source, tables: Sequence[Table] = ()) -> None:
        self.source, self.tables = source, (SETTINGS, *tables)
        self.faults: list[Fault] = []
        self._layouts: dict[str, Layout | None] = {}

    def broken(self, table: Table, message: str, row: int | None, column: str | None) -> None:
        layout = self.layout(table)
        origin = layout.origin if layout else self.source.origin
        self.faults.append(Fault(origin, message, row, column, legible=True))

    def layout(self, table: Table) -> Layout | None:
        if table.name not in self._layouts:
            self._layouts[table.name] = None
            if sheet := self.source.find(table.name):
                try:
                    self._layouts[table.name] = lay_out(sheet, table)
                except UnreadableError as error:
                    self.faults.append(Fault(sheet.origin, str(error)))
        return self._layouts[table.name]

    def rows(self, table: Table) -> list[Row] | None:
        """None if the table as a whole is unusable."""
        if layout := self.layout(table):
            return read_rows(layout, functools.partial(self._mark, layout), self.faults)
        if self.source.find(table.name):
            return None
        names = (sheet.name for sheet in self.source.sheets)
        others = strangers(names, (table.name for table in self.tables))
        if table.optional:
            warn_of_slip(self.source.origin, table.name, others)
            return []
        message = f"table {table.name} is missing. {mend_for_missing(table.name, others)}"
        self.faults.append(Fault(self.source.origin, message))
        return None

    @functools.cached_property
    def setting_rows(self) -> dict[str, Row] | None:
        """By plain name."""
        rows, by_name = self.rows(SETTINGS), dict[str, Row]()
        for row in (row for row in rows or () if "name" in row.cells):
            first = by_name.setdefault(plain_name(row.cells["name"]), row)
            if first is not row:
                message = f"{row.cells['name']!r} is already in row {first.number}."
                self.broken(SETTINGS, f"{message} Keep one of the two.", row.number, "name")
        return None if rows is None else by_name

    def settings(self, wanted: Sequence[Column]) -> dict[str, Any]:
        """One that could not be read is left out."""
        rows, layout, values = self.setting_rows, self.layout(SETTINGS), {}
        if rows is None or layout is None:
            return {}
        names = (row.cells["name"] for row in rows.values())
        others = strangers(names, (setting.name for setting in wanted))
        for setting in wanted:
            if row := rows.get(plain_name(setting.name)):
                try:
                    mark_of = functools.partial(self._mark, layout)
                    values[setting.name] = parse_cell(row.cells.get("value"), setting, mark_of)
                except CellError as error:
                    message = f"{setting.name}: {error}"
                    self.faults.append(Fault(layout.origin, message, row.number, "value"))
            elif setting.default is REQUIRED:
                mend = mend_for_missing(setting.name, others)
                message = f"setting {setting.name} is missing. {mend}"
                self.faults.append(Fault(layout.origin, message))
            else:
                warn_of_slip(layout.origin, setting.name, others)
                values[setting.name] = setting.default
        return values

    @functools.cached_property
    def declared_mark(self) -> str | None:
        if not self.source.find(SETTINGS.name):  # a plan needs no settings
            return None
        return MARKS.get(self.settings([DECIMAL_MARK]).get(DECIMAL_MARK.name) or "")

    def _mark(self, layout: Layout, written: str) -> str | None:
        """By the table's other numbers, the setting, custom, or the tables saved alike."""
        shown = layout.decimal_marks
        if len(shown) == 1:
            return min(shown)
        if self.declared_mark:
            return self.declared_mark
        if not shown and "." in written and layout.dialect in (",", TYPED):
            return "."
        others = (self.layout(table) for table in self.tables)
        alike = [
            other.decimal_marks for other in others if other and other.dialect == layout.dialect
        ]
        shown = shown.union(*alike)
        return min(shown) if len(shown) == 1 else None
