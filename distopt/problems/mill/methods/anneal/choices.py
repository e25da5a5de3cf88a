"""The random choices that moves are made of: how many hours, and where to put them."""

import numpy as np
from numpy.random import Generator

from distopt.core.draws import below
from distopt.core.kernels import called, inlined
from distopt.problems.mill.methods.anneal.data import Data, nearest_midnight
from distopt.problems.mill.methods.anneal.draft import Draft, insert, lengthen
from distopt.problems.mill.methods.anneal.lanes import Lanes, lot_hours, nearest_start, run_hours
from distopt.problems.mill.methods.anneal.stocks import Stocks, lowest_stock


@inlined
def other_machine(rng: Generator, machines: int, machine: int) -> int:
    other = machine + 1 + below(rng, machines - 1)
    return other - machines if other >= machines else other


@inlined
def on_grid(data: Data, hours: float) -> float:
    quantum = data.plant.quantum
    return np.sign(hours) * quantum * np.ceil(abs(hours) / quantum - 1e-6) if quantum else hours


@inlined
def takeable(data: Data, lanes: Lanes, machine: int, i: int, hours: float) -> float:
    """The nearest amount that leaves the campaign its minimum lot, or nothing at all."""
    run = run_hours(data, lanes, machine, i)
    least = data.recipe[machine, lanes.campaign[machine, i].grade].min_run if i else 0.0
    return run if hours > run - 0.5 * least else min(hours, run - least)


@called
def portion(
    data: Data, lanes: Lanes, stocks: Stocks, rng: Generator, machine: int, i: int, until: float
) -> float:
    """Hours to take from a campaign: all, a lot, what is not needed until then, or any."""
    this, run = lanes.campaign[machine, i], run_hours(data, lanes, machine, i)
    recipe, kind = data.recipe[machine, this.grade], rng.random()
    if kind < 0.4:
        return run
    if kind < 0.5:
        hours = recipe.min_run
    elif kind < 0.7:
        end = lanes.campaign[machine, i + 1].start
        until = until if until > end else data.plant.horizon
        hours = lowest_stock(data, stocks, this.grade, end - 1e-3, until) / recipe.rate
    else:
        hours = run * rng.random()
    return takeable(data, lanes, machine, i, on_grid(data, max(hours, recipe.min_run)))


@inlined
def landmark(data: Data, lanes: Lanes, rng: Generator, machine: int, i: int) -> float:
    """A time at which campaign i just fits with midnight or another machine's changeover."""
    start, kind = lanes.campaign[machine, i].start, rng.random()
    if len(lanes.count) == 1 or rng.random() < 0.4:
        midnight = nearest_midnight(data, start)
        return midnight if kind < 0.7 else midnight - lot_hours(data, lanes, machine, i)
    other = other_machine(rng, len(lanes.count), machine)
    j = nearest_start(lanes, other, start)
    theirs = lanes.campaign[other, j].start
    if kind < 0.5 or j == lanes.count[other]:
        return theirs
    if start < theirs:
        return theirs - lot_hours(data, lanes, machine, i)
    return theirs + lot_hours(data, lanes, other, j)


@called
def place(
    data: Data,
    lanes: Lanes,
    draft: Draft,
    rng: Generator,
    machine: int,
    around: int,
    grade: int,
    hours: float,
    source: int,
) -> None:
    """Inserts hours at the cheapest changeover near a position, but not beside their source."""
    lane, count, kind = lanes.campaign[machine], lanes.count[machine], rng.random()
    around = min(max(around, 1), count)
    if kind < 0.06 and around - 1 != source and draft.edit[machine, around - 1].hours == 0:
        rest = on_grid(data, run_hours(data, lanes, machine, around - 1) * rng.random())
        lengthen(draft, machine, around - 1, -rest)
        insert(draft, machine, around, lane[around - 1].grade, rest)
        insert(draft, machine, around, grade, hours)
        return
    reach, best, least = int(kind * 4), around, np.inf
    for i in range(max(around - reach, 1), min(around + reach, count) + 1):
        old = lane[i - 1].grade
        cost = data.change[machine, old, grade].cost
        if i < count:
            new = lane[i].grade
            cost += data.change[machine, grade, new].cost - data.change[machine, old, new].cost
        if cost < least and i != source and i != source + 1:
            best, least = i, cost
    insert(draft, machine, best, grade, hours)
