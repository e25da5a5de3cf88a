"""Lower bounds. Both let a site be cut in any periods."""

import numpy as np
from numpy.random import Generator

from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.bound.relaxation import Relaxation
from distopt.problems.bucking.model.flows import add_compact_flows
from distopt.problems.bucking.model.lists import add_lists
from distopt.problems.bucking.model.runs import add_undated_runs
from distopt.search.columns.generation import Generation, PoolRules
from distopt.search.effort import Effort
from distopt.solvers.growing import GrowingLp
from distopt.solvers.model import Model

RULES = PoolRules(per_round=10**6, limit=10**6, purge_at_random=False, smoothing=0.5, barrier=False)
ROUNDS, TOLERANCE, BARRIER_ERROR = 60, 2e-4, 1e-6


def lower_bound(forest: Forest, effort: Effort, rng: Generator) -> float:
    """Wood goes from sites to mills by the year, and only its totals follow the periods.

    Infinite if the sites cannot be cut even with their runs broken up.
    """
    relaxation = Relaxation(forest)
    generation = Generation(relaxation.program, relaxation.price, RULES, rng)
    generation.add(relaxation.price(np.zeros(len(relaxation.program.row_lower))).columns)
    return generation.generate(effort, ROUNDS, TOLERANCE)


def dated_bound(forest: Forest, seconds: float) -> float:
    """The LP with every list and flow in every period. It is stronger, and takes minutes."""
    model, options = Model(), np.arange(len(forest.options.stand))
    runs = add_undated_runs(model, forest)
    add_compact_flows(model, forest, runs, add_lists(model, forest, options, runs, False))
    bound = GrowingLp(model.build()).solve("barrier", seconds).bound
    return bound - BARRIER_ERROR * abs(bound)
