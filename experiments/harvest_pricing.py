"""How much faster two Ray actors price 100 truck schedules than one.

python experiments/harvest_pricing.py
"""

import statistics
import time
from functools import partial

import numpy as np

import distopt
from distopt.core.run import Run
from distopt.core.stop import Budget
from distopt.problems.harvest.methods.compiling import Compiled
from distopt.problems.harvest.methods.pricing import Prices, price_batch
from distopt.problems.harvest.stores import find_stores
from distopt.runtime.cluster import Cluster
from distopt.runtime.pool import Pool
from distopt.search.columns.pricing import in_batches

forest = distopt.generate("harvest", size="t12-s60-h8-k100")._data
offers = len(forest.fleet.shifts)
wood = np.random.default_rng(0).normal(10, 3, (len(find_stores(forest).link_lane), forest.periods))
solve = partial(price_batch, Prices(wood, np.zeros(forest.can_haul.shape), np.zeros(offers), 12))
medians = []
for workers in (1, 2):
    seconds = []
    with Pool(forest, Cluster("local", work_in_driver=False), workers, Compiled().prepare) as pool:
        for _ in range(9):
            started = time.perf_counter()
            in_batches(solve, offers, Run(print, Budget(600)), pool)
            seconds.append(time.perf_counter() - started)
    medians.append(statistics.median(seconds[2:]))  # the first rounds wait for the actors
    print(f"Actors: {workers}. A round of {offers} pricing problems takes {medians[-1]:.2f} s.")
print(f"Ratio: {medians[0] / medians[1]:.2f}")
