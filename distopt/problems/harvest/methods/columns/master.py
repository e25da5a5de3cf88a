"""The master LP: jobs, wood and the fleet's limits, with routes to be generated."""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.random import Generator
from scipy.sparse import csc_array

from distopt.core.types import Ints
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.columns.routes import RouteSpace, Solver
from distopt.problems.harvest.model.fleet import add_fleet
from distopt.problems.harvest.model.jobs import (
    JobColumns,
    add_jobs,
    add_loose_cutting,
    worked_at,
)
from distopt.problems.harvest.model.pooled import add_pooled_flows
from distopt.problems.harvest.model.wood import Wood, add_wood, penalty
from distopt.problems.harvest.plan import Job
from distopt.problems.harvest.stores import find_stores
from distopt.search.columns.generation import Generation, PoolRules
from distopt.search.effort import Effort
from distopt.solvers.model import Model

MARKUP = 1.2  # of the stand-ins for routes
MOST_ROUNDS = 400


@dataclass(frozen=True)
class Router:
    """How routes are generated: who prices them, on what grid, and how they are pooled."""

    forest: Forest
    solver: Solver
    rules: PoolRules
    grid_minutes: float = 1.0
    lane_rows: bool = False  # (24); without them a route carries its wood into the stores' rows

    def folded(self) -> "Router":
        return replace(self, rules=replace(self.rules, barrier=False), lane_rows=False)


@dataclass
class Master:
    """`stand_ins` haul wood without routes, and steady the duals until there are enough routes."""

    generation: Generation
    space: RouteSpace
    jobs: JobColumns
    stand_ins: Ints

    def converge(self, effort: Effort, tolerance: float) -> float:
        """Gives the bound, which is infinite if the LP is infeasible."""
        bound = -math.inf
        if len(self.stand_ins):
            bound = self.generation.generate(
                effort.part(0.6), MOST_ROUNDS // 4, max(0.01, tolerance)
            )
            self.generation.lp.set_bounds(self.stand_ins, 0, 0)
            self.stand_ins = self.stand_ins[:0]
        return max(bound, self.generation.generate(effort, MOST_ROUNDS, tolerance))


def build_master(
    router: Router, jobs: list[Job], form: Literal["fixed", "open", "loose"], rng: Generator
) -> Master:
    """The jobs are all done, or open to choice, or only say where and when cutting is possible."""
    model, forest, stores = Model(), router.forest, find_stores(router.forest)
    wood = add_wood(model, forest, stores, worked_at(forest, jobs), elastic=True)
    if form == "loose":
        columns = add_loose_cutting(model, forest, wood)
    else:
        columns = add_jobs(model, forest, wood, jobs, fixed=form == "fixed")
    rows = add_fleet(model, forest)
    if router.lane_rows:
        stand_ins, moves = np.empty(0, dtype=np.int64), _add_lane_rows(model, forest, wood)
    else:
        stand_ins = add_pooled_flows(model, forest, stores, wood, rows, MARKUP)
        moves = wood.move_matrix(model.rows)
    space = RouteSpace(forest, stores, moves, wood.usable, rows, router.solver, router.grid_minutes)
    generation = Generation(model.build(), space.price, router.rules, rng)
    return Master(generation, space, columns, stand_ins)


def _add_lane_rows(model: Model, forest: Forest, wood: Wood) -> csc_array:
    """(24), soft at a high price. Gives what one m3 of room on each move adds to the rows."""
    move = np.flatnonzero(wood.usable)
    hauled, lacking = model.variables((2, len(move)), cost=[[0.0], [penalty(forest)]])
    model.add_matrix(wood.move_matrix(model.rows)[:, move], hauled)
    lanes = model.constraints(len(move), upper=0)
    model.add(lanes, [hauled, lacking], [[1], [-1]])
    return csc_array((-np.ones(len(move)), (lanes, move)), shape=(model.rows, len(wood.usable)))
