import functools
import math

import numpy as np
import pytest
from hypothesis import given, settings

import distopt
from distopt.problems.mill.generate import CLASSES
from distopt.problems.mill.methods.settling import solve_periods, solve_residual
from distopt.problems.mill.plan import from_tables, to_tables
from tests.problems.mill.cases import brute_force, mills, minute_mill
from tests.support import INSTANCES, ONE_ISLAND, edited, solve_inline, with_column, with_settings

TINY = INSTANCES / "mill" / "tiny"
ISLANDS_ALONE = {"method.bound_share": 0}
TWO = {"method.islands.count": 2}


@functools.cache
def minute_case(size, seed):
    instance = minute_mill(size, seed)
    return instance, brute_force(instance._data)


@pytest.mark.parametrize(
    ("size", "seed"),
    [("m1-t2-k2-s2", 0), ("m1-t2-k3-s2", 1), ("m2-t1-k2-s3", 2), ("m2-t3-k2-s1", 3)],
)
@pytest.mark.parametrize(
    ("method", "iterations", "options"),
    [("mip", 10**6, {}), ("auto", 4, ISLANDS_ALONE), ("ga", 3, TWO), ("vns", 3, TWO)],
)
def test_every_method_agrees_with_brute_force(size, seed, method, iterations, options):
    instance, optimum = minute_case(size, seed)
    result = solve_inline(instance, method=method, iterations=iterations, options=options)
    assert result.objective == pytest.approx(optimum, abs=1e-3)


def test_the_islands_alone_come_near_the_optimum_of_tiny():
    result = solve_inline(TINY, iterations=100, options=ISLANDS_ALONE | {"stop.target": 4160})
    assert 4151.88 < result.objective <= 4160


@pytest.mark.slow
def test_auto_proves_a_small_mill_optimal_and_stops():
    result = solve_inline("example:mill-tiny", time_limit=600)
    assert (result.status, result.stopped_by) == ("optimal", "proof")


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_a_mill_whose_digester_floods_it_is_infeasible(method):
    flooded = distopt.load(with_settings(distopt.load(TINY).tables, pulp_t_per_rpm_hour=50))
    result = solve_inline(flooded, method=method, time_limit=600)
    assert (result.status, result.plan, result.objective) == ("infeasible", None, None)
    assert "tank" in result.reason


@pytest.mark.parametrize("method", ["auto", "ga", "vns", "mip"])
def test_a_start_is_never_lost(method):
    options = {"auto": ISLANDS_ALONE | ONE_ISLAND, "mip": {}}.get(method, ONE_ISLAND)
    result = solve_inline(
        TINY, method=method, iterations=1, start=TINY / "optimal-plan", options=options
    )
    assert result.objective == pytest.approx(4151.89, abs=0.005)


def test_auto_repairs_a_start_that_the_data_has_outdated(caplog):
    instance = distopt.load(INSTANCES / "mill" / "m2-t15-k16-s6")
    options = ISLANDS_ALONE | ONE_ISLAND
    old = solve_inline(instance, iterations=40, options=options)
    slower = with_column(
        instance.tables, "machine_grades", "t_per_hour", lambda r: 0.999 * r["t_per_hour"]
    )
    new = solve_inline(distopt.load(slower), iterations=1, start=old.plan, options=options)
    assert "is to be repaired" in caplog.text
    assert new.objective < 1.01 * old.objective


def test_a_start_for_another_mill_is_refused():
    with pytest.raises(distopt.InputError, match="no plan for this instance"):
        solve_inline("example:mill-tiny", iterations=1, start=TINY / "optimal-plan")


@pytest.mark.parametrize("size", CLASSES)
def test_auto_finds_a_plan_for_each_of_the_papers_classes(size):
    instance = distopt.generate("mill", size=size)
    mill = instance._data
    shape = len(mill.machines), mill.periods, len(mill.grades), mill.max_subperiods[0]
    assert "m{}-t{}-k{}-s{}".format(*shape) == size
    options = ISLANDS_ALONE | {
        "stop.target": 1e99,
        "method.islands.interval": 1,
        "method.islands.count": 1,
    }
    assert distopt.check(
        instance, solve_inline(instance, iterations=50, options=options).plan
    ).feasible


def test_the_generator_is_seeded_and_follows_its_knobs():
    def generate(seed):
        return distopt.generate(
            "mill", size="m2-t15-k16-s6", seed=seed, options={"generator.load": 0.7}
        )

    assert len(set(CLASSES)) == 20
    assert generate(0).tables == generate(0).tables != generate(1).tables
    mill = generate(0)._data
    assert (mill.demand.sum(axis=1) / mill.rate[0]).sum() / (2 * 15 * 24) == pytest.approx(
        0.7, abs=0.005
    )


@pytest.mark.slow
@settings(max_examples=5)
@given(mills(most_periods=3))
def test_costs_a_thousand_times_larger_give_a_plan_too(instance):
    tables = with_column(instance.tables, "changeovers", "cost", lambda row: 1024 * row["cost"])
    for column in ("holding_cost_per_t", "backlog_cost_per_t"):
        tables = with_column(tables, "grades", column, lambda row, c=column: 1024 * row[c])
    dear = distopt.load(with_settings(tables, steam_value_per_t=1024 * 0.05))
    costs = [
        solve_inline(one, iterations=3, options=ISLANDS_ALONE).objective for one in (instance, dear)
    ]
    assert costs == [None, None] or costs[1] == pytest.approx(1024 * costs[0], rel=0.02)


@pytest.mark.parametrize("method", ["auto", "ga", "vns", "mip"])
@pytest.mark.parametrize(
    "change",
    [
        lambda tables: with_column(tables, "periods", "hours", 0),
        lambda tables: edited(edited(tables, "demand", list.clear), "changeovers", list.clear),
    ],
    ids=["no hours", "no orders"],
)
def test_a_degenerate_mill_gets_a_plan(method, change):
    instance = distopt.load(change(minute_mill("m1-t2-k2-s2", 0).tables))
    result = solve_inline(instance, method=method, iterations=100 if method == "mip" else 1)
    assert distopt.check(instance, result.plan).objective == pytest.approx(result.objective)


def test_an_lp_over_some_periods_keeps_the_hours_of_the_others():
    instance = distopt.generate("mill", size="m2-t50-k3-s8")
    mill, options = instance._data, ISLANDS_ALONE | ONE_ISLAND
    result = solve_inline(instance, iterations=4, options=options | {"method.exploration": 0})
    plan, free = from_tables(mill, result.plan), np.arange(mill.periods) < 10
    found, held = solve_periods(mill, plan, free, math.inf), ~free[plan.pattern.period]
    assert found.schedule.hours[held] == pytest.approx(plan.hours[held])
    verdict = distopt.check(instance, to_tables(mill, found.schedule))
    assert verdict.feasible and verdict.objective == pytest.approx(found.cost)
    assert solve_residual(mill, plan.pattern).cost - 0.01 <= found.cost <= result.objective + 0.01
