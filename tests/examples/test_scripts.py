"""The example scripts, and column generation through the Protocol that one of them uses."""

import itertools
import json
import subprocess
import sys
from dataclasses import dataclass, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import LinearConstraint, milp

import distopt
from distopt.plugin import Pattern, PoolRules, run_columns
from distopt.testing import check_problem
from examples import cutting_stock
from tests.support import ROOT, solve_inline


def last_line(script, *words):
    command = [sys.executable, ROOT / "examples" / script, *words]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=300)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout.splitlines()[-1]


def test_the_assignment_script_prints_an_optimal_assignment(tmp_path):
    rng, jobs = np.random.default_rng(0), np.arange(9)
    price, need, room = rng.integers(10, 50, (3, 9)), rng.integers(5, 25, (3, 9)), [32, 35, 38]
    numbers = np.concatenate([[3, 9], price.ravel(), need.ravel(), room])
    (file := tmp_path / "instance.txt").write_text(" ".join(map(str, numbers)))

    def cost(agents):
        fits = (np.bincount(agents, need[agents, jobs], 3) <= room).all()
        return price[agents, jobs].sum() if fits else np.inf

    best = min(map(cost, itertools.product(range(3), repeat=9)))
    assert price.min(0).sum() < best < np.inf
    assert cost(json.loads(last_line("assignment.py", file, "1"))) == best
    assert len((ROOT / "examples" / "assignment.py").read_text().splitlines()) < 60


def test_the_cutting_stock_script_proves_its_plan():
    assert last_line("cutting_stock.py").endswith("optimal")


@given(st.dictionaries(st.integers(3, 20), st.integers(1, 30), min_size=1, max_size=4))
def test_column_generation_brackets_the_optimum_over_all_patterns(orders):
    widths, pieces = np.array(list(orders)), list(orders.values())
    patterns = [p for p in itertools.product(range(7), repeat=len(widths)) if widths @ p <= 20]
    covers = LinearConstraint(np.transpose(patterns), lb=pieces)
    best = round(milp(np.ones(len(patterns)), constraints=covers, integrality=1).fun)
    result = solve_inline(cutting_stock.instance_of(20, widths, pieces), iterations=2)
    assert best - 1 <= result.bound <= best <= result.objective <= best + 1


def test_column_generation_repeats_and_resumes():
    instance = cutting_stock.instance_of(100, [14, 31, 36, 45, 52], [211, 395, 610, 97, 13])
    check_problem(instance, iterations=3, cluster="inline")


def test_an_order_that_fits_no_roll_ends_with_no_plan():
    assert solve_inline(cutting_stock.instance_of(10, [4, 11], [1, 1]), iterations=2).plan is None


@pytest.mark.parametrize(
    ("pattern", "words"), [(Pattern(1, [1]), "have shape"), (Pattern(np.nan, [1, 1]), "not finite")]
)
def test_a_faulty_pattern_is_named(pattern, words):
    class Faulty(cutting_stock.Patterns):
        def price(self, orders, block, duals):
            return [pattern]

    @dataclass
    class Method:
        def solve(self, orders, run, pool):
            run_columns(Faulty(), PoolRules(), run, pool)

    problem = replace(cutting_stock.PROBLEM, methods={"auto": Method})
    instance = distopt.load(cutting_stock.instance_of(10, [4, 5], [1, 1]).tables, problem=problem)
    with pytest.raises(distopt.InputError, match=words):
        solve_inline(instance, iterations=1)
