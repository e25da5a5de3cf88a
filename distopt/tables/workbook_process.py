"""Reads a workbook in a process of its own: `python workbook_process.py PATH`.

The parser aborts when a file makes it ask for too much memory, which must not end the caller. This
prints the sheets' names. For each name that it is then sent, it prints the fewest rows and cells
that the sheet has, and then the sheet. All are lines of JSON.
"""

import datetime
import io
import json
import posixpath
import re
import resource
import sys
import zipfile
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree import ElementTree

MOST_MEMORY = 800 * 10**6
NO_VALUE = "its formula has no stored value. Open the workbook in a spreadsheet, and save it."
Fault = tuple[int, int, str]  # row, column and message


def error_message(error: object) -> str:
    return f"it holds the error {error}. Mend the formula, or type the value."


class Book:
    """The parser gives an error, or a formula that was never computed, as an empty cell."""

    def __init__(self, path: str) -> None:
        from python_calamine import CalamineWorkbook

        self.path = path
        with open(path, "rb") as file:  # by its content, since the suffix may be wrong
            self.book = CalamineWorkbook.from_filelike(file)

    def least_size(self, name: str) -> tuple[int, int]:
        """Counted without parsing, which takes seconds for a sheet that is then refused."""
        with suppress(zipfile.BadZipFile, KeyError), zipfile.ZipFile(self.path) as archive:
            content = xlsx_sheet(archive, name)
            return content.count(b"</v></c></row>") - 1, content.count(b"</v>")
        return 0, 0

    def rows(self, name: str) -> list[list[Any]]:
        sheet = self.book.get_sheet_by_name(name)
        rows: list[list[Any]] = sheet.to_python(skip_empty_area=False)
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            for row in rows[top + 1 : bottom + 1]:
                row[left : left + 1] = rows[top][left : left + 1]
        for r, c, message in self.faults(name):
            rows += [[] for _ in range(r + 1 - len(rows))]
            rows[r] += [""] * (c + 1 - len(rows[r]))
            rows[r][c] = {"message": message}
        return rows

    def faults(self, name: str) -> list[Fault]:
        if not zipfile.is_zipfile(self.path):
            return list(xls_faults(self.path, name))
        with zipfile.ZipFile(self.path) as archive:
            find = ods_faults if "content.xml" in archive.namelist() else xlsx_faults
            return list(find(archive, name))


def xls_faults(path: str, name: str) -> Iterator[Fault]:
    import xlrd

    book = xlrd.open_workbook(path, io.StringIO(), on_demand=True, ragged_rows=True)
    for r, row in enumerate(book.sheet_by_name(name).get_rows()):
        for c, cell in enumerate(row):
            if cell.ctype == xlrd.XL_CELL_ERROR:
                yield r, c, error_message(xlrd.error_text_from_code.get(cell.value))


def xlsx_sheet(archive: zipfile.ZipFile, name: str) -> bytes:
    index = archive.read("xl/workbook.xml")
    sheets = [plain(part) for part in ElementTree.fromstring(index).iterfind(".//{*}sheet")]
    link = next(sheet["id"] for sheet in sheets if sheet["name"] == name)
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = next(part.attrib["Target"] for part in links if part.get("Id") == link)
    return archive.read(posixpath.normpath(posixpath.join("xl", target)).lstrip("/"))


def xlsx_faults(archive: zipfile.ZipFile, name: str) -> Iterator[Fault]:
    content = xlsx_sheet(archive, name)
    if not re.search(rb"""t=["']e["']|[<:]f[ />]""", content):
        return
    zeros, computed = [], b'fullCalcOnLoad="1"' not in archive.read("xl/workbook.xml")
    for r, c, cell in xlsx_cells(content):
        value = cell.findtext("{*}v") or cell.findtext("{*}is/{*}t")
        if cell.get("t") == "e":
            yield r, c, error_message(value)
        elif cell.find("{*}f") is not None:
            if not value and (cell.get("t") != "str" or cell.find("{*}v") is None):
                yield r, c, NO_VALUE
            zeros.append((r, c, NO_VALUE))
            computed |= bool(value) and value != "0"
    if not computed:  # some programs store 0 for every formula, and ask the spreadsheet to compute
        yield from zeros


def xlsx_cells(content: bytes) -> Iterator[tuple[int, int, ElementTree.Element]]:
    r = -1
    for _, row in ElementTree.iterparse(io.BytesIO(content)):
        if row.tag.endswith("}row"):
            r, c = int(row.get("r", r + 2)) - 1, -1
            for cell in row:
                letters = cell.get("r", "").rstrip("0123456789")[::-1]
                own = sum((ord(letter) - 64) * 26**i for i, letter in enumerate(letters))
                c = own - 1 if own else c + 1
                yield r, c, cell
            row.clear()


def ods_faults(archive: zipfile.ZipFile, name: str) -> Iterator[Fault]:
    content = archive.read("content.xml")
    if b":formula=" not in content and b'"error"' not in content:
        return
    r, sheet = 0, None
    for event, part in ElementTree.iterparse(io.BytesIO(content), ("start", "end")):
        if event == "start" and part.tag.endswith("}table"):
            r, sheet = 0, plain(part).get("name")
        elif event == "end" and part.tag.endswith("}table-row"):
            c = 0
            for cell in part if sheet == name else ():
                keys, shown = plain(cell), "".join(cell.itertext())
                kinds = [kind for key, kind in cell.items() if key.endswith("}value-type")]
                if "error" in kinds or ("formula" in keys and re.match(r"#[A-Z]|Err:", shown)):
                    yield r, c, error_message(shown)
                elif "formula" in keys and not kinds and not len(cell):
                    yield r, c, NO_VALUE
                c += int(keys.get("number-columns-repeated", 1))
            r += int(plain(part).get("number-rows-repeated", 1))
            part.clear()


def plain(part: ElementTree.Element) -> dict[str, str]:
    """The attributes, without their namespaces."""
    return {key.rpartition("}")[2]: value for key, value in part.items()}


def as_json(cell: datetime.date | datetime.time | datetime.timedelta) -> dict[str, str]:
    message = f"it holds the date or time {cell}. Format the cell as text or a number, and retype."
    return {"message": message, "shown": str(cell)}


def serve(path: str) -> None:
    book = Book(path)
    print(json.dumps(book.book.sheet_names), flush=True)
    for line in sys.stdin:
        print(json.dumps(book.least_size(name := json.loads(line))), flush=True)
        rows = book.rows(name)
        print(json.dumps(rows, default=as_json), flush=True)


if __name__ == "__main__":
    hard = resource.getrlimit(resource.RLIMIT_DATA)[1]
    resource.setrlimit(resource.RLIMIT_DATA, (min(MOST_MEMORY, hard % 2**64), hard))
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    try:
        serve(sys.argv[1])
    except MemoryError:
        sys.exit(1)
    except BaseException as error:  # the parser's panics are no Exceptions
        print(json.dumps({"failure": str(error) or type(error).__name__}))
