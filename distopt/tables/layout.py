"""Where a table stands in its sheet: beneath any titles, and among other columns and notes."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from distopt.tables.limits import UnreadableError
from distopt.tables.numbers import marks_shown
from distopt.tables.schema import SETTINGS, Table
from distopt.tables.sheets import Sheet, is_blank, plain_name

MOST_TITLE_ROWS = 50
MOST_COLUMNS = 16_384
Line = tuple[int, Sequence[Any]]  # the number of a row, and its cells


@dataclass
class Layout:
    table: Table
    origin: str
    dialect: str
    header_number: int
    header: Sequence[Any]
    lines: list[Line]  # beneath the header

    @functools.cached_property
    def places(self) -> dict[str, list[int]]:
        """Where each of the table's columns stands."""
        plain = [plain_name(cell) for cell in self.header]
        return {
            column.name: [i for i, name in enumerate(plain) if name == plain_name(column.name)]
            for column in self.table.columns
        }

    def cells(self, place: int) -> Iterator[Any]:
        return (cells[place] if place < len(cells) else None for _, cells in self.lines)

    @functools.cached_property
    def decimal_marks(self) -> set[str]:
        numeric = [column.name for column in self.table.columns if column.kind is not str]
        names = ["value"] if self.table is SETTINGS else numeric
        return marks_shown(c for name in names for i in self.places[name] for c in self.cells(i))


def lay_out(sheet: Sheet, table: Table) -> Layout:
    """The header is the first row that holds the most names of columns."""
    names = {plain_name(column.name) for column in table.columns}
    grid = sheet.read(names)
    lines = [(n, cells) for n, cells in enumerate(grid.rows, 1) if not all(map(is_blank, cells))]
    if not lines:
        listed = ", ".join(column.name for column in table.columns)
        raise UnreadableError(f"it is empty. Start it with the header: {listed}.")
    found = [
        len(names.intersection(map(plain_name, cells[:MOST_COLUMNS])))
        for _, cells in itertools.islice(lines, MOST_TITLE_ROWS)
    ]
    top = found.index(max(found))
    number, header = lines[top]
    return Layout(
        table, sheet.origin, grid.dialect, number, header[:MOST_COLUMNS], lines[top + 1 :]
    )
