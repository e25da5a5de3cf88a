"""The sheets of an xlsx, xls or ods workbook."""

import json
import subprocess
import sys
import zipfile
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any

from distopt.tables.limits import (
    MOST_BYTES,
    MOST_CELLS,
    MOST_ROWS,
    MOST_UNPACKED_BYTES,
    UnreadableError,
    require_at_most,
)
from distopt.tables.sheets import WORKBOOK, BadCell, Grid, Sheet

SCRIPT = Path(__file__).with_name("workbook_process.py")
TOO_LARGE = (
    "it is too large to be read. Delete any stray cells far below or beside the table, "
    "or save it as CSV."
)


@contextmanager
def workbook_sheets(path: Path) -> Iterator[list[Sheet]]:
    _require_small(path)
    command = [sys.executable, "-P", str(SCRIPT), str(path)]
    pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    child = subprocess.Popen(command, stderr=subprocess.DEVNULL, **pipes)
    try:
        yield [
            Sheet(name, f"{path}, sheet {name}", partial(_read, child, name))
            for name in _answer(child)
        ]
    finally:
        child.kill()
        child.communicate()


def _require_small(path: Path) -> None:
    require_at_most(path.stat().st_size, MOST_BYTES, "bytes")
    # A damaged archive is left to the parser, which says more of it.
    with (
        suppress(zipfile.BadZipFile, ValueError, NotImplementedError),
        zipfile.ZipFile(path) as archive,
    ):
        unpacked = sum(part.file_size for part in archive.infolist())
        require_at_most(unpacked, MOST_UNPACKED_BYTES, "bytes when unpacked")


def _read(child: "subprocess.Popen[bytes]", name: str, _: Collection[str]) -> Grid:
    if child.returncode is not None:
        raise UnreadableError("it was not read, because of the fault in another sheet.")
    assert child.stdin
    with suppress(BrokenPipeError):
        child.stdin.write(json.dumps(name).encode() + b"\n")
        child.stdin.flush()
    try:
        _require_few(*_answer(child))
        return Grid(_answer(child), WORKBOOK)
    except UnreadableError:
        child.kill()
        child.wait()
        raise


def _require_few(rows: int, cells: int) -> None:
    require_at_most(rows, MOST_ROWS, "rows")
    require_at_most(cells, MOST_CELLS, "cells")


def _answer(child: "subprocess.Popen[bytes]") -> Any:
    assert child.stdout
    line = child.stdout.readline(MOST_UNPACKED_BYTES)
    if line.startswith(b"[") and line.endswith(b"\n"):
        _require_few(line.count(b"], ["), line.count(b", "))
        return json.loads(line, object_hook=lambda cell: BadCell(**cell))
    if line.startswith(b"{") and b"limit exceeded" not in line:
        cause = " ".join(json.loads(line)["failure"].split())[:200]
        raise UnreadableError(f"cannot be read ({cause}). Save it again as .xlsx.")
    raise UnreadableError(TOO_LARGE)
