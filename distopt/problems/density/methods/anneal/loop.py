"""Kernels that search over levels, with `paths` to price each change."""

import numpy as np

from distopt.core.kernels import inlined, kernel
from distopt.core.types import Floats, Ints
from distopt.problems.density.methods.anneal.data import NONE, Search, Seating, Supply
from distopt.problems.density.methods.anneal.paths import copy_seating, rebalance, set_level


@kernel
def choose_cheapest(
    supply: Supply, seating: Seating, trial: Seating, search: Search, loads: Ints, choices: Ints
) -> None:
    """Gives loads of one period the cheapest row of levels. Earlier periods stay as they are."""
    best, least = 0, np.inf
    for row in range(len(choices)):
        copy_seating(seating, trial)
        cost = _take(supply, trial, search, loads, choices[row], least)
        if cost < least:
            best, least = row, cost
    _take(supply, seating, search, loads, choices[best], np.inf)


@inlined
def _take(
    supply: Supply, seating: Seating, search: Search, loads: Ints, levels: Ints, allowance: float
) -> float:
    opens = supply.load[loads[0]].period
    for k in range(len(loads)):
        set_level(supply, seating, loads[k], levels[k], opens)
    return rebalance(supply, seating, search, opens, allowance)


@kernel
def anneal(
    supply: Supply,
    seating: Seating,
    trial: Seating,
    search: Search,
    best: Ints,
    moves: Ints,
    allowances: Floats,
    record: float,
) -> float:
    """Each move is (load, other load or NONE, step). Two loads swap levels; one alone steps.

    `record` is the best cost less the seating's. Better levels are written to `best`, and the new
    record is returned, less the cost that the seating came in with.
    """
    cost = 0.0
    for k in range(len(moves)):
        load, other, level = moves[k, 0], moves[k, 1], seating.level[moves[k, 0]]
        new = level + moves[k, 2] if other == NONE else seating.level[other]
        if new == level or not 0 <= new < supply.cost.shape[1] - 1:
            continue
        set_level(supply, trial, load, new, 0)
        change = supply.level_price[load, new] - supply.level_price[load, level]
        if other != NONE:
            set_level(supply, trial, other, level, 0)
            change += supply.level_price[other, level] - supply.level_price[other, new]
        change += rebalance(supply, trial, search, 0, allowances[k] - change)
        source, target = (trial, seating) if change < np.inf else (seating, trial)
        copy_seating(source, target)
        if change < np.inf:
            cost += change
            if cost < record:
                record = cost
                for i in range(len(best)):
                    best[i] = seating.level[i]
    return record
