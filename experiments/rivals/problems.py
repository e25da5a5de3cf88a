"""Generated problems, one for each encoding, with the cost in plain NumPy and in Numba.

A constrained one returns its cost and its violation. `weight` is the penalty for a library that
takes one number: more than a unit of violation could ever save.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numba import njit


@dataclass(frozen=True)
class Case:
    kind: str
    size: int
    low: float
    high: float
    plain: Callable
    compiled: Callable
    weight: float | None = None


def tour(rng, cities=100):
    """The travelling salesman, among points in a square."""
    points = rng.uniform(0, 1000, (cities, 2))
    distance = np.linalg.norm(points[:, None] - points, axis=2).round()

    def plain(order):
        return distance[order[:-1], order[1:]].sum() + distance[order[-1], order[0]]

    @njit(fastmath=True)
    def compiled(order):
        length = distance[order[-1], order[0]]
        for i in range(1, len(order)):
            length += distance[order[i - 1], order[i]]
        return length

    return Case("permutation", cities, 0, cities - 1, plain, compiled)


def assignment(rng, agents=10, jobs=100):
    """Generalised assignment, drawn as OR-Library's type C."""
    price, need = rng.integers(10, 51, (agents, jobs)), rng.integers(5, 26, (agents, jobs))
    capacity, every = (0.8 * need.sum(1) / agents).astype(int), np.arange(jobs)

    def plain(agent):
        load = np.bincount(agent, need[agent, every], agents)
        return price[agent, every].sum(), np.maximum(load - capacity, 0).sum()

    @njit
    def compiled(agent):
        cost, overload, load = 0, 0, np.zeros(agents, np.int64)
        for job in range(jobs):
            cost += price[agent[job], job]
            load[agent[job]] += need[agent[job], job]
        for i in range(agents):
            overload += max(load[i] - capacity[i], 0)
        return cost, overload

    return Case("integer", jobs, 0, agents - 1, plain, compiled, 50.0)


def knapsack(rng, items=100, limits=5):
    """A knapsack with several limits, after Chu and Beasley. The cost is the profit left out."""
    weight = rng.integers(1, 1001, (limits, items))
    profit = (weight.mean(0) + 500 * rng.random(items)).astype(int)
    capacity, whole = weight.sum(1) // 2, profit.sum()

    def plain(taken):
        return whole - profit @ taken, np.maximum(weight @ taken - capacity, 0).sum()

    @njit
    def compiled(taken):
        cost, excess = whole, 0
        for item in range(items):
            cost -= profit[item] * taken[item]
        for limit in range(limits):
            load = 0
            for item in range(items):
                load += weight[limit, item] * taken[item]
            excess += max(load - capacity[limit], 0)
        return cost, excess

    return Case("binary", items, 0, 1, plain, compiled, 100.0)


def rastrigin(rng, size=30):
    """Shifted and rotated, so that neither the centre nor the axes give the optimum away."""
    centre, turn = rng.uniform(-4, 4, size), np.linalg.qr(rng.normal(size=(size, size)))[0].copy()

    def plain(x):
        z = turn @ (x - centre)
        return 10 * size + z @ z - 10 * np.cos(2 * np.pi * z).sum()

    @njit(fastmath=True)
    def compiled(x):
        cost = 10.0 * size
        for i in range(size):
            z = 0.0
            for j in range(size):
                z += turn[i, j] * (x[j] - centre[j])
            cost += z * z - 10 * np.cos(2 * np.pi * z)
        return cost

    return Case("real", size, -5.12, 5.12, plain, compiled)


PROBLEMS = {problem.__name__: problem for problem in (tour, assignment, knapsack, rastrigin)}
