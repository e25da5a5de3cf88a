import itertools
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import distopt
from distopt.problems.harvest.methods import choosing, pricing
from distopt.problems.harvest.methods.anneal import teams
from distopt.problems.harvest.methods.anneal.annealer import annealed
from distopt.problems.harvest.methods.columns.master import Router
from distopt.problems.harvest.methods.columns.root import solve_root
from distopt.problems.harvest.methods.columns.routes import on_this_worker
from distopt.problems.harvest.methods.columns.routing import route_jobs
from distopt.problems.harvest.methods.duties import duties_alone
from distopt.problems.harvest.methods.exact import all_tours
from distopt.problems.harvest.methods.settling import settle
from distopt.problems.harvest.model.fleet import route_minutes
from distopt.problems.harvest.model.jobs import all_jobs
from distopt.problems.harvest.stores import find_stores
from distopt.runs.instances import read_plan
from distopt.runtime.bench import Bench
from distopt.search.columns.generation import PoolRules
from distopt.search.effort import Effort
from tests.support import INSTANCES, edited, needs_referee, referee, solve_inline, with_column

TINY = distopt.load(INSTANCES / "harvest" / "tiny")
OPTIMAL = read_plan(TINY, INSTANCES / "harvest" / "tiny" / "optimal-plan")
OPTIMUM = 7850.64
COUNTED, RULES = Effort(False, lambda: 600), PoolRules(600, 4000, False, 0.5, False)
FEW_ROUNDS = {"method.choosing_rounds": 8}


@st.composite
def forests(draw):
    size = "t{}-s{}-h{}-k{}".format(*(draw(st.integers(1, most)) for most in (7, 7, 3, 3)))
    options = {"mid_period_moves": draw(st.booleans()), "mills": draw(st.integers(1, 2))}
    return distopt.generate(
        "harvest", size=size, seed=draw(st.integers(0, 999)), options={"generator": options}
    )


def test_the_known_optimal_plan():
    verdict = distopt.check(TINY, OPTIMAL)
    assert verdict.feasible and verdict.objective == pytest.approx(OPTIMUM, abs=0.005)


@pytest.mark.parametrize(
    ("table", "changes", "words"),
    [
        ("assignments", {"team": "team_2"}, "is not assigned there"),
        ("assignments", {"team": "team_9"}, "cannot be the team"),
        ("assignments", {"last_period": 2}, "longer than needed"),
        ("assignments", {"last_period": 2}, "before it is done"),
        ("harvest", {"volume_m3": 1.0}, "before it is cleared"),
        ("harvest", {"volume_m3": 500.0}, "but 40 stand"),
        ("harvest", {"volume_m3": 500.0}, "but can cut 390"),
        ("harvest", {"length": "1ft"}, "is no product"),
        ("routes", {"shifts": 9}, "shifts, but has 2"),
        ("routes", {"shifts": 9}, "loads, but can handle"),
        ("routes", {"period": 4}, "the last period is 3"),
        ("legs", {"position": 5}, "must be numbered"),
        ("legs", {"length": "full_tree"}, "cannot carry"),
        ("legs", {"destination": "pit_1"}, "h, outside 12-14"),
        ("legs", {"destination": "block_02a"}, "wood cannot go from subunit"),
        ("hauls", {"volume_m3": 99.0}, "but the trucks hold"),
        ("hauls", {"volume_m3": 60.0}, "on hand"),
        ("consumption", {"volume_m3": 45.0}, "but its demand is"),
    ],
)
def test_a_changed_row_breaks_its_rule(table, changes, words):
    plan = edited(OPTIMAL, table, lambda rows: rows[0].update(changes))
    assert any(words in violation for violation in distopt.check(TINY, plan).violations)


def with_site(name, **changes):
    return edited(
        TINY.tables,
        "sites",
        lambda rows: next(r for r in rows if r["site"] == name).update(changes),
    )


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (with_site("block_02a", clear_by_period=1), "is not cleared by period 1"),
        (with_site("block_02a", unit="unit_01"), "are both in the unit"),
        (with_site("pit_1", max_stock_m3=1.0), "but holds 1"),
        (
            with_column(TINY.tables, "teams", "current_subunit", "block_01b"),
            "must go on in block_01b",
        ),
    ],
)
def test_a_stricter_forest_refuses_the_plan(tables, words):
    assert any(
        words in violation for violation in distopt.check(distopt.load(tables), OPTIMAL).violations
    )


@pytest.mark.parametrize(
    ("table", "changes", "words"),
    [
        (
            "standing",
            {"subunit": "mill"},
            "row 2, column volume_m3: mill is a mill, and only a subunit",
        ),
        ("standing", {"assortment": "conifers"}, "Did you mean 'conifer'?"),
        ("team_periods", {"period": 4}, "row 2, column period: the last period is 3"),
    ],
)
def test_rows_that_do_not_fit_the_other_tables_are_named(table, changes, words):
    with pytest.raises(distopt.InputError, match=words):
        distopt.load(edited(TINY.tables, table, lambda rows: rows[0].update(changes)))


@given(st.integers(0, 999), st.booleans())
def test_pricing_finds_the_best_of_all_routes(seed, fractional):
    forest, rng = TINY._data, np.random.default_rng(seed)
    if fractional:
        minutes = forest.fleet.lane_minutes + rng.random(len(forest.fleet.origin))
        forest = replace(forest, fleet=replace(forest.fleet, lane_minutes=minutes))
    fleet, stores, pricer = forest.fleet, find_stores(forest), pricing.Pricer(forest)
    wood, loads = (
        rng.normal(5, 8, (len(stores.link_lane), 3)),
        -rng.exponential(60, forest.can_haul.shape),
    )
    prices = pricing.Prices(wood, loads, -rng.exponential(200, len(fleet.shifts)), 5)

    def reduced_cost(offer, lanes):
        period = fleet.period[offer]
        minutes = route_minutes(fleet, np.array([offer]), np.array([lanes]))[0]
        cost = (
            fleet.cost_per_minute[offer] * minutes - fleet.idle_cost[offer] - prices.shifts[offer]
        )
        for lane in lanes:
            gains = (
                fleet.payload[offer, p] * wood[link, period]
                for p, link in enumerate(stores.link[lane])
                if link >= 0
            )
            cost -= (
                max([0, *gains])
                + loads[fleet.origin[lane], period]
                + loads[fleet.destination[lane], period]
            )
        return cost

    for offer, tours in itertools.groupby(all_tours(forest), lambda tour: tour[0]):
        best = min(0, *(reduced_cost(*tour) for tour in tours))
        exact, relaxed, coarse = (
            pricer.price(replace(prices, **changes), offer)
            for changes in ({}, {"round_down": True}, {"step": 20})
        )
        assert relaxed.least <= best + 1e-6
        assert fractional or exact.least == pytest.approx(best)
        found = [
            reduced_cost(offer, tag[1:][tag[1:] >= 0] // (2 * len(forest.products)))
            for tag in [*exact.tags, *coarse.tags]
        ]
        assert all(best - 1e-6 <= cost < 0 for cost in found)
        assert fractional or min(found, default=0) == pytest.approx(best)


@given(forests(), st.integers(0, 99))
def test_any_annealed_sequences_are_jobs_that_pass_the_checker(instance, seed):
    forest, rng = instance._data, np.random.default_rng(seed)
    cuts = teams.Cuts(np.zeros(2), rng.normal(-1, 1, (*forest.can_harvest.shape, 2)))
    start = teams.teams_of(forest, duties_alone(forest, rng), 2)
    jobs = teams.jobs_in(annealed(forest, cuts, start, np.full(300, 1e3), 1e9, rng))
    assert set(jobs) <= set(all_jobs(forest))
    draft = settle(forest, jobs, Counter())
    verdict = distopt.check(instance, draft.tables(forest))
    assert verdict.violations == [] and verdict.objective == pytest.approx(draft.cost, rel=1e-7)


@settings(max_examples=12)
@given(forests())
def test_routed_jobs_cost_what_the_model_says_and_no_less_than_the_bound(instance):
    forest, rng = instance._data, np.random.default_rng(0)
    jobs = choosing.choose_jobs(forest, duties_alone(forest, rng), 1, COUNTED, 5, rng).jobs
    router = Router(forest, on_this_worker(Bench(forest)), RULES)
    draft, _ = route_jobs(router, jobs, COUNTED, rng)
    verdict = distopt.check(instance, draft.tables(forest))
    assert verdict.violations == [] and verdict.objective == pytest.approx(draft.cost, rel=1e-7)
    bound = solve_root(router, COUNTED, rng)[1]
    assert -np.inf < bound <= draft.cost * (1 + 1e-7)


@needs_referee
@settings(max_examples=8)
@given(forests(), st.sampled_from(["branch_and_price", "decomposed"]))
def test_the_referee_agrees(tmp_path, instance, method):
    plan = solve_inline(
        instance, method=method, iterations=1, options=FEW_ROUNDS if method == "decomposed" else {}
    ).plan
    ours, theirs = distopt.check(instance, plan), referee(instance, plan, tmp_path)
    assert theirs["feasible"] and ours.costs == pytest.approx(theirs["costs"], abs=0.01)
    assert ours.indicators == pytest.approx(theirs["indicators"], abs=0.01)


def test_auto_proves_the_optimum_of_tiny():
    result = solve_inline(TINY, iterations=3, options=FEW_ROUNDS | {"method.islands.count": 2})
    assert result.status == "optimal" and result.objective == pytest.approx(OPTIMUM, abs=0.005)


def test_the_papers_master_has_the_same_bound_as_the_folded_one():
    lanes = {"method.master": "lanes", "method.columns.barrier": True}
    results = [
        solve_inline(
            TINY,
            method="branch_and_price",
            iterations=1,
            options=options | {"method.grid_minutes": 1},
        )
        for options in ({}, lanes)
    ]
    assert results[0].bound == pytest.approx(results[1].bound, rel=3e-3)
    assert all(
        result.bound < OPTIMUM <= result.objective + 0.005 < 2 * OPTIMUM for result in results
    )


@pytest.mark.parametrize("method", ["auto", "branch_and_price"])
def test_the_plan_is_the_same_for_any_number_of_workers(method):
    instance = distopt.generate("harvest", size="t5-s6-h2-k2")
    options = FEW_ROUNDS | {"method.islands.count": 2} if method == "auto" else {}
    one, three = (
        solve_inline(instance, method=method, iterations=2, workers=n, options=options)
        for n in (1, 3)
    )
    assert one.plan == three.plan and one.bound == three.bound and one.plan["routes"].num_rows


def test_lifting_the_lane_caps_helps_the_baseline():
    instance = distopt.generate("harvest", size="t5-s6-h2-k2")
    capped, free = (
        solve_inline(
            instance,
            method="decomposed",
            iterations=1,
            options=FEW_ROUNDS | {"method.lane_caps": caps},
        )
        for caps in (True, False)
    )
    assert capped.plan["assignments"] == free.plan["assignments"]
    assert free.objective < capped.objective and capped.plan["routes"].num_rows


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (with_site("block_02b", clear_by_period=3), "due in block_02b"),
        (
            with_column(
                TINY.tables,
                "sites",
                "clear_by_period",
                lambda r: 1 if r["site"][:8] == "block_01" else None,
            ),
            "cannot do all the jobs",
        ),
    ],
)
def test_deadlines_that_cannot_be_met_are_named(tables, words):
    result = solve_inline(distopt.load(tables), time_limit=600)
    assert result.status == "infeasible" and words in result.reason


@pytest.mark.parametrize("method", ["auto", "branch_and_price", "decomposed"])
@pytest.mark.parametrize("empty", ["schedule_periods", "travel", "demand", "team_periods"])
def test_a_forest_with_an_empty_table_gets_a_plan(method, empty):
    tables = with_column(
        with_column(TINY.tables, "sites", "clear_by_period", None), "teams", "current_subunit", None
    )
    instance = distopt.load(edited(tables, empty, list.clear))
    options = {} if method == "branch_and_price" else FEW_ROUNDS
    assert distopt.check(
        instance, solve_inline(instance, method=method, iterations=1, options=options).plan
    ).feasible
