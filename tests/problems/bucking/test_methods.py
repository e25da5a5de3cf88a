import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import distopt
from distopt.problems.bucking.methods.anneal.annealer import MENU, Annealer
from distopt.problems.bucking.methods.anneal.crews import crew_cost
from distopt.problems.bucking.methods.anneal.data import blank_move, blank_totals, focused, softened
from distopt.problems.bucking.methods.anneal.loop import Climate, anneal
from distopt.problems.bucking.methods.bound import dated_bound, lower_bound
from distopt.problems.bucking.methods.bound.lists import cheapest_lists
from distopt.problems.bucking.model.runs import add_runs
from distopt.search.effort import Effort
from distopt.solvers.highs import solve_lp
from distopt.solvers.model import Model
from tests.problems.bucking.cases import brute_force, forests
from tests.support import (
    INSTANCES,
    needs_referee,
    referee,
    solve_inline,
    with_column,
    with_settings,
)

TINY, SMALL = (distopt.load(INSTANCES / "bucking" / name) for name in ("tiny", "small"))
ROUNDING = 200  # dollars, for crews that are rounded up


@pytest.mark.slow
@pytest.mark.parametrize("method", ["auto", "mip"])
def test_the_optimum_of_tiny_is_proven(method):
    result = solve_inline(TINY, method=method, time_limit=100, workers=2)
    assert result.status == "optimal" and result.objective == pytest.approx(740_989.76, abs=0.5)


@settings(max_examples=7)
@given(forests("s2-e1-l2-m2-t2", "s2-e1-l2-m1-t3", "s1-e2-l2-m2-t1"))
def test_auto_mip_and_brute_force_agree_and_the_bound_is_valid(instance):
    optimum = brute_force(instance)
    for method in ("auto", "mip"):
        result = solve_inline(instance, method=method, iterations=1000)
        if optimum == math.inf:
            assert result.status == "infeasible" and result.reason
        else:
            assert result.status == "optimal"
            assert optimum - ROUNDING <= result.objective <= optimum * (1 + 2e-6)
    forest, effort = instance._data, Effort(False, lambda: 60)
    bounds = lower_bound(forest, effort, np.random.default_rng(0)), dated_bound(forest, 60)
    assert max(bounds) <= (result.objective or math.inf) * (1 + 1e-6)


@needs_referee
@settings(max_examples=8)
@given(forests("s5-e3-l3-m3-t6", "s7-e2-l5-m5-t8"))
def test_the_referee_accepts_the_annealers_plans(tmp_path, instance):
    options = {"method.bound": False, "method.islands.count": 1}
    if plan := solve_inline(instance, iterations=3, options=options).plan:
        theirs = referee(instance, plan, tmp_path)
        assert theirs["feasible"]
        assert distopt.check(instance, plan).costs == pytest.approx(theirs["costs"], abs=0.02)


@given(forests("s5-e3-l3-m3-t6", "s7-e2-l5-m5-t8"), st.integers(0, 99))
def test_the_annealers_running_totals_match_a_fresh_sum(instance, seed):
    annealer, rng = Annealer(instance._data), np.random.default_rng(seed)
    state, ones = annealer.random_state(rng), np.ones(len(instance._data.products))
    data = focused(annealer.data, state.first >= 0, state.option >= 0)
    data = softened(data, annealer.gauges(annealer.made(state)), ones, 1.0, 1e9 * ones)
    hot = Climate(*[0.05 * annealer.scale] * len(Climate._fields))._replace(excess_price=5.0)
    running, fresh = (
        anneal(data, state, blank_totals(data), blank_move(data), hot, MENU, moves, rng)
        for moves in (5_000, 0)
    )
    assert running == pytest.approx(fresh, rel=1e-3)
    assert state.cut.sum(axis=1) == pytest.approx(instance._data.sites.volume)


@given(
    st.lists(st.integers(800, 7400), min_size=1, max_size=6),
    st.sampled_from([0, 3200]),
    st.integers(0, 60),
)
def test_the_crews_cost_is_that_of_the_lp(volumes, opening, change_cost):
    tables = with_settings(TINY.tables, capacity_change_cost_per_m3=change_cost)
    tables = with_column(tables, "periods", "harvest_capacity_m3", None)
    for column, value in {"volume_m3": sum(volumes), "opening_capacity_m3": opening}.items():
        tables = with_column(
            tables, "sites", column, lambda r, v=value: v * (r["site"] == "site_01")
        )
    forest, model = distopt.load(with_column(tables, "sites", "min_share", 0))._data, Model()
    runs = add_runs(model, forest, np.array([[0, 0, len(volumes), 0]]), whole_crews=False)
    program = model.build().fixing(runs.cut[runs.site == 0], volumes)
    data = Annealer(forest).data
    move = blank_move(data)
    move.change[0]["length"], move.cut[0, : len(volumes)] = len(volumes), volumes
    data, move = (
        data._replace(site=data.site.view(np.recarray)),
        move._replace(change=move.change.view(np.recarray)),
    )
    assert crew_cost(data, move, 0) == pytest.approx(solve_lp(program).objective, abs=1e-3)


@given(st.integers(0, 99))
def test_the_bounds_pricing_finds_the_cheapest_lists(seed):
    forest, rng = SMALL._data, np.random.default_rng(seed)
    options, site = forest.options, rng.integers(10)
    worth = rng.normal(0, 8, (1, len(forest.products)))
    charge = options.yields @ worth[0]
    lists = (range(*options.starts[s : s + 2]) for s in np.flatnonzero(options.stand_site == site))

    def cost(pick):
        return (
            options.count[pick].sum() ** forest.exponent * options.cost[pick].sum()
            + charge[pick].sum()
        )

    found, pick = cheapest_lists(forest, site, worth[0])
    least = min(cost(list(pick)) for pick in itertools.product(*lists))
    assert (found, cost(pick)) == pytest.approx((least, least))


def test_auto_comes_near_the_best_known_with_a_valid_bound():
    result = solve_inline(SMALL, iterations=20, workers=2, options={"method.islands.count": 2})
    assert 0.95 * 3_339_708 < result.bound < 3_339_707 and result.objective < 1.015 * 3_339_708


@pytest.mark.slow
def test_the_hybrid_improves_on_cp():
    options = {"method.work": 0.3}
    cp, hybrid = (
        solve_inline(TINY, method=m, iterations=n, options=options)
        for m, n in (("cp", 1), ("cp_mip", 9))
    )
    assert cp.bound is None and hybrid.bound < 740_990 < hybrid.objective + 1 < cp.objective
    assert hybrid.logs["neighbourhoods"]["gain"].to_numpy().sum() > 0


@pytest.mark.parametrize(("method", "iterations"), [("auto", 2), ("cp_mip", 6)])
def test_the_plan_does_not_depend_on_the_workers(method, iterations):
    options = {"method.work": 0.2} if method == "cp_mip" else {"method.bound": False}
    one, two = (
        solve_inline(TINY, method=method, iterations=iterations, workers=n, options=options)
        for n in (1, 2)
    )
    assert one.plan == two.plan and one.plan is not None


@pytest.mark.parametrize("method", ["auto", "cp_mip", "mip"])
def test_a_start_is_never_lost(method):
    start = INSTANCES / "bucking" / "tiny" / "optimal-plan"
    assert solve_inline(TINY, method=method, time_limit=1, start=start).objective < 740_990


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (with_column(TINY.tables, "periods", "harvest_capacity_m3", 4000), "limits allow 24,000"),
        (with_column(TINY.tables, "sites", "opening_capacity_m3", 3200), "4 sites are under way"),
        (with_column(TINY.tables, "categories", "capacity_m3", 1000), "takes 7 periods"),
        (with_column(TINY.tables, "mill_products", "opening_stock_m3", 9000), "its yard holds"),
        (with_column(TINY.tables, "sites", "min_share", 0.9), "cannot all be cut"),
    ],
)
def test_a_forest_with_no_plan_says_why(tables, words):
    result = solve_inline(distopt.load(tables), iterations=20)
    assert result.status == "infeasible" and words in result.reason
