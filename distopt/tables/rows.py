"""A sheet's cells turned into typed rows that remember where they stood."""

import logging
from dataclasses import dataclass, field
from typing import Any

from distopt.core.errors import nearest
from distopt.tables.cells import CellError, is_blank, parse_cell
from distopt.tables.faults import Fault
from distopt.tables.schema import REQUIRED, Column, Table
from distopt.tables.sources import Sheet, UnreadableError, plain_name

log = logging.getLogger(__name__)
SLIP_LIKENESS = 0.75


@dataclass
class Row:
    """A cell that could not be read is left out of `cells`."""

    number: int
    cells: dict[str, Any] = field(default_factory=dict)

    def pick(self, names: tuple[str, ...]) -> tuple[Any, ...] | None:
        if all(self.cells.get(name) is not None for name in names):
            return tuple(self.cells[name] for name in names)
        return None


def read_rows(sheet: Sheet, table: Table, faults: list[Fault]) -> list[Row] | None:
    """None if the sheet as a whole is unusable."""
    try:
        grid = sheet.read()
    except UnreadableError as error:
        faults.append(Fault(sheet.origin, str(error)))
        return None
    lines = [(n, cells) for n, cells in enumerate(grid, 1) if not all(map(is_blank, cells))]
    if not lines:
        names = ", ".join(column.name for column in table.columns)
        faults.append(Fault(sheet.origin, f"it is empty. Start it with the header: {names}."))
        return None
    header_number, header = lines[0][0], [plain_name(cell) for cell in lines[0][1]]
    columns = _usable_columns(sheet.origin, header_number, header, table, faults)
    rows = []
    for number, cells in lines[1:]:
        row = Row(number)
        rows.append(row)
        if not all(map(is_blank, cells[len(header) :])):
            message = "it has more cells than the header. Is a comma used for decimals?"
            faults.append(Fault(sheet.origin, message, number))
        by_name = dict(zip(header, cells, strict=False))
        for column in columns:
            try:
                row.cells[column.name] = parse_cell(by_name.get(column.name), column)
            except CellError as error:
                faults.append(Fault(sheet.origin, str(error), number, column.name, error.legible))
    return rows


def _usable_columns(
    origin: str, number: int, header: list[str], table: Table, faults: list[Fault]
) -> list[Column]:
    strangers = set(header) - {column.name for column in table.columns}
    usable = []
    for column in table.columns:
        if header.count(column.name) > 1:
            faults.append(Fault(origin, "it stands twice. Keep one.", number, column.name))
        elif column.name in header:
            usable.append(column)
        elif column.default is REQUIRED:
            message = f"it is missing. {mend_for_missing(column.name, strangers)}"
            faults.append(Fault(origin, message, number, column.name))
        else:
            warn_of_slip(origin, column.name, strangers)
            usable.append(column)
    return usable


def mend_for_missing(name: str, strangers: set[str]) -> str:
    slip = nearest(name, sorted(strangers))
    return f"Rename {slip!r} if that is it." if slip else "Add it."


def warn_of_slip(origin: str, name: str, strangers: set[str]) -> None:
    """A mistyped optional name would otherwise give way to the default in silence."""
    if slip := nearest(name, sorted(strangers), SLIP_LIKENESS):
        log.warning("%s: %r is ignored. Did you mean %r?", origin, slip, name)
