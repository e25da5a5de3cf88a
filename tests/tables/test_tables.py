import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import distopt
from distopt.tables.schema import Column, Schema, Table, text
from distopt.tables.sources import open_source
from distopt.tables.tabs import tab_of
from distopt.tables.validate import read_dataset
from distopt.tables.write import write_csv_folder, write_workbook
from tests.support import with_settings
from tests.tables.files import TINY, append, faults_of


def test_all_faults_are_listed_by_file_row_and_column(folder):
    grade = distopt.load(folder).tables["grades"]["grade"][0].as_py()
    unknown = append(folder / "demand.csv", f"{grade}x,1,5")
    not_a_number = append(folder / "grades.csv", "new,cheap,1,0,0")
    negative = append(folder / "periods.csv", "4,-24,3")
    twice = append(folder / "machines.csv", (folder / "machines.csv").read_text().splitlines()[1])
    (folder / "tanks.csv").rename(folder / "tank.csv")
    message = faults_of(folder)
    assert message.startswith("5 faults")
    assert f"demand.csv, row {unknown}, column grade: '{grade}x' is not in table grades" in message
    assert f"Did you mean '{grade}'?" in message
    assert f"grades.csv, row {not_a_number}, column holding_cost_per_t: 'cheap'" in message
    assert f"periods.csv, row {negative}, column hours: -24 is too small" in message
    assert f"machines.csv, row {twice}, column machine: 'PM1' is already in row 2" in message
    assert "table tanks is missing. Rename 'tank'" in message


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"problem": "mil"}, "Did you mean 'mill'?"),
        ({"format_version": 99}, "Upgrade distopt"),
        ({"digester_step_rpm": 0}, "must be above 0"),
        ({"digester_initial_rpm": 13}, "off the grid"),
        ({"digester_max_rpm": 1}, "below digester_min_rpm"),
        ({"steam_per": 1, "steam_t_per_m3": "nan"}, "not a number"),
    ],
)
def test_a_bad_setting_is_named(settings, cause):
    assert cause in faults_of(with_settings(distopt.load(TINY).tables, **settings))


def test_a_gap_in_the_periods_is_named(folder):
    append(folder / "periods.csv", "5,24,3")
    assert "4 is missing" in faults_of(folder)


NAMES = st.sampled_from(
    ["=1+1", "{=A1}", "007", "NA", "1e5", 'a,"b"', "two\nlines", "http://x", "é  <r>&"]
)


@given(st.dictionaries(NAMES, st.floats(0, 1e12), min_size=1))
@settings(max_examples=8)
def test_names_and_numbers_survive_writing(tmp_path, rows):
    things = Table("things", (text("name"),), (Column("amount"),))
    tables = {"things": things.from_rows(rows.items())}
    write_csv_folder(tables, tmp_path / "csv")
    books = [tmp_path / f"book.{suffix}" for suffix in ("xlsx", "ods", "xls")]
    for book in books:
        write_workbook([tab_of("things", tables["things"])], book)
    for path in (tmp_path / "csv", *books):
        with open_source(path) as source:
            assert read_dataset(source, Schema((things,))).tables == tables


@given(st.binary(max_size=60) | st.text('a1,;\n".', max_size=60).map(str.encode))
def test_any_bytes_give_a_message_and_no_crash(folder, content):
    (folder / "grades.csv").write_bytes(content)
    assert "grades.csv" in faults_of(folder)


def test_arrow_tables_are_validated_too():
    tables = {**distopt.load(TINY).tables, "periods": pa.table({"period": [1]})}
    assert "column hours: it is missing" in faults_of(tables)
