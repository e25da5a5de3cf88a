import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import distopt
from distopt.problems.density.conflicts import find_conflict
from distopt.problems.density.generate import CLASSES
from distopt.problems.density.methods.anneal import loop, transport
from distopt.problems.density.methods.auto.companions import plain_bound
from distopt.problems.density.methods.paper.directions import restrictions
from distopt.problems.density.methods.paper.relax_and_fix import relax_and_fix
from distopt.runs.instances import read_plan
from tests.problems.density.cases import assignment_cost, brute_force, yard_of, yards
from tests.support import INSTANCES, edited, needs_referee, referee, solve_inline

TINY = distopt.load(INSTANCES / "density" / "tiny")
OPTIMAL = read_plan(TINY, INSTANCES / "density" / "tiny" / "optimal-plan")
METHODS = ["auto", "restriction", "l_heuristic", "v_heuristic", "mip"]


def test_the_known_optimal_plan():
    verdict = distopt.check(TINY, OPTIMAL)
    assert verdict.feasible and verdict.objective == 2338


@pytest.mark.parametrize(
    ("table", "edit", "words"),
    [
        ("assignments", list.clear, "is not used by period"),
        ("assignments", list.pop, "its demand is 2, but it gets 1"),
        ("assignments", lambda rows: rows.append(rows[0]), "is already in row"),
        ("assignments", lambda rows: rows[0].update(period=9), "in period 9, outside"),
        ("assignments", lambda rows: rows[0].update(area="B"), "B is no area"),
        ("cooker_levels", list.pop, "has no level"),
        ("cooker_levels", lambda rows: rows[0].update(level="L9"), "L9 is no level"),
        ("cooker_levels", lambda rows: rows[0].update(cooker="C9"), "no row in table demand"),
    ],
)
def test_an_edit_breaks_its_rule(table, edit, words):
    violations = distopt.check(TINY, edited(OPTIMAL, table, edit)).violations
    assert any(words in violation for violation in violations)


@settings(max_examples=15)
@given(yards)
def test_auto_mip_and_brute_force_agree_and_the_heuristics_are_feasible(instance):
    optimum = brute_force(instance)
    assert optimum == math.inf or plain_bound(instance._data) <= optimum + 1e-6
    for method in METHODS:
        result = solve_inline(
            instance, method=method, iterations=1 if method == "restriction" else 10**5
        )
        if optimum == math.inf:
            assert result.status == "infeasible"
        elif method in ("auto", "mip"):
            assert result.status == "optimal"
            assert (result.objective, result.bound) == pytest.approx((optimum, optimum), abs=0.02)
        else:
            assert result.objective >= optimum - 1e-6


@needs_referee
@settings(max_examples=12)
@given(yards, st.sampled_from(METHODS[:4]))
def test_the_referee_agrees(tmp_path, instance, method):
    plan = solve_inline(instance, method=method, iterations=1).plan
    if plan is None or plan["assignments"].num_rows == 0:
        return
    for tables in (plan, edited(plan, "assignments", lambda rows: rows[0].update(period=2))):
        ours, theirs = distopt.check(instance, tables), referee(instance, tables, tmp_path)
        assert ours.feasible == theirs["feasible"]
        assert not ours.feasible or ours.objective == pytest.approx(theirs["objective"])


@given(yards, st.integers(0, 99))
def test_the_seating_stays_optimal_through_any_moves(instance, seed):
    yard, rng = instance._data, np.random.default_rng(seed)
    if find_conflict(yard) or not (loads := len(yard.demand)):
        return
    supply = transport.supply_of(yard)
    seating = transport.seated(supply, rng.integers(len(yard.levels), size=loads))
    moves = np.column_stack(
        [rng.integers(loads, size=60), rng.integers(-1, loads, 60), rng.choice([-1, 1], 60)]
    )
    best, scratch = (
        seating.level.copy(),
        (transport.duplicate(seating), transport.blank_search(seating)),
    )
    before = transport.cost_of(seating)
    record = loop.anneal(supply, seating, *scratch, best, moves, rng.exponential(9000, 60), 0.0)
    assert transport.cost_of(seating) == pytest.approx(
        assignment_cost(instance, yard.level_density[seating.level])
    )
    assert before + record == pytest.approx(
        assignment_cost(instance, yard.level_density[best]), abs=1e-6
    )


def test_a_conflict_names_its_periods_or_areas():
    areas = [(500, 1, 1, None)] * 3 + [(500, 2, 5, None)] * 3
    short = yard_of(areas, [500], [("C", period, 1) for period in (1, 2, 3, 4, 5)])
    assert (
        solve_inline(short).reason
        == "The demand of periods 2-5 cannot be met: areas needed 4, areas open 3."
    )
    crowded = yard_of(
        [(500, 1, 2, 1), (500, 1, 2, 1), (500, 1, 2, None)], [500], [("C", 1, 1), ("C", 2, 1)]
    )
    assert "use_by: A0, A1 (they are 2, and fit only in period 1" in solve_inline(crowded).reason


def test_the_l_heuristic_is_short_sighted_unless_a_later_level_is_fixed():
    yard = yard_of(
        [(500, 1, 2, None), (410, 1, 2, None)], [400, 500], [("C", 1, 1), ("C", 2, 1)]
    )._data
    supply, rng = transport.supply_of(yard), np.random.default_rng(0)
    assert relax_and_fix(yard, supply, np.ones((2, 2), bool), rng).level.tolist() == [1, 0]
    assert relax_and_fix(yard, supply, np.array([[1, 1], [0, 1]], bool), rng).level.tolist() == [
        0,
        1,
    ]


def test_the_three_types_of_direction_vector():
    yard = yard_of([], [450, 490, 530, 570, 610], [("C", t, 1) for t in range(1, 7)])._data
    level, mean = np.array([1, 3, 4, 0, 2, 2]), np.array([520, 545, 640, 430, 533, 540])
    allowed = restrictions(yard, level, mean, agreement=0.1, share=0.6)
    assert [np.flatnonzero(row).tolist() for row in allowed] == [
        [2, 3, 4],
        [0, 1, 2],
        [4],
        [0],
        [2],
        [0, 1, 2, 3, 4],
    ]


def test_restriction_beats_its_heuristics_for_any_number_of_workers_and_claims_no_bound():
    instance = distopt.generate("density", size="t5-w60-d50")
    first, second = (
        solve_inline(
            instance,
            method="restriction",
            iterations=2,
            workers=n,
            options={"method.phases.search_nodes": 1},
        )
        for n in (1, 3)
    )
    assert first.plan == second.plan and first.bound is None
    assert first.objective < min(solve_inline(instance, method=m).objective for m in METHODS[2:4])
    spaces = first.logs["spaces"].to_pylist()
    assert [(row["iteration"], row["space"]) for row in spaces] == [(0, 0), (0, 1), (1, 0), (1, 1)]
    assert spaces[0]["rounds"] >= 2 and spaces[2]["size"] >= spaces[0]["size"]


@pytest.mark.slow
def test_auto_proves_a_paper_scale_optimum():
    result = solve_inline(INSTANCES / "density" / "t16-w400-d100", iterations=500)
    assert (result.status, result.objective, result.stopped_by) == ("optimal", 180_893, "proof")


@pytest.mark.parametrize("method", METHODS)
def test_a_start_is_never_lost(method):
    assert solve_inline(TINY, method=method, iterations=1, start=OPTIMAL).objective == 2338


@pytest.mark.parametrize("size", [*CLASSES, "tiny", "t32-w400-d50-uneven"])
def test_every_generated_yard_has_a_plan(size):
    assert find_conflict(distopt.generate("density", size=size)._data) is None


def test_without_the_proof_auto_runs_all_its_iterations_on_the_plain_bound():
    result = solve_inline(TINY, iterations=20, options={"method.bound": False})
    assert (result.stopped_by, result.objective) == ("iterations", 2338)
    assert result.bound == pytest.approx(plain_bound(TINY._data))
