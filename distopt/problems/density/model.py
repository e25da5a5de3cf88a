"""The paper's L-Problem, (1)-(10)."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints, Tables
from distopt.problems.density.instance import Yard
from distopt.problems.density.plan import UNUSED, to_tables
from distopt.solvers.model import Model, Program


@dataclass(frozen=True)
class DensityModel:
    program: Program
    at_level: Ints  # columns by load and level
    feeds: Ints  # columns, one for each pair of `area` and `load`
    area: Ints
    load: Ints

    def plan(self, yard: Yard, values: Floats) -> Tables:
        load, chosen = np.full(len(yard.areas), UNUSED), values[self.feeds] > 0.5
        load[self.area[chosen]] = self.load[chosen]
        return to_tables(yard, values[self.at_level].argmax(axis=1), load)

    def start(self, level: Ints) -> dict[int, float]:
        chosen = np.arange(self.at_level.shape[1]) == level[:, None]
        return dict(zip(self.at_level.ravel().tolist(), chosen.ravel() * 1.0, strict=True))


def build_model(yard: Yard) -> DensityModel:
    model, cost, is_open = Model(), yard.cost, yard.is_open
    shape = len(yard.demand), len(yard.levels)
    area, load = np.nonzero(is_open[:, yard.period])  # (5)
    feeds = model.variables(len(area), upper=1, integer=True)
    at_level = model.variables(shape, upper=1, integer=True)
    deviation, slack = model.variables(shape, cost=1), model.variables(shape)
    model.add(model.equations((shape[0], 1), 1), at_level)  # (2)

    # M is the most that a load could deviate from the level.
    loads = zip(yard.period, yard.demand, strict=True)
    big = np.array([np.sort(cost[is_open[:, t]], axis=0)[-size:].sum(axis=0) for t, size in loads])
    only_if_other = model.constraints(shape, upper=big)  # (3)
    model.add(only_if_other, slack)
    model.add(only_if_other, at_level, big)
    squares = model.equations(shape)  # (4)
    model.add(squares[load], feeds[:, None], cost[area])
    model.add(squares, [deviation, slack], -1)

    model.add(model.constraints(len(yard.areas), yard.compulsory, 1)[area], feeds)  # (6), (7)
    model.add(model.equations(shape[0], yard.demand)[load], feeds)  # (8)
    return DensityModel(model.build(), at_level, feeds, area, load)
