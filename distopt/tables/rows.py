"""A sheet's cells turned into typed rows that remember where they stood."""

import functools
import logging
import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from distopt.core.errors import nearest
from distopt.tables.cells import CellError, MarkFinder, parse_cell
from distopt.tables.faults import Fault
from distopt.tables.layout import Layout
from distopt.tables.schema import REQUIRED, SETTINGS, Column
from distopt.tables.sheets import TYPED, WORKBOOK, is_blank, strangers

log = logging.getLogger(__name__)
SLIP_LIKENESS = 0.75
MOST_FAULTS = 1_000  # in one table; the rest is then not read
REMEMBERED_CELLS = 4096  # in one column, where names and periods repeat
NO_NAME, UNIT = re.compile(r"\s*(-|[\[(].*[\])])\s*$"), re.compile(r"\s*[^#\d\s](\D|(?<=m)[23])*$")
TOTAL = re.compile(r"(grand |sub-?)?(totals?|totalt|totale|totaal|sum|summe|summa|gesamt)\b", re.I)


@dataclass(slots=True)
class Row:
    """A cell that could not be read is left out of `cells`."""

    number: int
    cells: dict[str, Any]

    def pick(self, names: tuple[str, ...]) -> tuple[Any, ...] | None:
        picked = tuple(map(self.cells.get, names))
        return None if None in picked else picked


def read_rows(layout: Layout, mark_of: MarkFinder, faults: list[Fault]) -> list[Row] | None:
    """None if the sheet as a whole is unusable."""
    places, rows, before = _usable_columns(layout, faults), list[Row](), len(faults)
    parsers = [(column.name, _parser(layout, column, mark_of)) for column, _ in places]
    in_order = len(places) if all(i == n for n, (_, i) in enumerate(places)) else None
    for number, cells in layout.lines:
        raw = cells if len(cells) == in_order else _arranged(cells, places)
        if all(map(is_blank, raw)) or _is_remark(layout, cells):
            continue
        if number == layout.lines[0][0] and _is_units(places, raw):
            log.warning("%s, row %d is taken for units, and is ignored.", layout.origin, number)
            continue
        row, its_faults = Row(number, {}), []
        if _overflows(layout.header, cells):
            message = "it has more cells than the header. Put quotes around any that hold a "
            its_faults.append(Fault(layout.origin, f"{message}{layout.dialect!r}.", number))
        for (name, parse), cell in zip(parsers, raw, strict=True):
            try:
                row.cells[name] = parse(cell)
            except CellError as error:
                its_faults.append(Fault(layout.origin, str(error), number, name, error.legible))
        is_last = number == layout.lines[-1][0]
        if (its_faults or is_last) and _is_total(layout, raw, row, rows, bool(its_faults)):
            faults.append(Fault(layout.origin, "this is a row of totals. Delete it.", number))
            continue
        rows.append(row)
        faults += its_faults
        if len(faults) - before > MOST_FAULTS:
            return None
    return rows


def _arranged(cells: Sequence[Any], places: list[tuple[Column, int | None]]) -> list[Any]:
    return [cells[i] if i is not None and i < len(cells) else None for _, i in places]


def _parser(layout: Layout, column: Column, mark_of: MarkFinder) -> Callable[[Any], Any]:
    if layout.table is SETTINGS and column.name == "value":  # each has its own type
        return lambda cell: cell
    parse = functools.partial(parse_cell, column=column, mark_of=mark_of)
    remembered = functools.lru_cache(REMEMBERED_CELLS)(parse)
    if layout.dialect not in (TYPED, WORKBOOK):  # all its cells are text
        return remembered
    return lambda cell: remembered(cell) if isinstance(cell, str) else parse(cell)


def _overflows(header: Sequence[Any], cells: Sequence[Any]) -> bool:
    if len(cells) <= len(header):
        return False
    named = max(i for i, cell in enumerate(header) if not is_blank(cell))
    return not all(map(is_blank, cells[named + 1 :]))


def _is_remark(layout: Layout, cells: Sequence[Any]) -> bool:
    """A comment, a rule of dashes, or the header once more."""
    first = str(cells[0]).strip()
    if first.startswith("#") and layout.table.values:
        return all(map(is_blank, cells[1:])) and isinstance(cells[0], str)
    if first.startswith(("--", "==", "```")):
        return not any(str(cell or "").strip("-=+` ") for cell in cells)
    return cells == layout.header


def _is_units(places: list[tuple[Column, int | None]], raw: Sequence[Any]) -> bool:
    """It has no name and no number."""
    return all(
        is_blank(cell)
        or (isinstance(cell, str) and (NO_NAME if column.kind is str else UNIT).match(cell))
        for (column, _), cell in zip(places, raw, strict=True)
    )


def _is_total(layout: Layout, raw: Sequence[Any], row: Row, above: list[Row], faulty: bool) -> bool:
    """`Total` may be a real name, so the row must also be faulty or hold a sum."""
    labelled = any(isinstance(cell, str) and TOTAL.match(cell.strip()) for cell in raw)
    keyless = row.pick(tuple(column.name for column in layout.table.key)) is None
    if labelled and keyless:
        return True
    if not (labelled or (keyless and row.number == layout.lines[-1][0])):
        return False
    for name in (column.name for column in layout.table.values if column.kind is not str):
        parts = [value for other in above if (value := other.cells.get(name))]
        is_sum = math.isclose(sum(parts), row.cells.get(name) or 0, rel_tol=1e-6)
        if is_sum and (len(parts) > 1 or (parts and labelled and len(above) == 1)):
            return True
    return labelled and faulty and len(row.cells) < len(raw) and any(map(is_blank, raw))


def _usable_columns(layout: Layout, faults: list[Fault]) -> list[tuple[Column, int | None]]:
    others, usable = strangers(layout.header, layout.places), list[tuple[Column, int | None]]()
    for column in layout.table.columns:
        places, message = layout.places[column.name], None
        if len(places) > 1:
            message = "it stands twice. Keep one."
        elif places:
            usable.append((column, places[0]))
        elif column.default is REQUIRED:
            message = f"it is missing. {mend_for_missing(column.name, others)}"
        else:
            warn_of_slip(layout.origin, column.name, others)
            usable.append((column, None))
        if message:
            faults.append(Fault(layout.origin, message, layout.header_number, column.name))
    return usable


def mend_for_missing(name: str, others: Sequence[str]) -> str:
    slip = nearest(name, others)
    return f"Rename {slip!r} if that is it." if slip else "Add it."


def warn_of_slip(origin: str, name: str, others: Sequence[str]) -> None:
    """A mistyped optional name would otherwise give way to the default in silence."""
    if slip := nearest(name, others, SLIP_LIKENESS):
        log.warning("%s: %r is ignored. Did you mean %r?", origin, slip, name)
