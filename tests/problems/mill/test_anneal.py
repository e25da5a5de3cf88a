"""The kernels, held against the plain checker."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import distopt
from distopt.problems.mill.check import check
from distopt.problems.mill.methods.anneal.chain import Annealer
from distopt.problems.mill.methods.auto.cycle import Cycle, Kiln, Leg
from distopt.problems.mill.methods.settling import solve_residual
from distopt.problems.mill.plan import from_tables, to_tables
from distopt.runs.instances import read_plan
from tests.problems.mill.cases import mills
from tests.support import INSTANCES


def annealed(kiln, legs, seed, start=None, strictness=1.0):
    cycle = Cycle(*(start or kiln.annealer.unchanged_mill()), list(legs), strictness)
    rng = np.random.default_rng(seed)
    while cycle.legs:
        cycle.advance(kiln, rng)
    return cycle.chain


def whole(mill):
    return 0, mill.periods - 1


@given(mills(), st.integers(0, 999), st.sampled_from(["relaxed", "exact"]))
def test_the_running_cost_equals_the_cost_from_scratch(instance, seed, form):
    kiln, window = Kiln(instance._data), whole(instance._data)
    moved = annealed(kiln, [Leg(form, 20_000, 3.0, 1.0, window)], seed)
    fresh = annealed(kiln, [Leg(form, 0, 1.0, 1.0, window)], seed, (moved.lanes, moved.controls))
    assert moved.cost == pytest.approx(fresh.cost, rel=1e-7, abs=1e-4)
    assert moved.spills == pytest.approx(fresh.spills, abs=1e-4)
    assert moved.faults == pytest.approx(fresh.faults, abs=1e-6)


@given(mills(), st.integers(0, 999))
def test_a_clean_chain_is_a_plan_that_costs_no_more_than_the_kernel_says(instance, seed):
    mill = instance._data
    kiln = Kiln(mill)
    chain = annealed(kiln, kiln.legs(30_000, whole(mill), 0, 0.35, 0.06), seed, strictness=100)
    if chain.faults.sum() or chain.spills.sum() > 1e-6:
        return
    sketch = kiln.annealer.to_schedule(chain)
    tank_words = ("tank ", "recycled pulp is")  # the sketch has no flows yet
    verdict = check(mill, to_tables(mill, sketch))
    assert [v for v in verdict.violations if not any(words in v for words in tank_words)] == []
    polished = solve_residual(mill, sketch.pattern)
    final = check(mill, to_tables(mill, polished.schedule))
    assert final.feasible and final.objective == pytest.approx(polished.cost, abs=1e-3)
    assert final.objective <= chain.cost + 1e-3


def test_the_kernel_prices_the_optimal_plan_as_the_checker_does():
    tiny = distopt.load(INSTANCES / "mill" / "tiny")
    mill = tiny._data
    schedule = from_tables(mill, read_plan(tiny, INSTANCES / "mill" / "tiny" / "optimal-plan"))
    start = Annealer(mill).from_schedule(schedule)
    for form in ("relaxed", "exact"):
        chain = annealed(Kiln(mill), [Leg(form, 0, 1.0, 1.0, whole(mill))], 0, start)
        assert chain.faults.sum() == 0 and chain.spills.sum() < 1e-4
    assert chain.cost == pytest.approx(4151.89, abs=0.005)
    cramped = replace(mill, tank_maximum=mill.tank_minimum + 1)
    assert (
        annealed(Kiln(cramped), [Leg("exact", 0, 1.0, 1.0, whole(mill))], 0, start).spills.sum() > 1
    )


def test_moves_stay_inside_their_window():
    mill = distopt.generate("mill", size="m2-t7-k8-s6")._data
    kiln = Kiln(mill)
    before = annealed(kiln, kiln.legs(50_000, whole(mill), 0, 0.35, 0.06), 0)
    after = annealed(
        kiln, [Leg("exact", 20_000, 1.0, 1.0, (2, 4))], 1, (before.lanes, before.controls)
    )
    outside = [0, 1, 5, 6]
    assert after.hours[outside] == pytest.approx(before.hours[outside])
    assert after.hours[2:5] != pytest.approx(before.hours[2:5])
