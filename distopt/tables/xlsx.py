"""Workbooks for Excel, with formats, frozen headers and drop-down lists."""

from collections.abc import Sequence
from typing import Any, BinaryIO

import xlsxwriter
from xlsxwriter.utility import xl_col_to_name

from distopt.tables.schema import FORMAT_VERSION
from distopt.tables.tabs import TEXT, DropDown, Range, Tab

LAST_ROW = 1_048_575
WIDEST, WIDEST_HEADER = 70, 28  # letters
ROWS_MEASURED = 500


class _Exact(float):
    """XlsxWriter asks for 16 digits, and a float may need 17."""

    def __format__(self, _: str) -> str:
        return repr(float(self))


def write_xlsx(tabs: Sequence[Tab], file: BinaryIO) -> None:
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        book.set_custom_property("format_version", FORMAT_VERSION)
        for tab in tabs:
            sheet = book.add_worksheet(tab.name)
            _lay_out(book, sheet, tab)
            for r, row in enumerate(tab.rows, len(tab.titles) + 1):
                for c, cell in enumerate(row):
                    # Never `write`, which would take a name for a formula, a link or a number.
                    if isinstance(cell, str):
                        sheet.write_string(r, c, cell)
                    elif cell is not None:
                        sheet.write_number(r, c, _Exact(cell) if isinstance(cell, float) else cell)
            for drop_down in tab.drop_downs:
                _add_drop_down(sheet, len(tab.titles) + 1, drop_down)


def _lay_out(book: Any, sheet: Any, tab: Tab) -> None:
    top = len(tab.titles)
    for r, title in enumerate(tab.titles):
        font = {"font_color": "#555555"} if r else {"bold": True, "font_size": 14}
        sheet.write_string(r, 0, title, book.add_format(font))
    for c, name in enumerate(tab.header):
        form = tab.formats[c] if tab.formats else "General"
        cells = [row[c] for row in tab.rows[:ROWS_MEASURED] if row[c] is not None]
        letters = [len(f"{cell:,.3f}" if isinstance(cell, float) else str(cell)) for cell in cells]
        width = max([min(len(name), WIDEST_HEADER) * 1.1, *letters, 4])
        is_text = form == TEXT or any(isinstance(cell, str) for cell in cells)
        look = {"num_format": form, "valign": "top", "text_wrap": width > WIDEST}
        look |= {"align": "left"} if is_text else {}
        sheet.set_column(c, c, min(width, WIDEST) + 2, book.add_format(look))
        heading = {"bold": True, "bottom": 1, "bg_color": "#e8edf2", "text_wrap": True}
        heading |= {"align": "left" if is_text else "right"}
        sheet.write_string(top, c, name, book.add_format(heading))
    sheet.freeze_panes(top + 1, tab.frozen_columns)
    sheet.repeat_rows(top)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.hide_gridlines(0)  # which has them printed too


def _add_drop_down(sheet: Any, top: int, drop_down: DropDown) -> None:
    choices, column, row = drop_down.choices, drop_down.column, drop_down.row
    rule: dict[str, Any] = {"validate": "list"}
    if isinstance(choices, Range):
        letter = xl_col_to_name(choices.column)
        cells = f"'{choices.tab}'!${letter}$2:${letter}${LAST_ROW + 1}"
        # It grows with the table, and only warns, since the other table may be filled in later.
        rule["source"] = f"=OFFSET('{choices.tab}'!${letter}$2,0,0,MAX(1,COUNTA({cells})),1)"
        rule["error_type"] = "warning"
    else:
        rule["source"] = list(choices)
    first, last = (top, LAST_ROW) if row is None else (top + row, top + row)
    sheet.data_validation(first, column, last, column, rule)
