"""What tests in several folders share."""

import json
import subprocess
import sys
from pathlib import Path

import psutil
import pyarrow as pa
import pytest

import distopt
from distopt.tables.write import write_csv_folder

ROOT = Path(__file__).parents[1]
INSTANCES = ROOT / "experiments" / "instances"
REFEREE = ROOT.parent / "shared" / "referee" / "check"
COMMAND = [sys.executable, "-m", "distopt"]
PROBLEMS = ["mill", "density", "harvest", "bucking"]
ONE_ISLAND = {"method.islands.count": 1}
HOSTILE_NAMES = ["<script>", "=1+1", "${oc.env:HOME}", 'a,b"c', "007", "NA", "[/red]", "_é\\$x$"]
needs_referee = pytest.mark.skipif(not REFEREE.exists(), reason="the referee is not installed")


def slow(*values):
    """A case that only `make test-all` runs."""
    return pytest.param(*values, marks=pytest.mark.slow)


def command(*arguments, **options):
    words = [*COMMAND, *map(str, arguments)]
    return subprocess.run(words, capture_output=True, text=True, timeout=300, **options)


def survivors(processes):
    return [p for p in processes if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]


def referee(instance, plan, folder):
    write_csv_folder(instance.tables, folder / "instance")
    write_csv_folder(plan, folder / "plan")
    words = [sys.executable, REFEREE, folder / "instance", folder / "plan"]
    return json.loads(subprocess.run(words, capture_output=True, text=True).stdout)


def edited(tables, name, edit):
    """The tables, with `edit` applied to the list of one table's rows."""
    rows = tables[name].to_pylist()
    edit(rows)
    return {**tables, name: pa.Table.from_pylist(rows, schema=tables[name].schema)}


def with_column(tables, name, column, value):
    """`value` is a constant, or a function of the row."""

    def edit(rows):
        for row in rows:
            row[column] = value(row) if callable(value) else value

    return edited(tables, name, edit)


def with_settings(tables, **settings):
    def edit(rows):
        rows[:] = [row for row in rows if row["name"] not in settings]
        rows += [{"name": name, "value": str(value)} for name, value in settings.items()]

    return edited(tables, "settings", edit)


def renamed(tables, names):
    """The first two things in each table's first column get these names, wherever they stand."""
    kept = {"settings", "tanks"}
    firsts = [t[0].unique().to_pylist()[:2] for name, t in tables.items() if name not in kept]
    old = dict.fromkeys(cell for cells in firsts for cell in cells if isinstance(cell, str))
    new = dict(zip(old, names, strict=False))

    def edit(rows):
        for row in rows:
            row.update({column: new.get(cell, cell) for column, cell in row.items()})

    for name in tables.keys() - kept:
        tables = edited(tables, name, edit)
    return tables


def solve_inline(instance, **arguments):
    return distopt.solve(instance, cluster="inline", **arguments)


def files_in(folder):
    return {path.name: path.read_bytes() for path in sorted(Path(folder).iterdir())}
