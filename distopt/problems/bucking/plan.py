"""A plan as arrays, and its way to and from the plan tables."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints, Tables
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.schema import BUCKING, HARVEST, SHIPMENTS

DECIMALS = 6
SITE, FIRST, LENGTH, CREW = range(4)  # the columns of an array of runs; CREW is 0 unless fixed


@dataclass(frozen=True)
class Choices:
    """Some options and runs, both in order. With one to a stand or site, an LP does the rest."""

    options: Ints
    runs: Ints

    def __or__(self, other: "Choices") -> "Choices":
        runs = np.unique(np.vstack([self.runs, other.runs]), axis=0)
        return Choices(np.union1d(self.options, other.options), runs)


@dataclass(frozen=True)
class Draft:
    """A whole plan. `cut` and `capacity` are by site and period."""

    choices: Choices
    cut: Floats
    capacity: Floats
    shipped: Floats  # rows of site, item, period and m3
    cost: float
    violation: float = 0.0

    def tables(self, forest: Forest) -> Tables:
        options, sites, items = forest.options, forest.sites.names, forest.items.names
        cut = self.cut.clip(0).round(DECIMALS)
        return {
            BUCKING.name: BUCKING.from_rows(
                (*options.stands[options.stand[option]], options.priority_list[option])
                for option in self.choices.options
            ),
            HARVEST.name: HARVEST.from_rows(
                (sites[site], period + 1, cut[site, period], self.capacity[site, period])
                for site, period in np.argwhere(self.capacity).tolist()
            ),
            SHIPMENTS.name: SHIPMENTS.from_rows(
                (sites[int(site)], *items[int(item)], int(period) + 1, volume)
                for site, item, period, volume in self.shipped.round(DECIMALS).tolist()
                if volume > 0
            ),
        }


def all_runs(forest: Forest) -> Ints:
    """Every start for every duration (section 3.1), and in `fixed` mode for every crew."""
    sites, runs = forest.sites, []
    for site in np.flatnonzero(sites.volume).tolist():
        opening = sites.opening[site]
        for length in range(sites.shortest[site], sites.longest[site] + 1):
            crews = forest.categories[forest.categories * length >= sites.volume[site]]
            crews = crews[crews == opening] if opening else crews
            starts = range(1 if opening else forest.periods - length + 1)
            runs += [(site, t, length, c) for t in starts for c in (crews if forest.fixed else [0])]
    return np.unique(np.array(runs, dtype=np.int64).reshape(-1, 4), axis=0)


def all_choices(forest: Forest) -> Choices:
    return Choices(np.arange(len(forest.options.stand)), all_runs(forest))


def choices_near(forest: Forest, plan: Tables) -> Choices:
    """The plan's own lists and runs where these are allowed, and else the nearest that are."""
    options = forest.options
    lists = {
        (site, species): name
        for site, species, name in zip(*plan[BUCKING.name].to_pydict().values(), strict=True)
    }
    chosen = options.starts[:-1].copy()
    for option, (stand, name) in enumerate(zip(options.stand, options.priority_list, strict=True)):
        if lists.get(options.stands[stand]) == name:
            chosen[stand] = option
    capacity, runs, nearest = harvest_of(forest, plan, "capacity_m3"), all_runs(forest), []
    for site in np.unique(runs[:, SITE]):
        own, active = runs[runs[:, SITE] == site], capacity[site] > 0
        wanted = active.argmax(), active.sum(), capacity[site].max()
        distance = np.abs(own[:, FIRST:] - wanted) @ (1, 1, 0.5 / forest.categories[-1])
        nearest.append(own[distance.argmin()])
    return Choices(chosen, np.array(nearest, dtype=np.int64).reshape(-1, 4))


def harvest_of(forest: Forest, plan: Tables, column: str) -> Floats:
    """By site and period. Rows for sites or periods that the forest lacks are left out."""
    site, values = {name: b for b, name in enumerate(forest.sites.names)}, np.zeros(forest.shape)
    for row in plan[HARVEST.name].to_pylist():
        if row["site"] in site and row["period"] <= forest.periods:
            values[site[row["site"]], row["period"] - 1] = row[column]
    return values
