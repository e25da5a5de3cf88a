import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import distopt
from distopt.problems.mill.methods.bound import relaxation, routing
from distopt.problems.mill.methods.scale import cost_scale
from distopt.solvers.highs import solve_lp
from tests.problems.mill.cases import brute_force, mills, minute_mill
from tests.support import INSTANCES, solve_inline


def bound(mill, steps, noise=None):
    relaxed = relaxation.relax(mill)
    network = routing.build_network(relaxed, cost_scale(mill))
    iterate = routing.first_iterate(network)
    routing.advance(network, iterate, steps)
    routing.advance(network, iterate, 100)
    if noise:
        iterate.mean_potential[:] += noise.normal(0, 5, iterate.mean_potential.shape)
    return solve_lp(routing.priced_program(relaxed, network, iterate)).bound


@given(mills(), st.sampled_from([0, 300, 1000, 10**6]), st.integers(0, 9))
def test_no_plan_is_below_the_bound_whatever_the_prices_and_windows(
    monkeypatch, instance, most, seed
):
    monkeypatch.setattr(relaxation, "MOST_ROUTED", most)
    keys = {"method.bound_share": 0, "method.islands.count": 2}
    result = solve_inline(instance, iterations=1, options=keys)
    if result.plan is not None:
        for noise in (None, np.random.default_rng(seed)):
            assert -np.inf < bound(instance._data, 2000, noise) <= result.objective + 1e-3


@pytest.mark.parametrize("seed", range(4))
def test_the_bound_is_below_the_optimum_by_brute_force(seed):
    mill = minute_mill("m1-t2-k2-s2", seed)._data
    assert bound(mill, 3000) <= brute_force(mill) + 1e-3


def test_routing_the_orders_more_than_doubles_the_bound():
    mill = distopt.load(INSTANCES / "mill" / "m1-t15-k8-s4")._data
    assert solve_lp(relaxation.relax(mill).whole).bound < 8_000
    assert 19_000 < bound(mill, 4000) < 21_473
