"""The ready encodings and methods, with each form of cost function."""

import itertools
import math
import threading
import time

import numba
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import distopt
from distopt.problems.custom.methods.steps.operators import CROSSOVERS, MUTATIONS
from distopt.testing import check_problem
from tests.support import solve_inline

WANTED = np.array([3, 0, 6, 1, 7, 5, 2, 4])
TARGETS = {
    "permutation": (distopt.Permutation(8), WANTED),
    "integer": (distopt.Integer(8, -2, 9), WANTED),
    "binary": (distopt.Binary(8), WANTED % 2),
    "real": (distopt.Real(3, -10, 10), WANTED[:3] / 3),
}
METHODS = [(kind, method) for kind in TARGETS for method in ("anneal", "ga", "ils")]
METHODS += [("real", "de"), ("real", "cma"), ("real", "auto")]
SEEN = []


def distance(x, target):
    return np.abs(x - target).sum()


def distances(rows, target):
    return np.abs(rows - target).sum(1)


def noted(x):
    SEEN.append(x)
    return float(np.sin(x @ np.arange(1, len(x) + 1)))


def target(kind, cost=distance, **more):
    encoding, wanted = TARGETS[kind]
    return distopt.define(encoding, cost, args=(wanted,), **more)


def keys(evaluations, **more):
    named = {"evaluations": evaluations, "islands.count": 2, "islands.interval": 2} | more
    return {f"method.{key}": value for key, value in named.items()}


@pytest.mark.parametrize(("kind", "method"), METHODS)
def test_each_method_finds_the_optimum_in_batches(kind, method):
    instance = target(kind, distances, batched=True)
    result = solve_inline(instance, method=method, iterations=5, options=keys(1600, batch=8))
    assert result.solution == pytest.approx(TARGETS[kind][1], abs=0.01)
    assert result.solution.dtype == TARGETS[kind][0].dtype
    assert result.evaluations == 2 * 5 * 1600


@pytest.mark.parametrize(("kind", "method"), METHODS[:12:4] + METHODS[-4:])
def test_each_method_repeats_and_resumes(kind, method):
    check_problem(target(kind), methods=[method], iterations=8, cluster="inline", options=keys(40))


@st.composite
def encodings(draw):
    size, kind = draw(st.integers(1, 9)), draw(st.sampled_from(list(TARGETS)))
    if kind in ("permutation", "binary"):
        return type(TARGETS[kind][0])(size)
    low, width = (
        np.array(draw(st.lists(own, min_size=size, max_size=size)))
        for own in (st.integers(-5, 5), st.sampled_from([0, 1, 3, 10**9]))
    )
    return type(TARGETS[kind][0])(size, low, low + width)


@given(encodings(), st.integers(0, 99))
def test_the_function_only_ever_sees_solutions_of_its_encoding(encoding, seed):
    SEEN.clear()
    instance = distopt.define(encoding, noted, fingerprint="noted")
    options = keys(150, population=8, **{"islands.count": 3})
    crossovers = list(CROSSOVERS[encoding.kind])
    options["method.islands.variants"] = [
        {"crossover": crossovers[(seed + i) % len(crossovers)]} for i in range(3)
    ]
    result = solve_inline(instance, method="ga", iterations=1, seed=seed, options=options)
    seen = np.array(SEEN)
    assert len(seen) == result.evaluations == 450
    assert ((encoding.low <= seen) & (seen <= encoding.high)).all()
    if encoding.kind == "permutation":
        assert (np.sort(seen) == np.arange(encoding.size)).all()
    assert result.objective == pytest.approx(min(map(noted, seen)), abs=1e-8)


@pytest.mark.parametrize("kind", TARGETS)
def test_each_mutation_alone_improves_on_the_start(kind):
    start = np.sort(TARGETS[kind][1])[::-1]
    for name in MUTATIONS[kind]:
        options = keys(100, mutations=name)
        result = solve_inline(
            target(kind), method="ils", iterations=1, start=start, options=options
        )
        assert result.objective < distance(start, TARGETS[kind][1]), name


@given(encodings(), st.sampled_from([1, 5, 64]), st.sampled_from([None, 6, 50]), st.booleans())
def test_real_samples_keep_their_bounds_through_restarts(bounds, batch, population, is_flat):
    def cost(rows):
        assert ((bounds.low <= rows) & (rows <= bounds.high)).all()
        return rows.sum(1) * (not is_flat)

    instance = distopt.define(
        distopt.Real(bounds.size, bounds.low, bounds.high), cost, batched=True
    )
    options = keys(300 * batch, batch=batch, population=population, **{"islands.count": 1})
    assert solve_inline(instance, iterations=1, start=bounds.high, options=options).plan


def test_cma_follows_a_narrow_slanted_valley_and_sees_past_small_ones():
    turn = np.linalg.qr(np.random.default_rng(0).normal(size=(8, 8)))[0]

    def valley(rows):
        return ((rows - 1) @ turn) ** 2 @ np.geomspace(1, 1e8, 8)

    def ripples(rows):
        z = (rows - 1) @ turn
        return (z * z + 10 - 10 * np.cos(2 * np.pi * z)).sum(1)

    for cost, evaluations in (valley, 8000), (ripples, 60_000):
        instance = distopt.define(distopt.Real(8, -5, 5), cost, batched=True)
        options = keys(evaluations, batch=16)
        assert solve_inline(instance, method="cma", iterations=1, options=options).objective < 1e-6


def knapsack(taken, value, weight):
    return -(taken * value).sum(), (taken * weight).sum() - 150


def test_a_numba_function_takes_the_same_course_with_no_python_in_the_loop():
    args = tuple(np.random.default_rng(0).integers(10, 40, (2, 12)))
    scores = (knapsack(np.array(x), *args) for x in itertools.product((0, 1), repeat=12))
    best = min(cost for cost, violation in scores if violation <= 0)
    plain, compiled = (
        distopt.define(distopt.Binary(12), cost, args=args)
        for cost in (knapsack, numba.njit(knapsack))
    )
    results = [solve_inline(one, iterations=2, options=keys(2000)) for one in (plain, compiled)]
    assert results[0].objective == results[1].objective == best
    assert results[0].logs["islands"] == results[1].logs["islands"]

    calls = itertools.count()
    threading.setprofile(lambda *_: next(calls))
    try:
        long = solve_inline(compiled, iterations=1, options=keys(500_000))
    finally:
        threading.setprofile(None)
    assert 0 < next(calls) < long.evaluations / 10


def test_with_no_feasible_solution_the_least_violation_is_given():
    instance = distopt.define(distopt.Integer(3, 1, 5), lambda x: (-x.sum(), x.sum()))
    result = solve_inline(instance, iterations=1)
    assert (result.status, result.plan, result.violation) == ("no_plan", None, 3)
    assert result.solution.tolist() == [1, 1, 1]


def test_an_infinite_cost_is_avoided():
    instance = distopt.define(distopt.Binary(6), lambda x: math.inf if x[0] else -x.sum())
    assert solve_inline(instance, iterations=1).solution.tolist() == [0, 1, 1, 1, 1, 1]


def test_a_slow_function_is_called_only_while_there_is_time():
    def slow(x):
        time.sleep(0.1)
        return x.sum()

    result = solve_inline(distopt.define(distopt.Real(4, 0, 1), slow), time_limit=0.5, workers=2)
    assert result.status == "feasible"
    assert 1 <= result.evaluations <= 12


def test_a_function_may_change_its_argument():
    def spoiling(x):
        cost, x[:] = distance(x, WANTED), 0
        return cost

    result = solve_inline(distopt.define(distopt.Permutation(8), spoiling), iterations=2)
    assert result.solution.tolist() == WANTED.tolist()


def test_a_defined_instance_has_run_folders_sweeps_and_tuning(tmp_path):
    instance = target("integer")
    first = solve_inline(instance, iterations=1, out=tmp_path / "run", options=keys(30))
    assert distopt.check(instance, tmp_path / "run").objective == first.objective > 0
    assert "Genes" in distopt.report(tmp_path / "run").read_text()

    common = {"iterations": 1, "cluster": "inline", "options": keys(30)}
    sweep = common | {"method": ["ga", "ils"], "out": tmp_path / "study"}
    assert distopt.sweep(instance, **sweep).new_runs == 2
    assert distopt.sweep(target("integer"), **sweep).new_runs == 0
    other = distopt.define(TARGETS["integer"][0], distance, args=(WANTED + 1,))
    assert distopt.sweep(other, **sweep).new_runs == 2

    tuning = distopt.tune(instance, method="ils", trials=2, out=tmp_path / "tuning", **common)
    assert set(tuning.results["status"].to_pylist()) == {"feasible"}
