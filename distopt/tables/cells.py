"""One raw cell turned into a value of its column."""

import math
import re
from typing import Any

from distopt.core.errors import suggest
from distopt.tables.schema import REQUIRED, Column

NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.ASCII | re.IGNORECASE)
LARGEST = 1e15  # above this, floats lose whole numbers and solvers see infinity


class CellError(Exception):
    def __init__(self, message: str, legible: bool = False) -> None:
        super().__init__(message)
        self.legible = legible


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())


def parse_cell(cell: object, column: Column) -> Any:
    if is_blank(cell):
        if column.default is REQUIRED:
            raise CellError(f"it is empty. Fill in a {'name' if column.kind is str else 'number'}.")
        return column.default
    return _parse_text(cell, column) if column.kind is str else _parse_number(cell, column)


def _parse_text(cell: object, column: Column) -> str:
    # A workbook stores the name 120 as the number 120.0.
    whole = isinstance(cell, float) and cell.is_integer()
    name = f"{cell:.0f}" if whole else str(cell).strip()
    if column.choices and name not in column.choices:
        raise CellError(f"{name!r} is not known. {suggest(name, column.choices)}", legible=True)
    return name


def _parse_number(cell: object, column: Column) -> float | int:
    written = str(cell).strip()
    if not NUMBER.fullmatch(written) or not math.isfinite(number := float(written)):
        raise CellError(f"{written!r} is not a number. Write digits, with a point for decimals.")
    if abs(number) >= LARGEST:
        raise CellError(f"{written} is too large. Keep numbers below {LARGEST:g}.")
    if column.kind is int and not number.is_integer():
        raise CellError(f"{written} is not a whole number.")
    if column.positive and number <= 0:
        raise CellError(f"{written} is too small. It must be above 0.", legible=True)
    if number < column.least:
        least = round(column.least)  # a plan's columns allow a trace of noise below zero
        raise CellError(f"{written} is too small. It must be at least {least}.", legible=True)
    return int(number) if column.kind is int else number
