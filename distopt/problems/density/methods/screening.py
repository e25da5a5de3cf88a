"""The cases that need no search."""

import numpy as np

from distopt.core.run import Run
from distopt.problems.density.conflicts import find_conflict
from distopt.problems.density.instance import Yard
from distopt.problems.density.plan import UNUSED, to_tables


def needs_search(yard: Yard, run: Run) -> bool:
    if conflict := find_conflict(yard):
        run.prove_infeasible(conflict)
        return False
    if not len(yard.demand):
        run.offer(to_tables(yard, yard.demand, np.full(len(yard.areas), UNUSED)))
        run.raise_bound(0.0)
        return False
    return True
