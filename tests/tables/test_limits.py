import random

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import distopt
from distopt.tables import limits
from tests.support import INSTANCES, with_column, with_settings
from tests.tables.files import TINY, faults_of, rezipped, workbook


def test_a_huge_file_is_refused_unread(folder):
    with open(folder / "demand.csv", "ab") as file:
        file.truncate(10**10)
    assert "10,000,000,000 bytes, and the limit is 100,000,000" in faults_of(folder)


def test_too_many_rows_are_refused(folder):
    (folder / "demand.csv").write_text(
        "grade,period,demand_t\n" + "a,1,1\n" * (limits.MOST_ROWS + 1)
    )
    assert "1,000,001 rows" in faults_of(folder)
    (folder / "demand.csv").unlink()
    pq.write_table(pa.table({"grade": pa.nulls(2 * limits.MOST_ROWS)}), folder / "demand.parquet")
    assert "2,000,000 rows" in faults_of(folder)


def test_a_workbook_that_unpacks_to_too_much_is_refused(tmp_path):
    def padded(name, content):
        return content + b" " * limits.MOST_UNPACKED_BYTES * name.endswith("sheet1.xml")

    assert "when unpacked" in faults_of(rezipped(workbook(tmp_path / "mill.xlsx"), padded))


def test_a_cell_in_the_far_corner_does_not_fill_the_memory(tmp_path):
    book = workbook(tmp_path / "m.xlsx", lambda sheets: sheets["demand"].write("XFD1048576", 1))
    assert "sheet demand: it is too large" in faults_of(book)


def test_a_small_file_cannot_ask_for_a_huge_model():
    mill, forest = (distopt.load(INSTANCES / name / "tiny").tables for name in ("mill", "harvest"))
    assert "the model is too large" in faults_of(
        with_column(mill, "periods", "max_subperiods", 10**9)
    )
    assert "1,000,000,000 periods" in faults_of(with_settings(forest, periods=10**9))


def damaged(content, rng):
    content = bytearray(content)
    for _ in range(rng.randint(1, 4)):
        at = rng.randrange(len(content) + 1)
        junk = rng.choice(
            [b"", b"9" * 12, b'"', b"<", b"\xff", b"\0", b",", b"\n", rng.randbytes(2)]
        )
        content[at : at + rng.choice([0, 1, len(junk), 9])] = junk
    return bytes(content)


@pytest.mark.parametrize("name", ["csv", "a.parquet", "a.xlsx", "a.ods", "a.xls"])
def test_damaged_files_give_a_message_and_no_traceback(tmp_path, name):
    path, rng, refused = distopt.convert(TINY, tmp_path / name), random.Random(0), 0
    for _ in range(150 if path.is_dir() else 25):
        file = rng.choice(sorted(path.iterdir())) if path.is_dir() else path
        whole = file.read_bytes()
        if name in ("a.xlsx", "a.ods") and rng.random() < 0.7:
            rezipped(file, lambda _, part: damaged(part, rng) if rng.random() < 0.3 else part)
        else:
            file.write_bytes(damaged(whole, rng))
        try:
            distopt.load(path)
        except distopt.InputError as error:
            assert name in str(error)
            refused += 1
        file.write_bytes(whole)
    assert refused
