"""What a user is told when the cost function or its definition is at fault."""

import math
import subprocess
import sys
import threading

import numba
import numpy as np
import pytest

import distopt
from distopt import Binary, InputError, Integer, Permutation, Real
from distopt.problems.custom.fingerprint import fingerprint
from tests.support import solve_inline

SCRIPT = """
import distopt

def cost(order):
    return {0: 1, 1: 2}[int(order[0])]  # the line at fault

options = {"cluster.work_in_driver": False}
instance = distopt.define(distopt.Permutation(5), cost)
distopt.solve(instance, iterations=1, workers=1, options=options)
"""


def solve(cost, **more):
    return solve_inline(distopt.define(Binary(4), cost, **more), iterations=1)


@pytest.mark.slow
def test_an_exception_on_a_ray_worker_shows_the_line_of_the_script(tmp_path):
    (script := tmp_path / "mine.py").write_text(SCRIPT)
    ran = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=300)
    assert ran.returncode == 1
    assert 'mine.py", line 5, in cost' in ran.stderr
    assert "# the line at fault" in ran.stderr
    assert "KeyError" in ran.stderr


def test_an_exception_in_compiled_code_shows_its_line():
    @numba.njit
    def cost(x):
        return 1 // (x[0] + x[1])

    with pytest.raises(distopt.DistoptError, match=r"return 1 // \(x\[0\] \+ x\[1\]\)"):
        solve(cost)


def test_the_best_plan_is_written_when_the_function_fails_later(tmp_path):
    def cost(x):
        return 1 / int(x.sum()) + x.sum()

    instance, options = distopt.define(Binary(30), cost), {"method.evaluations": 2}
    with pytest.raises(distopt.DistoptError, match="ZeroDivisionError"):
        solve_inline(instance, iterations=5000, out=tmp_path, options=options)
    assert distopt.check(instance, tmp_path).feasible


@pytest.mark.parametrize(
    ("cost", "batched", "words"),
    [
        (lambda x: math.nan if x.all() else -x.sum(), False, r"a cost of nan for \[1, 1, 1, 1\]"),
        (lambda x: (1, math.nan), False, "a violation of nan"),
        (lambda x: -math.inf, False, "a cost of -inf"),
        (numba.njit(lambda x: np.nan), False, "a cost of nan"),
        (lambda x: None, False, "returned None. Return a number"),
        (lambda x: "7", False, "returned '7'"),
        (lambda x: x, False, r"an array of shape \(4,\)"),
        (lambda x: (1, 2, 3), False, r"returned \(1, 2, 3\)"),
        (lambda x: x.sum(), True, "a cost for each row"),
        (lambda x: np.where(x[:, 0], np.nan, 1), True, r"a cost of nan for \[1, "),
    ],
)
def test_a_value_that_is_no_cost_is_named(cost, batched, words):
    with pytest.raises(InputError, match=words):
        solve(cost, batched=batched)


def test_an_object_that_cannot_be_sent_is_named():
    guard = threading.Lock()

    def cost(x):
        with guard:
            return x.sum()

    with pytest.raises(InputError, match=r"`guard` of `cost` \(a lock\) cannot be sent"):
        distopt.solve(distopt.define(Binary(4), cost), iterations=1)


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: Permutation(0), "0 is no size"),
        (lambda: Binary(2.5), "2.5 is no size"),
        (lambda: Integer(2, [0, 5], 3), "gene 1 has low 5 above high 3"),
        (lambda: Integer(2, 0, 1.5), "high must be whole"),
        (lambda: Real(2, 0, math.inf), "high must be finite"),
        (lambda: Real(2, [0, 0, 0], 1), "low must be one number, or 2"),
        (lambda: distopt.define(4, sum), "encoding: 4 is none"),
        (lambda: distopt.define(Binary(4), 4), "is no function"),
        (lambda: solve(lambda x, y: 0), "cannot be called with a solution and 0 args"),
        (lambda: solve(lambda x, y: 0, args=np.ones(1)), "must be a tuple"),
        (lambda: distopt.solve(sum), "Pass it to distopt.define"),
        (lambda: solve_inline(distopt.define(Binary(4), sum), method="de"), "needs real genes"),
    ],
)
def test_a_wrong_definition_is_refused(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_the_checker_refuses_what_does_not_fit():
    instance = distopt.define(Permutation(3), lambda x: (x[0], x[2] - 1))
    assert distopt.check(instance, [2, 0, 1]).objective == 2
    assert distopt.check(instance, [2, 0, 1]).feasible
    for solution, words in (
        ([0, 1], "2 genes"),
        ([0, 0, 1], "lacks 2"),
        ([0, 1, 2], "violation of 1"),
    ):
        assert words in distopt.check(instance, solution).violations[0]


def test_a_fingerprint_follows_code_and_data_but_not_layout():
    def digest(source):
        exec(source, names := {"__name__": "__main__"})
        return fingerprint(names["cost"])

    source = "W = [1, 2]\ndef part(x): return x * W[0]\ndef cost(x): return part(x) + 1"
    assert digest(source) == digest(f"# a comment\n\n{source}\nunused = 3")
    changes = [("[1, 2]", "[1, 3]"), ("x * W", "x + W"), ("+ 1", "+ 2"), ("", "")]
    assert len({digest(source.replace(*change)) for change in changes}) == 4
