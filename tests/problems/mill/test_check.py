import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import distopt
from distopt.runs.instances import read_plan
from tests.problems.mill.cases import mills
from tests.support import (
    INSTANCES,
    ONE_ISLAND,
    edited,
    needs_referee,
    referee,
    solve_inline,
    with_column,
    with_settings,
)

TINY = distopt.load(INSTANCES / "mill" / "tiny")
OPTIMAL = read_plan(TINY, INSTANCES / "mill" / "tiny" / "optimal-plan")


def test_the_known_optimal_plan():
    verdict = distopt.check(TINY, OPTIMAL)
    assert verdict.feasible and verdict.objective == pytest.approx(4151.89, abs=0.005)


@pytest.mark.parametrize(
    ("table", "column", "value", "words"),
    [
        ("subperiods", "hours", 23.5, "its sub-periods last"),
        ("subperiods", "digester_rpm", 13.0, "is no speed"),
        ("subperiods", "digester_rpm", 18.0, "is a change of over"),
        ("subperiods", "recycled_t", 1e4, "recycled pulp is 10000; the most"),
        ("subperiods", "recycled_t", 0.0, "recycled pulp is 0 t; the least"),
        ("subperiods", "evaporated_m3", 0.0, "tank weak_liquor ends"),
        ("subperiods", "burned_m3", 1e5, "steam is"),
        ("subperiods", "burned_m3", -1.0, "too small"),
        ("production", "tons", 1.0, "its running hours give"),
        ("production", "grade", "other", "other is no grade"),
        ("production", "machine", "PM9", "machines cannot idle"),
    ],
)
def test_a_changed_cell_breaks_its_rule(table, column, value, words):
    plan = edited(OPTIMAL, table, lambda rows: rows[0].update({column: value}))
    assert any(words in violation for violation in distopt.check(TINY, plan).violations)


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (with_column(TINY.tables, "periods", "max_subperiods", 1), "at most 1 are allowed"),
        (with_column(TINY.tables, "machine_grades", "min_lot_t", 2000), "the minimum lot is 2000"),
        (with_column(TINY.tables, "changeovers", "hours", 25), "does not fit"),
        (with_settings(TINY.tables, digester_settle_hours=25), "a new speed needs 25 h"),
    ],
)
def test_a_stricter_mill_refuses_the_plan(tables, words):
    violations = distopt.check(distopt.load(tables), OPTIMAL).violations
    assert any(words in violation for violation in violations)


@needs_referee
@given(mills(most_periods=3), st.integers(0, 999))
def test_the_referee_agrees_on_plans_and_on_damaged_ones(tmp_path, instance, seed):
    rng = np.random.default_rng(seed)
    keys = ONE_ISLAND | {"method.bound_share": 0}
    plan = solve_inline(instance, iterations=1, options=keys).plan
    if plan is None or plan["subperiods"].num_rows == 0:
        return

    def damage(rows):
        row = rows[rng.integers(len(rows))]
        row[rng.choice(list(row)[2:])] *= rng.choice([0, 0.97, 1 + 1e-9, 1.03])

    for tables in (plan, edited(plan, "subperiods", damage)):
        ours, theirs = distopt.check(instance, tables), referee(instance, tables, tmp_path)
        assert ours.feasible == theirs["feasible"]
        if ours.feasible:
            assert ours.costs == pytest.approx(theirs["costs"], abs=1e-4)
