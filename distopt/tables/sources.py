"""The sheets of a folder of CSV or Parquet files, of a workbook, or of Arrow tables."""

from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from distopt.core.errors import InputError
from distopt.core.types import Tables
from distopt.tables.delimited import read_delimited
from distopt.tables.limits import (
    MOST_BYTES,
    MOST_CELLS,
    MOST_ROWS,
    MOST_UNPACKED_BYTES,
    UnreadableError,
    require_at_most,
)
from distopt.tables.sheets import TYPED, Grid, Sheet, Source
from distopt.tables.workbooks import workbook_sheets

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
FOLDER_SUFFIXES = (".csv", ".tsv", ".parquet")
Reader = Callable[[Path, Collection[str]], Grid]


@contextmanager
def open_source(path: Path, one_table: bool = False) -> Iterator[Source]:
    """With `one_table`, a single CSV or Parquet file will do."""
    with ExitStack() as stack:
        try:
            path.stat()
            if path.is_dir():
                sheets = list(_folder_sheets(path))
            elif path.suffix.lower() in WORKBOOK_SUFFIXES and path.is_file():
                sheets = stack.enter_context(workbook_sheets(path))
            elif one_table and path.suffix.lower() in FOLDER_SUFFIXES:
                sheets = [_file_sheet(path)]
            else:
                raise UnreadableError("this is no workbook. Give the folder with all the tables.")
        except OSError as error:
            raise InputError(f"{path}: {error.strerror}. Check the path.") from None
        except UnreadableError as error:
            raise InputError(f"{path}: {error}") from None
        yield Source(str(path), sheets)


def arrow_source(origin: str, tables: Tables) -> Source:
    return Source(origin, (Sheet(n, n, partial(_arrow_grid, t)) for n, t in tables.items()))


def _folder_sheets(folder: Path) -> Iterator[Sheet]:
    files = [path for path in sorted(folder.iterdir()) if not path.name.startswith((".", "~"))]
    tables = [path for path in files if path.suffix.lower() in FOLDER_SUFFIXES]
    if not tables and (books := [f for f in files if f.suffix.lower() in WORKBOOK_SUFFIXES]):
        raise UnreadableError(f"it holds no CSV or Parquet files. Did you mean {books[0]}?")
    # Excel saves UTF-16 as .txt, but such a file may also be a note on the table of its name.
    stems = {path.stem for path in tables}
    tables += [path for path in files if path.suffix.lower() == ".txt" and path.stem not in stems]
    return map(_file_sheet, tables)


def _file_sheet(path: Path) -> Sheet:
    reader = _read_parquet if path.suffix.lower() == ".parquet" else read_delimited
    return Sheet(path.stem, str(path), partial(_read_file, reader, path))


def _read_file(reader: Reader, path: Path, names: Collection[str]) -> Grid:
    try:
        if not path.is_file():
            raise UnreadableError("this is no file.")
        return reader(path, names)
    except OSError as error:
        raise UnreadableError(f"it cannot be read ({error.strerror or error}).") from None


def _read_parquet(path: Path, _: Collection[str]) -> Grid:
    import pyarrow.parquet as pq

    require_at_most(path.stat().st_size, MOST_BYTES, "bytes")
    try:
        facts = pq.read_metadata(path)
        groups = [facts.row_group(i) for i in range(facts.num_row_groups)]
        require_at_most(sum(group.num_rows for group in groups), MOST_ROWS, "rows")
        parts = [group.column(i) for group in groups for i in range(group.num_columns)]
        require_at_most(sum(part.num_values for part in parts), MOST_CELLS, "cells")
        unpacked = sum(part.total_uncompressed_size for part in parts)
        require_at_most(unpacked, MOST_UNPACKED_BYTES, "bytes when unpacked")
        # As dictionaries, so that a long text in a million rows is held once.
        paths = [facts.schema.column(i).path for i in range(facts.num_columns)]
        return _arrow_grid(pq.ParquetFile(path, read_dictionary=paths).read())
    except (pa.ArrowException, OSError, ValueError, OverflowError, KeyError) as error:
        raise UnreadableError(f"not valid Parquet ({' '.join(str(error).split())}).") from None


def _arrow_grid(table: pa.Table, _: Collection[str] = ()) -> Grid:
    columns = ([cell for part in column.chunks for cell in _cells(part)] for column in table)
    return Grid([table.column_names, *zip(*columns, strict=True)], TYPED)


def _cells(array: pa.Array) -> list[Any]:
    if pa.types.is_nested(array.type):
        return ["(a list)"] * len(array)
    if pa.types.is_dictionary(array.type):
        values = array.dictionary.to_pylist()
        return [None if i is None else values[i] for i in array.indices.to_pylist()]
    if pa.types.is_float32(array.type):  # or 0.1 would become 0.10000000149
        array = array.cast(pa.string()).cast(pa.float64())
    return array.to_pylist()
