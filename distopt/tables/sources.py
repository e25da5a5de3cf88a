"""Grids of raw cells from a folder of CSV or Parquet files, a workbook, or Arrow tables."""

import codecs
import csv
import io
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from distopt.core.errors import InputError
from distopt.core.types import Tables

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
Grid = Sequence[Sequence[Any]]


class UnreadableError(Exception):
    """A file that gives no cells at all."""


@dataclass(frozen=True)
class Sheet:
    """One table, not yet read. `origin` names it in messages."""

    origin: str
    read: Callable[[], Grid]


@dataclass(frozen=True)
class Source:
    origin: str
    sheets: dict[str, Sheet]


def plain_name(name: object) -> str:
    """`Demand T ` and `demand_t` name the same table, column or setting."""
    return re.sub(r"[\s_-]+", "_", str(name).strip().casefold())


def open_source(path: Path) -> Source:
    try:
        if path.is_dir():
            return Source(str(path), _folder_sheets(path))
        path.stat()
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the path.") from None
    if path.suffix.lower() not in WORKBOOK_SUFFIXES:
        raise InputError(f"{path}: this is no workbook. Give the folder that holds all the tables.")
    return Source(str(path), _workbook_sheets(path))


def arrow_source(origin: str, tables: Tables) -> Source:
    sheets = {name: Sheet(name, partial(_arrow_grid, table)) for name, table in tables.items()}
    return Source(origin, sheets)


def _folder_sheets(folder: Path) -> dict[str, Sheet]:
    readers = {".csv": _csv_grid, ".parquet": _parquet_grid}
    sheets: dict[str, Sheet] = {}
    for path in sorted(folder.iterdir()):
        if reader := readers.get(path.suffix.lower()):
            _add(sheets, path.stem, Sheet(str(path), partial(reader, path)))
    return sheets


def _workbook_sheets(path: Path) -> dict[str, Sheet]:
    from python_calamine import CalamineError, CalamineWorkbook

    sheets: dict[str, Sheet] = {}
    try:
        with CalamineWorkbook.from_path(path) as workbook:
            for name in workbook.sheet_names:
                grid = workbook.get_sheet_by_name(name).to_python(skip_empty_area=False)
                _add(sheets, name, Sheet(f"{path}, sheet {name}", grid.copy))
    except (CalamineError, OSError) as error:
        raise InputError(f"{path}: cannot be read ({error}). Save it again as .xlsx.") from None
    return sheets


def _add(sheets: dict[str, Sheet], name: str, sheet: Sheet) -> None:
    """Two sheets of one name are a fault only when a schema asks for that name."""
    twin = sheets.get(plain_name(name))

    def refuse() -> Grid:
        raise UnreadableError(f"{twin and twin.origin} holds the same table. Keep one of the two.")

    sheets[plain_name(name)] = Sheet(sheet.origin, refuse) if twin else sheet


def _csv_grid(path: Path) -> Grid:
    try:
        content = _decode(path.read_bytes())
        header = content.lstrip().partition("\n")[0]
        delimiter = max(",;\t", key=header.count)
        return list(csv.reader(io.StringIO(content, newline=""), delimiter=delimiter, strict=True))
    except OSError as error:
        raise UnreadableError(f"{error.strerror}.") from None
    except csv.Error as error:
        raise UnreadableError(f"not valid CSV ({error}). Look for a stray quote.") from None


def _decode(content: bytes) -> str:
    marked = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = content.decode("utf-16" if marked else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UnreadableError(f"line {line} is not UTF-8. Save the file as CSV UTF-8.") from None
    if "\0" in text:
        raise UnreadableError("this is not UTF-8 text. Save the file as CSV UTF-8.")
    return text


def _parquet_grid(path: Path) -> Grid:
    import pyarrow.parquet as pq

    try:
        return _arrow_grid(pq.ParquetFile(path).read())
    except (pa.ArrowException, OSError) as error:
        raise UnreadableError(f"not valid Parquet ({error}).") from None


def _arrow_grid(table: pa.Table) -> Grid:
    return [table.column_names, *zip(*(column.to_pylist() for column in table), strict=True)]
