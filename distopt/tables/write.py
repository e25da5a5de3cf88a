"""Tables written as CSV files, Parquet or a workbook."""

import csv
import io
import pkgutil
from collections.abc import Iterable, Mapping
from pathlib import Path

import pyarrow as pa

from distopt.core.files import staged
from distopt.core.types import Tables
from distopt.tables.schema import FORMAT_VERSION, SETTINGS
from distopt.tables.tabs import Tab, rows_of, with_legal_names

WORKBOOK_WRITERS = {
    ".xlsx": "distopt.tables.xlsx:write_xlsx",
    ".ods": "distopt.tables.plain_workbooks:write_ods",
    ".xls": "distopt.tables.plain_workbooks:write_xls",
}


def settings_table(problem: str, settings: Mapping[str, object]) -> pa.Table:
    named = {"problem": problem, "format_version": FORMAT_VERSION, **settings}
    return SETTINGS.from_rows(
        (name, as_text(value)) for name, value in named.items() if value is not None
    )


def write_csv_folder(tables: Tables, folder: Path) -> None:
    """Replaces the folder as a whole."""
    with staged(folder) as stage:
        stage.mkdir()
        for name, table in tables.items():
            (stage / f"{name}.csv").write_bytes(csv_bytes(table))


def csv_bytes(table: pa.Table) -> bytes:
    text = io.StringIO(newline="")
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table.column_names)
    writer.writerows(map(as_text, row) for row in rows_of(table))
    return text.getvalue().encode()


def write_workbook(tabs: Iterable[Tab], path: Path) -> None:
    write = pkgutil.resolve_name(WORKBOOK_WRITERS[path.suffix.lower()])
    with staged(path) as stage, open(stage, "wb") as file:
        write(list(with_legal_names(tabs)), file)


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
