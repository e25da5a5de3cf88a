"""Files as other programs write them."""

import csv
import io
import zipfile

import pytest
import xlsxwriter

import distopt
from tests.support import INSTANCES

TINY = INSTANCES / "mill" / "tiny"


def append(path, line):
    path.write_text(path.read_text() + line + "\n")
    return len(path.read_text().splitlines())


def faults_of(source):
    with pytest.raises(distopt.InputError) as caught:
        distopt.load(source)
    return str(caught.value)


def rows_in(path):
    return list(csv.reader(io.StringIO(path.read_text())))


def as_csv(rows, delimiter=","):
    text = io.StringIO()
    csv.writer(text, delimiter=delimiter).writerows(rows)
    return text.getvalue()


def is_number(cell):
    return cell.replace(".", "", 1).isdigit()


def workbook(path, edit=None, write_number=lambda sheet, r, c, x: sheet.write_number(r, c, x)):
    """The tiny mill. `edit` gets the sheets by name."""
    with xlsxwriter.Workbook(path) as book:
        for file in sorted(TINY.glob("*.csv")):
            sheet = book.add_worksheet(file.stem)
            for r, row in enumerate(rows_in(file)):
                for c, cell in enumerate(row):
                    if is_number(cell):
                        write_number(sheet, r, c, float(cell))
                    else:
                        sheet.write_string(r, c, cell)
        if edit:
            edit(book.sheetnames)
    return path


def rezipped(path, edit):
    """`edit` takes the name and the content of each part, and gives its new content."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in parts.items():
            archive.writestr(name, edit(name, content))
    return path
