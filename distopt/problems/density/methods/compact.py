"""The model without cookers: areas go to periods and levels, and only the levels are integer.

With the levels fixed it is a transportation problem, so it needs neither big M nor whole areas.
"""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Bools, Floats, Ints
from distopt.problems.density.instance import Yard
from distopt.solvers.model import Model, Program


@dataclass(frozen=True)
class Compact:
    """A group is the loads of a period that have the same demand and may take the same levels."""

    program: Program
    group: Ints  # by load
    count: Ints  # columns by group and level: how many of its loads take the level
    feeds: Ints  # columns, one for each entry of `area` and `level`
    area: Ints
    level: Ints

    def levels(self, values: Floats) -> Ints:
        counts = np.rint(values[self.count]).astype(np.int64)
        level = np.empty_like(self.group)
        in_order = np.repeat(np.tile(np.arange(counts.shape[1]), len(counts)), counts.ravel())
        level[np.argsort(self.group, kind="stable")] = in_order
        return level

    def start(self, level: Ints) -> dict[int, float]:
        counts = np.zeros(self.count.shape)
        np.add.at(counts, (self.group, level), 1)
        return dict(zip(self.count.ravel().tolist(), counts.ravel().tolist(), strict=True))


def build_compact(yard: Yard, allowed: Bools | None = None) -> Compact:
    """`allowed` is by load and level."""
    model, levels = Model(), len(yard.levels)
    allowed = np.ones((len(yard.demand), levels), dtype=bool) if allowed is None else allowed
    traits = np.column_stack([yard.period, yard.demand, allowed])
    _, load, group, size = np.unique(traits, True, True, True, axis=0)
    count = model.variables((len(load), levels), upper=size[:, None] * allowed[load], integer=True)
    model.add(model.equations((len(load), 1), size[:, None]), count)

    offered = np.zeros((yard.periods, levels), dtype=bool)
    np.logical_or.at(offered, yard.period, allowed)
    area, period, level = np.nonzero(yard.is_open[:, :, None] & offered)
    feeds = model.variables(len(area), upper=1, cost=yard.cost[area, level])
    model.add(model.constraints(len(yard.areas), yard.compulsory, 1)[area], feeds)
    seats = model.equations(offered.shape)
    model.add(seats[period, level], feeds)
    model.add(seats[yard.period[load]], count, -yard.demand[load, None])
    return Compact(model.build(), group.ravel(), count, feeds, area, level)
