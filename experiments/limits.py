"""The seconds and the memory that `distopt check` takes to refuse files that are too large.

python -m experiments.limits
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pyarrow as pa
import pyarrow.parquet as pq

import distopt
from tests.tables.files import TINY, rezipped, workbook

HEADER = "grade,period,demand_t\n"


def _with_file(folder: Path, name: str, text: str) -> Path:
    shutil.copytree(TINY, folder)
    (folder / name).write_text(text)
    return folder


def _with_sheet(folder: Path, rows: bytes) -> Path:
    def filled(name: str, content: bytes) -> bytes:
        is_demand = name.endswith("sheet2.xml")
        return content.replace(b"</sheetData>", rows + b"</sheetData>") if is_demand else content

    return rezipped(workbook(folder.with_suffix(".xlsx")), filled)


def _with_parquet(folder: Path) -> Path:
    distopt.convert(TINY, folder, format="parquet")
    grades = pa.DictionaryArray.from_arrays(pa.repeat(0, 10**6), ["x" * 10**6])
    ones = pa.repeat(1, 10**6)
    table = pa.table({"grade": grades, "period": ones, "demand_t": ones})
    pq.write_table(table, folder / "demand.parquet", dictionary_pagesize_limit=10**7)
    return folder


ROW = b"<row>" + b"<c><v>1</v></c>" * 3 + b"</row>"
CASES = {
    "a file of 120 MB": lambda f: _with_file(f, "demand.csv", HEADER + "a,1,1\n" * 20_000_000),
    "15 million rows": lambda f: _with_file(f, "demand.csv", HEADER + "a,1,1\n" * 15_000_000),
    "90 million cells": lambda f: _with_file(f, "demand.csv", HEADER + "," * 90_000_000),
    "a million faulty rows": lambda f: _with_file(f, "demand.csv", HEADER + "a,x,1\n" * 999_999),
    "a workbook that unpacks to 500 MB": lambda f: _with_sheet(f, b" " * 500_000_000),
    "a sheet of 1,040,000 rows": lambda f: _with_sheet(f, ROW * 1_040_000),
    "a sheet of 15 million cells": lambda f: _with_sheet(
        f, ROW.replace(b"</c><", b"</c>" + b"<c><v>1</v></c>" * 49 + b"<") * 100_000
    ),
    "a cell in a far corner": lambda f: _with_sheet(
        f, b'<row r="900000"><c r="CA900000"><v>1</v></c></row>'
    ),
    "a name of 1 MB in a million rows": _with_parquet,
    "a billion sub-periods": lambda f: _with_file(
        f, "periods.csv", "period,hours,max_subperiods\n1,24,1000000000\n2,24,1\n3,24,1\n"
    ),
}


def refusal(instance: Path) -> str:
    command = [sys.executable, "-m", "distopt", "check", f"instance={instance}"]
    with tempfile.TemporaryFile("w+") as errors:
        started, peak = time.monotonic(), 0
        driver = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=errors)
        while driver.poll() is None:
            try:
                family = [driver, *driver.children()]
                peak = max(peak, sum(process.memory_info().rss for process in family))
            except psutil.Error:
                continue
            time.sleep(0.02)
        seconds = time.monotonic() - started
        errors.seek(0)
        assert driver.returncode == 2, errors.read()
        message = errors.read().splitlines()[:2][-1].replace(str(instance), "").strip()
    return f"{seconds:.1f} s, {peak / 1e6:.0f} MB: {message[:110]}"


if __name__ == "__main__":
    for name, make in CASES.items():
        with tempfile.TemporaryDirectory() as scratch:
            print(f"{name}: {refusal(make(Path(scratch) / 'mill'))}", flush=True)
