"""The kernels as Python sees them: from levels to the cheapest seating, and on to a plan."""

import numpy as np

from distopt.core.kernels import blank_records, records
from distopt.core.types import Ints, Tables
from distopt.problems.density.instance import Yard
from distopt.problems.density.methods.anneal.data import NONE, Search, Seating, Supply
from distopt.problems.density.methods.anneal.paths import reseat, seat
from distopt.problems.density.plan import UNUSED, to_tables
from distopt.problems.density.stability import homes, level_prices


def supply_of(yard: Yard) -> Supply:
    cost = np.column_stack([yard.cost, np.zeros(len(yard.areas))])
    (home, moving), period = homes(yard), _periods(yard)
    must = 2 * (cost.max(axis=1, initial=0) + moving).sum() + 1
    first, end = yard.first, yard.end
    if yard.stability:
        first, end = np.searchsorted(yard.period, [first, end])
    periods = np.arange(period.max(initial=-1) + 1)[:, None]
    open_in, area = np.nonzero((first <= periods) & (periods < end))
    unused = must * yard.compulsory + moving * (home != UNUSED)
    return Supply(
        cost,
        records(first=first, end=end, unused=unused, home=home, moving=moving),
        np.searchsorted(open_in, np.arange(len(periods) + 1)),
        np.ascontiguousarray(area),
        records(period=period, demand=yard.demand),
        level_prices(yard),
    )


def _periods(yard: Yard) -> Ints:
    return np.arange(len(yard.period)) if yard.stability else yard.period


def blank_search(seating: Seating) -> Search:
    size = len(seating.bin)
    return Search(
        np.zeros(size), np.zeros(size, np.int64), np.zeros(size, np.int64), np.zeros(size)
    )


def seated(supply: Supply, level: Ints) -> Seating:
    """For a yard that has a plan."""
    count, width = supply.cost.shape
    area = blank_records(count, bin=int, cost=float, before=int, after=int)
    bins = (len(supply.open_start) - 1) * width + 1
    bin_ = blank_records(bins, head=int, seats=int, need=int, price=float)
    seats = np.bincount(supply.load["period"] * width + level, supply.load["demand"], bins)
    seats[-1] = count - seats.sum()
    bin_["head"], bin_["seats"], bin_["need"] = NONE, seats, seats
    seating = Seating(area, bin_, np.array(level, dtype=np.int64))
    seat(supply, seating, blank_search(seating))
    return seating


def reseated(supply: Supply, near: Seating, level: Ints) -> Seating:
    """Quicker than `seated` if few loads have another level."""
    seating = duplicate(near)
    reseat(supply, seating, blank_search(seating), np.array(level, dtype=np.int64))
    return seating


def duplicate(seating: Seating) -> Seating:
    return Seating(*(array.copy() for array in seating))


def cost_of(seating: Seating) -> float:
    return float(seating.area["cost"].sum())


def plan_of(yard: Yard, seating: Seating) -> Tables:
    """Cookers that share a bin take its areas in order of density."""
    bins = _periods(yard) * (len(yard.levels) + 1) + seating.level
    loads = np.argsort(bins, kind="stable")
    seats = np.repeat(loads, yard.demand[loads])
    load = np.full(len(yard.areas), UNUSED)
    load[np.lexsort((yard.density, seating.area["bin"]))[: len(seats)]] = seats
    return to_tables(yard, seating.level, load)
