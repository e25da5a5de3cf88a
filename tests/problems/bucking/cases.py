"""Small forests, and their optimum by trying every list and run."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st

import distopt
from distopt.problems.bucking.methods.settling import settle
from distopt.problems.bucking.plan import SITE, Choices, all_runs
from tests.support import edited, with_column, with_settings


def forest_of(size, seed, mode, room, hauling, roads, scale):
    knobs = {
        "capacity_mode": mode,
        "harvest_room": room,
        "haul_room": hauling,
        "yields": seed % 2 > 0,
    }
    options = {f"generator.{name}": value for name, value in knobs.items()}
    tables = distopt.generate("bucking", size=size, seed=seed, options=options).tables
    tables = edited(
        tables, "routes", lambda rows: [rows.pop() for _ in range(min(roads, len(rows)))]
    )
    tables = with_column(
        tables, "mill_products", "shortage_cost_per_m3", lambda r: scale * r["shortage_cost_per_m3"]
    )
    tables = with_column(
        tables,
        "sites",
        "opening_capacity_m3",
        lambda r: 6000 * (r["site"] == "site_01" and seed % 3 == 0),
    )
    return distopt.load(with_settings(tables, capacity_change_cost_per_m3=3 * (seed % 10)))


def forests(*sizes):
    return st.builds(
        forest_of,
        st.sampled_from(sizes),
        st.integers(0, 999),
        st.sampled_from(["variable", "fixed"]),
        st.sampled_from([1.05, 1.5, 3.0]),
        st.sampled_from([1.35, 0.5]),
        st.integers(0, 2),
        st.sampled_from([1, 0, 1000]),
    )


def brute_force(instance):
    """Crews are rounded up here, which may cost a few m3 of idling more than the optimum."""
    forest = instance._data
    runs, starts = all_runs(forest), forest.options.starts
    by_site = [runs[runs[:, SITE] == site] for site in range(forest.shape[0])]
    best = math.inf
    for chosen in itertools.product(*by_site):
        for options in itertools.product(*map(range, starts[:-1], starts[1:])):
            if not (draft := settle(forest, Choices(np.array(options), np.array(chosen)))):
                break
            best = min(best, distopt.check(instance, draft.tables(forest)).objective)
    return best
