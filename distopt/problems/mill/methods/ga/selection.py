"""Fitness (37), and tournaments of two (section 4.9). Lower fitness is better."""

import numpy as np
from numpy.random import Generator

from distopt.core.types import Floats


def fitness(cost: Floats, violation: Floats, idi: Floats, phi: float, most_credit: float) -> Floats:
    """An individual whose LP has no solution comes last."""
    solved = np.isfinite(cost)
    result = np.full(len(cost), np.inf)
    if solved.any():
        f, u = cost[solved], violation[solved]
        if f.min() <= 0:  # ratios of costs that are not positive would reverse the order
            f = f + most_credit + 1
        result[solved] = f / f.mean() * (1 + u / (u.max() or 1)) * (1 + idi[solved]) ** phi
    return result


def select_survivors(fitness: Floats, count: int, rng: Generator) -> list[int]:
    left = np.argsort(fitness, kind="stable").tolist()
    survivors = [left.pop(0)]
    while left and len(survivors) < count:
        survivors.append(left.pop(rng.choice(len(left), min(2, len(left)), replace=False).min()))
    return survivors


def select_parent(fitness: Floats, rng: Generator) -> int:
    rivals = rng.choice(len(fitness), min(2, len(fitness)), replace=False)
    return int(rivals[fitness[rivals].argmin()])
