import shutil

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import distopt
from distopt.tables.schema import Column, Schema, Table, text
from distopt.tables.sources import open_source
from distopt.tables.validate import read_dataset
from distopt.tables.write import write_csv_folder, write_workbook
from tests.support import INSTANCES, with_settings

TINY = INSTANCES / "mill" / "tiny"


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(TINY, tmp_path / "mill")


def append(path, line):
    path.write_text(path.read_text() + line + "\n")
    return len(path.read_text().splitlines())


def faults_of(source):
    with pytest.raises(distopt.InputError) as caught:
        distopt.load(source)
    return str(caught.value)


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


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.encode("utf-8-sig"),
        lambda text: text.encode("utf-16"),
        lambda text: text.replace(",", ";").replace("\n", "\r\n").encode(),
        lambda text: ("\n" + text.replace("demand_t", "Demand T ") + ",,\n").encode(),
    ],
)
def test_files_as_people_save_them_read_the_same(folder, resave):
    (folder / "demand.csv").write_bytes(resave((TINY / "demand.csv").read_text()))
    assert distopt.load(folder).tables == distopt.load(TINY).tables


def test_parquet_and_a_workbook_read_the_same_as_csv(tmp_path):
    tables = distopt.load(TINY).tables
    write_workbook(tables, tmp_path / "mill.xlsx")
    for name, table in tables.items():
        pq.write_table(table, tmp_path / f"{name}.parquet")
    assert distopt.load(tmp_path / "mill.xlsx").tables == tables
    assert distopt.load(tmp_path).tables == tables


NAMES = st.sampled_from(
    ["=1+1", "{=A1}", "007", "NA", "1e5", 'a,"b"', "two\nlines", "http://x", "é"]
)


@given(st.dictionaries(NAMES, st.floats(0, 1e12).map(lambda x: round(x, 3)), min_size=1))
def test_names_and_numbers_survive_writing(tmp_path, rows):
    things = Table("things", (text("name"),), (Column("amount"),))
    tables = {"things": things.from_rows(rows.items())}
    write_csv_folder(tables, tmp_path / "csv")
    write_workbook(tables, tmp_path / "book.xlsx")
    for path in (tmp_path / "csv", tmp_path / "book.xlsx"):
        assert read_dataset(open_source(path), Schema((things,))).tables == tables


@given(st.binary(max_size=60) | st.text('a1,;\n".', max_size=60).map(str.encode))
def test_any_bytes_give_a_message_and_no_crash(folder, content):
    (folder / "grades.csv").write_bytes(content)
    assert "grades.csv" in faults_of(folder)


def test_arrow_tables_are_validated_too():
    tables = {**distopt.load(TINY).tables, "periods": pa.table({"period": [1]})}
    assert "column hours: it is missing" in faults_of(tables)
