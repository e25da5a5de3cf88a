"""Small yards, and their optima by brute force."""

import itertools
import math

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

import distopt
from distopt.problems.density.schema import AREAS, DEMAND, LEVELS
from distopt.tables.write import settings_table


def yard_of(areas, levels, demand):
    return distopt.load(
        {
            "settings": settings_table("density", {}),
            "areas": AREAS.from_rows((f"A{i}", *area) for i, area in enumerate(areas)),
            "levels": LEVELS.from_rows((f"L{i}", level) for i, level in enumerate(levels)),
            "demand": DEMAND.from_rows(demand),
        }
    )


def random_yard(seed):
    """About one in four has no plan."""
    rng = np.random.default_rng(seed)
    periods, cookers = [(2, 2), (3, 2), (5, 1), (6, 1)][seed % 4]
    demand = [(f"C{c}", t + 1, rng.integers(4)) for c in range(cookers) for t in range(periods)]
    areas = []
    for _ in range(sum(row[2] for row in demand) + rng.integers(1, 6)):
        first = int(rng.integers(-1, periods + 1))
        last = max(first + int(rng.integers(5)), 1)
        use_by = (
            last - int(last > max(first, 1) and rng.random() < 0.3) if rng.random() < 0.2 else None
        )
        areas.append((round(rng.normal(530, 60), seed % 2), max(first, 1), last, use_by))
    return yard_of(areas, rng.integers(430, 630, rng.integers(1, 4)), demand)


yards = st.integers(0, 10**6).map(random_yard)


def assignment_cost(instance, levels):
    """From the tables, by SciPy. Spare seats take the areas that may stay unused."""
    areas = instance.tables["areas"].to_pylist()
    loads = [row for row in instance.tables["demand"].sort_by("period").to_pylist() if row["areas"]]
    seats = [
        (row["period"], level)
        for row, level in zip(loads, levels, strict=True)
        for _ in range(row["areas"])
    ]
    cost = np.full((len(areas), len(areas)), math.inf)
    for row, area in zip(cost, areas, strict=True):
        row[len(seats) :] = math.inf if area["use_by"] else 0
        for seat, (period, level) in enumerate(seats):
            if area["first_period"] <= period <= min(area["last_period"], area["use_by"] or period):
                row[seat] = (area["density_kg_m3"] - level) ** 2
    try:
        return cost[linear_sum_assignment(cost)].sum()
    except ValueError:
        return math.inf


def brute_force(instance):
    levels = instance.tables["levels"]["density_kg_m3"].to_pylist()
    choices = itertools.product(levels, repeat=len(instance._data.demand))
    return min(assignment_cost(instance, choice) for choice in choices)
