"""One raw cell turned into a value of its column."""

import math
import re
import unicodedata
from collections.abc import Callable
from typing import Any

from distopt.core.errors import suggest
from distopt.tables.limits import LONGEST_NAME
from distopt.tables.numbers import AMBIGUOUS, read_number
from distopt.tables.schema import REQUIRED, Column
from distopt.tables.sheets import BadCell, is_blank, plain_name

LARGEST = 1e15  # above this, floats lose whole numbers and solvers see infinity
CONTROL = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
SYNONYMS = {"true": "yes", "false": "no", "y": "yes", "n": "no", "1": "yes", "0": "no"}
MarkFinder = Callable[[str], str | None]  # the decimal mark of a cell that could have either


class CellError(Exception):
    def __init__(self, message: str, legible: bool = False) -> None:
        super().__init__(message)
        self.legible = legible


def parse_cell(cell: object, column: Column, mark_of: MarkFinder) -> Any:
    if isinstance(cell, BadCell):
        raise CellError(cell.message)
    if is_blank(cell):
        if column.default is REQUIRED:
            raise CellError(f"it is empty. Fill in a {'name' if column.kind is str else 'number'}.")
        return column.default
    if column.kind is not str:
        return _in_range(cell, _parse_number(cell, column, mark_of), column)
    # A workbook stores the name 120 as the number 120.0.
    whole = isinstance(cell, float) and cell.is_integer()
    name = _parse_name(f"{cell:.0f}" if whole else str(cell))
    return _parse_choice(name, column.choices) if column.choices else name


def _parse_name(text: str) -> str:
    if len(text := text.strip()) > LONGEST_NAME:
        raise CellError(f"{_quoted(text)} is too long. Keep names to {LONGEST_NAME} letters.")
    name = unicodedata.normalize("NFC", re.sub("\r\n?", "\n", text))
    if CONTROL.search(name):
        raise CellError(f"{name!r} holds a control character. Type it again.")
    return name


def _parse_choice(name: str, choices: tuple[str, ...]) -> str:
    if name in choices:
        return name
    by_plain, plain = {plain_name(choice): choice for choice in choices}, plain_name(name)
    if choice := by_plain.get(plain) or by_plain.get(SYNONYMS.get(name.casefold(), "")):
        return choice
    raise CellError(f"{name!r} is not known. {suggest(name, choices)}", legible=True)


def _parse_number(cell: object, column: Column, mark_of: MarkFinder) -> float:
    written = str(cell).strip()
    number = read_number(written, ".")
    if isinstance(cell, str) and number is None:
        number = read_number(written, ",")
    elif isinstance(cell, str) and AMBIGUOUS.fullmatch(written):
        number = read_number(written, mark_of(written) or _only_mark(written, column))
    if number is None or math.isnan(number):
        mend = "" if column.default is REQUIRED else ", or leave the cell empty"
        raise CellError(f"{_quoted(written)} is not a number. Write digits with no unit{mend}.")
    return number


def _only_mark(written: str, column: Column) -> str:
    if column.kind is int and not written.endswith("000"):
        return "." if "," in written else ","
    small, large = sorted(read_number(written, mark) or 0 for mark in ".,")
    raise CellError(
        f"{written!r} could be {large:g} or {small:g}. Add the setting decimal_mark to table "
        "settings, with the value point or comma."
    )


def _in_range(cell: object, number: float, column: Column) -> float | int:
    if abs(number) >= LARGEST:
        raise CellError(f"{_quoted(cell)} is too large. Keep numbers below {LARGEST:g}.")
    if column.kind is int and not number.is_integer():
        raise CellError(f"{number} is not a whole number.")
    if column.positive and number <= 0:
        raise CellError(f"{number:g} is too small. It must be above 0.", legible=True)
    if number < column.least:
        least = round(column.least)  # a plan's columns allow a trace of noise below zero
        raise CellError(f"{number:g} is too small. It must be at least {least}.", legible=True)
    return int(number) if column.kind is int else number + 0.0


def _quoted(cell: object) -> str:
    text = str(cell)
    return repr(text if len(text) <= 40 else text[:40] + "...")
