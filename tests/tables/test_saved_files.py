import datetime
import shutil

import pytest
import xlwt
from hypothesis import given
from hypothesis import strategies as st

import distopt
from distopt.tables.numbers import read_number
from tests.support import INSTANCES
from tests.tables.files import (
    TINY,
    append,
    as_csv,
    faults_of,
    is_number,
    rezipped,
    rows_in,
    workbook,
)


def numbers(rows, gap, mark):
    def written(cell):
        whole, point, decimals = cell.partition(".")
        return f"{int(whole):,}".replace(",", gap) + (mark + decimals) * bool(point)

    return [[written(cell) if is_number(cell) else cell for cell in row] for row in rows]


def titled(rows):
    header = [name.replace("_", " ").title() + " " for name in rows[0]]
    body = [["", *row[::-1], "", "a, note; é"] for row in rows[1:]]
    return [["Plan, spring; 2027"], [], ["", *header[::-1], "", "Remark"], [], *body, ["", ""]]


RESAVES = {
    "mark": lambda rows: as_csv(rows).encode("utf-8-sig"),
    "utf-16 with tabs": lambda rows: as_csv(rows, "\t").encode("utf-16"),
    "utf-16 with no mark": lambda rows: as_csv(rows).encode("utf-16-be"),
    "semicolons": lambda rows: as_csv(rows, ";").encode(),
    "german": lambda rows: as_csv(numbers(rows, ".", ","), ";").encode(),
    "french": lambda rows: as_csv(numbers(rows, "\xa0", ","), ";").encode("cp1252"),
    "english": lambda rows: as_csv(numbers(rows, ",", ".")).encode(),
    "titles and notes": lambda rows: as_csv(titled(rows), ";").encode("cp1252"),
    "units": lambda rows: as_csv([rows[0], ["(unit)"] * len(rows[0]), *rows[1:]]).encode(),
    "points": lambda rows: as_csv([[c + ".0" * c.isdigit() for c in r] for r in rows]).encode(),
}


@pytest.mark.parametrize("resave", RESAVES)
@pytest.mark.parametrize("problem", ["mill", "harvest", "bucking"])
def test_files_as_people_save_them_read_the_same(tmp_path, problem, resave):
    clean = INSTANCES / problem / "tiny"
    for file in clean.glob("*.csv"):
        name = file.name.upper().replace("_", " ")
        (tmp_path / name).write_bytes(RESAVES[resave](rows_in(file)))
    assert distopt.load(tmp_path).tables == distopt.load(clean).tables


@given(st.decimals(0, 10**9, places=4), st.sampled_from([",.", ".,", " ,", "'.", " ."]))
def test_a_number_reads_back_in_every_convention(number, marks):
    written = f"{number:,}".translate(str.maketrans(",.", marks))
    assert read_number(written, marks[1]) == float(number)


@pytest.mark.parametrize("text", ["1,2,3", "12,34.5", "1 2", "1.2.3", "-", ".", "1e", "inf", "5 t"])
def test_what_is_no_number_is_not_read_as_one(text):
    assert read_number(text, ".") is None and read_number(text, ",") is None


@pytest.mark.parametrize(("mark", "value"), [("point", 1234), ("comma", 1.234)])
def test_an_ambiguous_number_names_the_setting_that_settles_it(folder, mark, value):
    grade = rows_in(folder / "grades.csv")[1][0]
    (folder / "demand.csv").write_text(f"grade;period;demand_t\n{grade};1;1,234\n")
    message = faults_of(folder)
    assert "row 2, column demand_t: '1,234' could be 1234 or 1.234" in message
    assert "decimal_mark" in message
    append(folder / "settings.csv", f"decimal_mark,{mark}")
    assert distopt.load(folder).tables["demand"]["demand_t"].to_pylist() == [value]


def test_a_row_of_totals_is_named_but_a_grade_may_be_called_total(folder):
    grades = rows_in(folder / "grades.csv")
    append(folder / "grades.csv", "Total,1,2,0,0")
    assert distopt.load(folder).tables["grades"]["grade"][-1].as_py() == "Total"
    sums = [sum(float(row[c]) for row in grades[1:]) for c in range(1, 5)]
    (folder / "grades.csv").write_text(as_csv([*grades, ["Total", *sums]]))
    row = append(folder / "demand.csv", "Sum,,99")
    message = faults_of(folder)
    assert message.startswith("2 faults")
    assert f"grades.csv, row {len(grades) + 1}: this is a row of totals" in message
    assert f"demand.csv, row {row}: this is a row of totals" in message


def test_a_workbook_may_hold_formulas_and_other_sheets(tmp_path):
    def as_formula(sheet, r, c, number):
        sheet.write_formula(r, c, f"={number}*1", None, number)

    def add_notes(sheets):
        sheets["grades"].write_formula(1, 9, "=1/0", None, "#DIV/0!")

    book = workbook(tmp_path / "mill.xlsx", add_notes, as_formula)
    assert distopt.load(book).tables == distopt.load(TINY).tables


@pytest.mark.parametrize(
    ("stored", "cause"),
    [("#DIV/0!", "it holds the error #DIV/0!"), ("", "no stored value"), (0, "no stored value")],
)
def test_a_formula_with_no_number_is_named_even_in_an_optional_column(tmp_path, stored, cause):
    def edit(sheets):
        sheets["grades"].write_formula(2, 3, "=1/B9", None, stored)

    message = faults_of(workbook(tmp_path / "mill.xlsx", edit))
    assert "sheet grades, row 3, column opening_stock_t" in message and cause in message


def test_a_name_that_became_a_date_is_named(tmp_path):
    def edit(sheets):
        book = next(iter(sheets.values()))
        book.write_datetime(1, 1, datetime.date(2027, 3, 1))

    assert "row 2, column from_grade" in faults_of(workbook(tmp_path / "mill.xlsx", edit))


def test_errors_in_the_older_formats_are_named(tmp_path):
    book = xlwt.Workbook()
    for file in TINY.glob("*.csv"):
        sheet = book.add_sheet(file.stem, cell_overwrite_ok=True)
        for r, row in enumerate(rows_in(file)):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell)
    book.get_sheet("tanks").row(1).set_cell_error(1, "#REF!")
    book.save(tmp_path / "mill.xls")
    assert "tanks, row 2, column minimum: it holds the error #REF!" in faults_of(
        tmp_path / "mill.xls"
    )

    good = b'office:value-type="string" office:string-value="PM1"><text:p>PM1'
    bad = b'table:formula="of:=NA()" office:value-type="string" office:string-value=""><text:p>#N/A'
    ods = rezipped(distopt.convert(TINY, tmp_path / "m.ods"), lambda _, x: x.replace(good, bad, 1))
    assert "sheet machines, row 2, column machine: it holds the error #N/A" in faults_of(ods)


def test_a_folder_with_only_a_workbook_points_to_it(tmp_path):
    workbook(tmp_path / "mill.xlsx")
    assert "Did you mean" in faults_of(tmp_path)
    shutil.copy(tmp_path / "mill.xlsx", tmp_path / "settings.csv")
    assert "a workbook under another name" in faults_of(tmp_path)
