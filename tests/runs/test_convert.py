import re
import shutil
import zipfile

import pytest
import yaml
from python_calamine import CalamineWorkbook

import distopt
from distopt.problems.registry import find_problem
from tests.support import PROBLEMS, command, files_in
from tests.tables.files import TINY, append, as_csv, rows_in


@pytest.mark.parametrize("problem", PROBLEMS)
def test_an_instance_goes_through_every_format_unchanged(tmp_path, problem):
    instance = place = distopt.generate(problem, size="tiny")
    for name in ("a.xlsx", "b.parquet", "c.ods", "d.xls", "e"):
        place = distopt.convert(place, tmp_path / name)
        assert distopt.load(place).tables == instance.tables


def test_what_the_problem_does_not_use_is_carried_along(tmp_path):
    folder = shutil.copytree(TINY, tmp_path / "first")
    rows = [[*row, f"=note {n}"] for n, row in enumerate(rows_in(folder / "grades.csv"))]
    (folder / "grades.csv").write_text(as_csv(rows))
    (folder / "customers.csv").write_text("name,code\nA,007\n")
    append(folder / "settings.csv", "author,planning")
    distopt.convert(distopt.convert(folder, tmp_path / "b.xlsx"), tmp_path / "last")
    assert [row[-1] for row in rows_in(tmp_path / "last" / "grades.csv")] == [r[-1] for r in rows]
    assert rows_in(tmp_path / "last" / "customers.csv") == [["name", "code"], ["A", "007"]]
    assert ["author", "planning"] in rows_in(tmp_path / "last" / "settings.csv")


def test_nothing_is_overwritten_unasked(tmp_path):
    out = distopt.convert("example:mill", tmp_path / "out")
    (out / "notes.md").write_text("mine")
    before = files_in(out)
    refused = command("convert", f"instance={TINY}", f"out={out}", "format=parquet")
    assert refused.returncode == 2 and "overwrite=true" in refused.stderr
    assert files_in(out) == before
    distopt.convert(TINY, out, format="parquet", overwrite=True)
    assert distopt.load(out).tables == distopt.load(TINY).tables and (out / "notes.md").exists()


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_template_explains_every_table_and_column(tmp_path, problem):
    book = distopt.convert(distopt.generate(problem, size="tiny"), tmp_path / "a.xlsx")
    definition = find_problem(problem)
    schema, words = definition.instance_schema, yaml.safe_load(definition.guide.read_bytes())
    guide = CalamineWorkbook.from_path(book).get_sheet_by_index(0).to_python()
    explained = {(row[0], row[1]) for row in guide if row[3]}
    wanted = {(t.name, name) for t in schema.tables for name in ("", *(c.name for c in t.columns))}
    assert explained >= wanted | {("settings", setting.name) for setting in schema.settings}
    assert all(row[2] for row in guide if re.search("_(t|m3|rpm|hours?|minutes)$", row[1]))
    assert set(words) <= {"about", "everywhere", "settings", *(t.name for t in schema.tables)}


def test_the_template_offers_choices_in_lists(tmp_path):
    with zipfile.ZipFile(distopt.convert("example:harvest", tmp_path / "a.xlsx")) as book:
        sheets = b"".join(book.read(name) for name in book.namelist() if "worksheets" in name)
    for choices in (b'"mill,pit,subunit,base"', b'"yes,no"', b"OFFSET('teams'!$A$2"):
        assert b"<formula1>" + choices in sheets
