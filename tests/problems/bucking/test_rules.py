import csv

import numpy as np
import pytest

import distopt
from distopt.problems.bucking.stems import Stems, simulate
from distopt.runs.instances import read_plan
from tests.support import (
    INSTANCES,
    ROOT,
    edited,
    needs_referee,
    referee,
    with_column,
    with_settings,
)

FOLDER = INSTANCES / "bucking"
TINY = distopt.load(FOLDER / "tiny")
OPTIMAL = read_plan(TINY, FOLDER / "tiny" / "optimal-plan")
QUEBEC = ROOT.parent / "shared" / "outside" / "quebec_stems"


def test_the_known_optimal_plan():
    verdict = distopt.check(TINY, OPTIMAL)
    assert verdict.feasible and verdict.objective == pytest.approx(740_989.76, abs=0.01)


def first_row(**cells):
    return lambda rows: rows[0].update(cells)


PLAN_EDITS = [
    ("bucking", list.pop, "has no priority list"),
    ("bucking", first_row(priority_list="list_8"), "must keep list"),
    ("bucking", first_row(priority_list="list_9"), "has no yields here"),
    ("harvest", list.pop, "stands there"),
    ("harvest", first_row(period=6), "is interrupted"),
    ("harvest", first_row(period=6), "must go on in period 1"),
    ("harvest", first_row(period=7), "after the last"),
    ("harvest", first_row(capacity_m3=3200.5), "not a whole number"),
    ("harvest", first_row(capacity_m3=7401), "above the largest"),
    ("harvest", first_row(capacity_m3=100), "with a capacity of 100"),
    ("harvest", first_row(volume_m3=5), "minimum share"),
    ("shipments", first_row(volume_m3=4000), "has come to the roadside"),
    ("shipments", first_row(mill="elsewhere"), "no route"),
    ("shipments", first_row(log_type="pole"), "does not take"),
]
INSTANCE_EDITS = [
    (with_settings(TINY.tables, max_active_sites=1), "sites are active"),
    (with_settings(TINY.tables, capacity_mode="fixed"), "one category throughout"),
    (with_column(TINY.tables, "periods", "harvest_capacity_m3", 4000), "is cut, over"),
    (with_column(TINY.tables, "periods", "haul_capacity_m3", 4000), "is hauled, over"),
    (with_column(TINY.tables, "mills", "yard_capacity_m3", 1), "its yard holds"),
    (with_column(TINY.tables, "categories", "capacity_m3", 7400), "must have 1 to 1"),
]
BROKEN = [(TINY, edited(OPTIMAL, table, edit), words) for table, edit, words in PLAN_EDITS]
BROKEN += [(distopt.load(tables), OPTIMAL, words) for tables, words in INSTANCE_EDITS]


@pytest.mark.parametrize(("instance", "plan", "words"), BROKEN, ids=[case[2] for case in BROKEN])
def test_an_edit_breaks_its_rule(instance, plan, words):
    assert any(words in violation for violation in distopt.check(instance, plan).violations)


@needs_referee
def test_the_referee_refuses_the_same_plans_and_has_the_same_costs(tmp_path):
    assert not any(referee(instance, plan, tmp_path)["feasible"] for instance, plan, _ in BROKEN)
    theirs = referee(TINY, OPTIMAL, tmp_path)["costs"]
    assert distopt.check(TINY, OPTIMAL).costs == pytest.approx(theirs, abs=0.01)


@pytest.mark.parametrize("name", ["tiny", "small", "mixedwood", "patchy", "long-thaw"])
def test_the_simulator_reproduces_the_benchmarks_yields(name):
    instance = distopt.load(FOLDER / name)
    given, simulated = instance._data.all_yields, simulate(instance.tables, 0.3)
    assert simulated.keys() == given.keys()
    assert all(simulated[key] == pytest.approx(given[key], abs=0.0011) for key in given)


def test_without_yields_the_stand_tables_count():
    instance = distopt.load(
        {name: table for name, table in TINY.tables.items() if name != "yields"}
    )
    assert "yields" not in instance.tables
    assert distopt.check(instance, OPTIMAL).objective == pytest.approx(740_989.76, abs=0.01)


@pytest.mark.skipif(not QUEBEC.exists(), reason="the sectioned stems are not installed")
@pytest.mark.parametrize(
    ("species", "taper", "error_mm"),
    [("epn", 2.1788, 12.9), ("sab", 2.125, 17.2), ("epb", 2.1443, 19.4)],
)
def test_the_taper_curve_fits_sectioned_stems(species, taper, error_mm):
    with open(QUEBEC / f"{species}PredRef.csv") as file:
        names = "DHP_Ae", "HAUTEUR_M", "HT_REELLE_M", "DIA_MM"
        dbh, height, at, measured = np.array(
            [[float(row[n]) for n in names] for row in csv.DictReader(file)]
        ).T
    errors = 10 * Stems(dbh / 10, height, taper).diameter_cm(at) - measured
    assert np.sqrt(np.mean(errors**2)) == pytest.approx(error_mm, abs=0.06)


@pytest.mark.parametrize(
    ("table", "column", "value", "words"),
    [
        ("species", "taper_b2", 3, "must be under 3"),
        ("stands", "height_m", 1.3, "must be above 1.3"),
        ("committed_lists", "priority_list", "list_9", "yields nothing here"),
    ],
)
def test_a_bad_instance_is_named(table, column, value, words):
    with pytest.raises(distopt.InputError, match=f"{table}, row 2, column {column}: .*{words}"):
        distopt.load(with_column(TINY.tables, table, column, value))
