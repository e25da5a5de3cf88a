"""Tables written as CSV files, a workbook or Parquet."""

import csv
import io
from collections.abc import Mapping
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import pyarrow as pa

from distopt.core.files import staged
from distopt.core.types import Tables
from distopt.tables.schema import FORMAT_VERSION, SETTINGS

LONGEST_SHEET_NAME = 31


def settings_table(problem: str, settings: Mapping[str, object]) -> pa.Table:
    named = {"problem": problem, "format_version": FORMAT_VERSION, **settings}
    return SETTINGS.from_rows(
        (name, as_text(value)) for name, value in named.items() if value is not None
    )


def write_csv_folder(tables: Tables, folder: Path, keep_others: bool = False) -> None:
    """Replaces the folder as a whole, unless other files in it are to be kept."""
    with nullcontext(folder) if keep_others and folder.exists() else staged(folder) as stage:
        stage.mkdir(exist_ok=True)
        for name, table in tables.items():
            with staged(stage / f"{name}.csv") as path:
                path.write_bytes(csv_bytes(table))


def csv_bytes(table: pa.Table) -> bytes:
    text = io.StringIO(newline="")
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table.column_names)
    writer.writerows(map(as_text, row) for row in _rows(table))
    return text.getvalue().encode()


def write_workbook(tables: Tables, path: Path) -> None:
    """Text is stored as text, so a name that looks like a formula, link or number stays a name."""
    import xlsxwriter

    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    with (
        staged(path) as stage,
        open(stage, "wb") as file,
        xlsxwriter.Workbook(file, options) as book,
    ):
        book.set_custom_property("format_version", FORMAT_VERSION)
        bold = book.add_format({"bold": True, "bottom": 1})
        for name, table in tables.items():
            sheet = book.add_worksheet(name[:LONGEST_SHEET_NAME])
            sheet.write_row(0, 0, table.column_names, bold)
            sheet.freeze_panes(1, 0)
            for r, row in enumerate(_rows(table), 1):
                for c, cell in enumerate(row):
                    (sheet.write_string if isinstance(cell, str) else sheet.write)(r, c, cell)
            sheet.autofit()


def write_parquet(table: pa.Table, path: Path) -> None:
    with staged(path) as stage:
        stage.write_bytes(parquet_bytes(table))


def parquet_bytes(table: pa.Table) -> bytes:
    import pyarrow.parquet as pq

    sink = pa.BufferOutputStream()
    pq.write_table(table.replace_schema_metadata({"format_version": f"{FORMAT_VERSION}"}), sink)
    return sink.getvalue().to_pybytes()


def as_text(cell: object) -> str:
    """A number gets the fewest digits that read back as the same number."""
    if isinstance(cell, float):
        return repr(float(cell)).removesuffix(".0")
    return "" if cell is None else str(cell)


def _rows(table: pa.Table) -> "zip[tuple[Any, ...]]":
    return zip(*(column.to_pylist() for column in table), strict=True)
