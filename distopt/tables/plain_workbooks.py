"""Workbooks in the ods and xls formats, with values alone."""

import zipfile
from collections.abc import Sequence
from typing import Any, BinaryIO
from xml.sax.saxutils import escape, quoteattr

from distopt.core.errors import InputError
from distopt.tables.tabs import Tab

XLS_ROWS, XLS_COLUMNS = 65_536, 256
ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"


def write_xls(tabs: Sequence[Tab], file: BinaryIO) -> None:
    import xlwt

    book = xlwt.Workbook()
    for tab in tabs:
        if len(tab.lines) > XLS_ROWS or len(tab.header) > XLS_COLUMNS:
            raise InputError(f"out: table {tab.name} is too large for .xls. Give an .xlsx file.")
        sheet = book.add_sheet(tab.name)
        for r, line in enumerate(tab.lines):
            for c, cell in enumerate(line):
                if cell is not None:
                    sheet.write(r, c, cell)
    book.save(file)


def write_ods(tabs: Sequence[Tab], file: BinaryIO) -> None:
    sheets = "".join(
        f"<table:table table:name={quoteattr(tab.name)}>"
        f'<table:table-column table:number-columns-repeated="{max(len(tab.header), 1)}"/>'
        f"{''.join(map(_ods_row, tab.lines))}</table:table>"
        for tab in tabs
    )
    content = (
        f'<office:document-content {_spaces("office", "table", "text")} office:version="1.2">'
        f"<office:body><office:spreadsheet>{sheets}</office:spreadsheet></office:body>"
        "</office:document-content>"
    )
    entries = "".join(
        f'<manifest:file-entry manifest:full-path="{path}" manifest:media-type="{kind}"/>'
        for path, kind in (("/", ODS_TYPE), ("content.xml", "text/xml"))
    )
    opening = f'<manifest:manifest {_spaces("manifest")} manifest:version="1.2">'
    parts = {
        "content.xml": content,
        "META-INF/manifest.xml": f"{opening}{entries}</manifest:manifest>",
    }
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("mimetype", ODS_TYPE, zipfile.ZIP_STORED)
        for name, xml in parts.items():
            archive.writestr(name, f'<?xml version="1.0" encoding="UTF-8"?>{xml}')


def _spaces(*names: str) -> str:
    return " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in names)


def _ods_row(cells: Sequence[Any]) -> str:
    return f"<table:table-row>{''.join(map(_ods_cell, cells))}</table:table-row>"


def _ods_cell(cell: Any) -> str:
    if cell is None:
        return "<table:table-cell/>"
    kind, key = ("string", "string-value") if isinstance(cell, str) else ("float", "value")
    lines = "".join(f"<text:p>{escape(line)}</text:p>" for line in str(cell).split("\n"))
    value = f'office:value-type="{kind}" office:{key}={quoteattr(str(cell))}'
    return f"<table:table-cell {value}>{lines}</table:table-cell>"
