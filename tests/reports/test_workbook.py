import zipfile

import pyarrow as pa
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook

import distopt
from distopt.cli.main import run
from tests.support import HOSTILE_NAMES, PROBLEMS, command, renamed, solve_inline

QUICK = {"method": "vns", "iterations": 1}
BRIEF = {
    "mill": ["method=vns"],
    "density": [],
    "harvest": ["method.choosing_rounds=4"],
    "bucking": ["method.bound=false"],
}


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_the_views_by_period_add_up_to_the_plan(tmp_path):
    result = solve_inline("example:mill", iterations=2, out=tmp_path)
    sheets = sheets_of(tmp_path / "plan.xlsx")
    assert next(iter(sheets)) == "Summary" and ["Cost", result.objective] in sheets["Summary"]
    _, note, header, *rows = sheets["Production by period"]
    assert "Tons" in note[0] and header == ["Machine", "Grade", *"1234567"]
    cells = [cell for row in rows for cell in row[2:] if cell]
    assert sum(cells) == pytest.approx(result.indicators["paper_t"], abs=len(cells) / 2)
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as book:
        parts = [book.read(name) for name in book.namelist() if "worksheets/" in name]
    assert len(parts) == len(sheets) and all(b'state="frozen"' in part for part in parts)


def test_a_plan_edited_in_a_spreadsheet_is_checked_and_can_be_the_start(tmp_path):
    solve_inline("example:mill-tiny", **QUICK, out=tmp_path / "run")
    sheets = sheets_of(tmp_path / "run" / "plan.xlsx")
    sheets["subperiods"][1][2] += 1
    with xlsxwriter.Workbook(tmp_path / "edited.xlsx") as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name.upper())
            for r, row in enumerate([["My changes"], [], *rows]):
                sheet.write_row(r, 1, row)
    done = command("check", "instance=example:mill-tiny", f"plan={tmp_path / 'edited.xlsx'}")
    assert done.returncode == 1 and "Period 1: its sub-periods last 25 h, not 24 h." in done.stdout
    assert solve_inline("example:mill-tiny", **QUICK, start=tmp_path / "edited.xlsx").plan


@pytest.mark.parametrize("problem", PROBLEMS)
def test_odd_names_and_paths_go_round_trip(tmp_path, problem):
    tables = renamed(distopt.generate(problem, size="tiny").tables, HOSTILE_NAMES)
    place = tmp_path / "a b, é [1] ${x}"
    book = distopt.convert(distopt.load(tables), place / "my data (2).xlsx")
    keys = f"instance={book}", "iterations=1", "cluster=inline", f"out={place / 'run 1,2'}"
    assert run(["solve", *keys, "method.islands.count=1", *BRIEF[problem]]) == 0
    status = run(["solve", f"config={place / 'run 1,2' / 'config.yaml'}", f"out={place / 'b'}"])
    assert status == 0 and distopt.check(book, place / "b" / "plan.xlsx").feasible
    names = {
        cell for rows in sheets_of(place / "b" / "plan.xlsx").values() for r in rows for cell in r
    }
    assert len(names & set(HOSTILE_NAMES)) >= 3
    with zipfile.ZipFile(place / "b" / "plan.xlsx") as archive:
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist())
    assert "<script>" not in (place / "b" / "report.html").read_text()


def test_a_result_shows_itself_in_a_notebook():
    tables = renamed(distopt.load("example:mill-tiny").tables, HOSTILE_NAMES)
    result = solve_inline(distopt.load(tables), **QUICK)
    shown = result._repr_html_()
    assert f"{result.objective:,.2f}" in shown and "&lt;script&gt;" in shown
    assert "<script>" not in shown and isinstance(result.plan["production"], pa.Table)
