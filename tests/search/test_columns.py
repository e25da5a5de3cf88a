"""Column generation and diving, on cutting stock."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.sparse import csc_array

from distopt.core.run import Run
from distopt.core.stop import Budget
from distopt.runtime.cluster import Cluster
from distopt.runtime.pool import Pool
from distopt.search.columns.diving import dive
from distopt.search.columns.generation import Generation, PoolRules
from distopt.search.columns.pricing import Columns, Priced, in_batches
from distopt.search.effort import Effort
from distopt.solvers.model import Model

WIDTHS, ROLL = np.array([3, 4, 5, 7, 9]), 20
PATTERNS = np.array([p for p in itertools.product(range(7), repeat=5) if WIDTHS @ p <= ROLL])
COUNTED = Effort(False, lambda: 600)


def cutting_stock(orders, rules):
    """A piece that is not cut costs a whole roll."""
    model = Model()
    model.add(model.constraints(5, lower=orders), model.variables(5, cost=1))

    def price(duals):
        reduced = 1 - PATTERNS @ duals
        best = np.argsort(reduced)[:3]
        columns = Columns(np.ones(3), csc_array(PATTERNS[best].T.astype(float)), best[:, None])
        return Priced(columns, sum(orders) * max(-reduced.min(), 0))

    return Generation(model.build(), price, rules, np.random.default_rng(0))


@given(
    st.lists(st.integers(1, 40), min_size=5, max_size=5), st.sampled_from([0, 0.8]), st.booleans()
)
def test_every_rounds_bound_is_valid_and_the_last_meets_the_lp(orders, smoothing, at_random):
    optimum = linprog(np.ones(len(PATTERNS)), -PATTERNS.T, -np.array(orders)).fun
    rules = PoolRules(2, 8, at_random, smoothing, False)
    for rounds in (1, 2, 3, 5):
        assert cutting_stock(orders, rules).generate(COUNTED, rounds, 0) <= optimum + 1e-6
    generation = cutting_stock(orders, rules)
    assert generation.generate(COUNTED, 200, 0) == pytest.approx(optimum, abs=1e-3)
    assert generation.solution.objective == pytest.approx(optimum)
    assert len(generation.tags) <= 14
    made = generation.pool_values @ PATTERNS[generation.tags[:, 0]] + generation.solution.values[:5]
    assert (made >= np.array(orders) - 1e-6).all()


class Items:
    def __init__(self, lp):
        self.lp, self.decided = lp, {}

    def open_shares(self, values):
        return np.array([0 if i in self.decided else values[i] for i in range(3)])

    def take(self, choice, value=1):
        self.decided[choice] = value
        self.lp.set_bounds(np.array([choice]), value, value)

    def refuse(self, choice):
        self.take(choice, 0)


def test_a_dive_refuses_a_choice_that_does_not_fit():
    model = Model()
    model.add(
        model.constraints(1, upper=8), model.variables(3, upper=1, cost=[-10, -7, -4]), [5, 4, 3]
    )
    nothing = Priced(Columns(np.empty(0), csc_array((1, 0)), np.empty((0, 1), int)), 0)
    generation = Generation(
        model.build(), lambda _: nothing, PoolRules(1, 9, False, 0, False), None
    )
    generation.solve(COUNTED)
    items = Items(generation.lp)
    assert dive(generation, items, COUNTED, 0.01, 1)
    assert list(items.decided.items()) == [(0, 1), (1, 0), (2, 1)]


def squares(batch, bench):
    return (batch**2).tolist()


@pytest.mark.parametrize("workers", [1, 3, 9])
def test_batches_keep_the_order_of_the_problems(workers):
    with Pool(None, Cluster("inline"), workers, print) as pool:
        assert in_batches(squares, 7, Run(print, Budget(600)), pool) == [0, 1, 4, 9, 16, 25, 36]
        assert pool.counts["in_driver"] == min(workers, 7)
