"""CSV files, in the encodings and with the delimiters that spreadsheets save."""

import codecs
import csv
import functools
import io
import logging
import re
from collections.abc import Collection
from pathlib import Path

from distopt.tables.limits import (
    MOST_BYTES,
    MOST_CELLS,
    MOST_ROWS,
    UnreadableError,
    require_at_most,
)
from distopt.tables.sheets import Grid, plain_name

log = logging.getLogger(__name__)
DELIMITERS = ",;\t|"
HEAD_LETTERS = 20_000  # the header is looked for in these
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}
SAVE_AGAIN = "Save the file as CSV UTF-8."


def read_delimited(path: Path, names: Collection[str]) -> Grid:
    with open(path, "rb") as file:
        require_at_most(path.stat().st_size, MOST_BYTES, "bytes")
        text = _decode(path, file.read(MOST_BYTES)).removesuffix("\x1a")
    require_at_most(max(text.count("\n"), text.count("\r")) - 1, MOST_ROWS, "rows")
    delimiter = _delimiter(text[:HEAD_LETTERS], names)
    require_at_most(text.count(delimiter), MOST_CELLS, "cells")
    lines = io.StringIO(text, newline=None)
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
    rows: list[list[str]] = []
    try:
        rows.extend(reader)
    except csv.Error as error:
        cause = f"row {len(rows) + 1} is not valid CSV ({error})."
        raise UnreadableError(f"{cause} Look for a stray quote.") from None
    return Grid(rows, delimiter)


def _delimiter(head: str, names: Collection[str]) -> str:
    """The one that best shows the header. Counting alone is misled by titles and decimal commas."""
    is_name = functools.cache(lambda cell: plain_name(cell) in names)

    def likelihood(delimiter: str) -> tuple[int, int]:
        lines = (line.split(delimiter) for line in head.splitlines())
        named = (sum(map(is_name, line)) for line in lines)
        return max(named, default=0), head.count(delimiter)

    present = [delimiter for delimiter in DELIMITERS if delimiter in head]
    return present[0] if len(present) == 1 else max(DELIMITERS, key=likelihood)


def _decode(path: Path, content: bytes) -> str:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise UnreadableError(f"this is a workbook under another name. {SAVE_AGAIN}")
    encoding = _encoding(content)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise UnreadableError(f"line {line} is not {encoding.upper()} text. {SAVE_AGAIN}") from None
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        raise UnreadableError(f"line {line} holds a zero byte, so this is no text. {SAVE_AGAIN}")
    if encoding == "windows-1252" and (word := re.search(r"\w{0,20}[^\0-\x7f]\w{0,20}", text)):
        log.warning("%s is read as Windows-1252. If %r is wrong: %s", path, word[0], SAVE_AGAIN)
    return text


def _encoding(content: bytes) -> str:
    if marked := [name for mark, name in MARKS.items() if content.startswith(mark)]:
        return marked[0]
    head = content[:200]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if 2 * high_bytes.count(0) > len(high_bytes):
            return name
    try:
        content.decode()
    except UnicodeDecodeError:
        # With UTF-8 letters elsewhere the file is damaged, and another code page would garble them.
        return "windows-1252" if content.decode(errors="ignore").isascii() else "utf-8"
    return "utf-8"
