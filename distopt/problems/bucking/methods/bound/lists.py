"""The pricing problem: a site's cheapest lists."""

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.bucking.instance import Forest


def cheapest_lists(forest: Forest, site: int, charge: Floats) -> tuple[float, Ints]:
    """The least harvest cost plus a charge on each m3 by product, and the options that have it.

    For each final number of products, stands are added one by one to a table by the number so far.
    """
    options, starts = forest.options, forest.options.starts
    stands = [np.arange(*starts[s : s + 2]) for s in np.flatnonzero(options.stand_site == site)]
    so_far = np.arange(1 + sum(options.count[own].max() for own in stands))
    factor = (so_far**forest.exponent)[:, None, None]
    best, steps = np.tile(np.where(so_far == 0, 0.0, np.inf), (len(so_far), 1)), []
    for own in stands:
        before = so_far[:, None] - options.count[own]
        cost = factor * options.cost[own] + options.yields[own] @ charge
        tried = np.where(before >= 0, best[:, before] + cost, np.inf)
        best = tried.min(axis=2)
        steps.append(own[tried.argmin(axis=2)])
    final, pick = best.diagonal().argmin(), list[int]()
    for step in reversed(steps):
        pick.append(step[final, final - options.count[pick].sum()])
    return float(best[final, final]), np.array(pick, dtype=np.int64)
