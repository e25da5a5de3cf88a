"""Small mills, and their optima by brute force."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

import distopt
from distopt.problems.mill.methods.settling import solve_residual
from distopt.problems.mill.plan import Pattern
from tests.support import with_column, with_settings


@st.composite
def mills(draw, most_periods=5):
    shape = [draw(st.integers(1, most)) for most in (3, most_periods, 5, 5)]
    options = {
        "generator.load": draw(st.sampled_from([0.0, 0.5, 0.8, 1.3])),
        "generator.tank_size": draw(st.sampled_from([1, 3, 30])),
        "generator.loss": draw(st.sampled_from([0, 1, 3])),
        "generator.unequal_machines": draw(st.booleans()),
    }
    size, seed = "m{}-t{}-k{}-s{}".format(*shape), draw(st.integers(0, 999))
    tables = distopt.generate("mill", size=size, seed=seed, options=options).tables
    if draw(st.booleans()):
        tables = with_column(
            tables, "periods", "hours", lambda row: (24, 8, 0, 30)[row["period"] % 4]
        )
    if draw(st.booleans()):
        tables = with_column(tables, "machine_grades", "min_lot_t", 0)
    return distopt.load(tables)


def minute_mill(size, seed):
    """With two speeds, so that all patterns can be listed."""
    tables = distopt.generate(
        "mill", size=size, seed=seed, options={"generator.tank_size": 2}
    ).tables
    speeds = {"min_rpm": 12, "max_rpm": 15, "step_rpm": 3, "initial_rpm": 15, "max_change_rpm": 3}
    return distopt.load(with_settings(tables, **{f"digester_{k}": v for k, v in speeds.items()}))


def brute_force(mill):
    period = np.repeat(np.arange(mill.periods), mill.max_subperiods)
    states = list(itertools.product(range(len(mill.rpm)), *map(np.flatnonzero, mill.can_make)))
    best = math.inf
    for choice in itertools.product(states, repeat=len(period)):
        speed, *grades = np.array(choice).T
        best = min(best, solve_residual(mill, Pattern(period, speed, np.array(grades))).cost)
    return best
