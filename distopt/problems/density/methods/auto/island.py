"""Annealing over the loads' levels. Every move is priced exactly, by `transport`."""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.random import Generator

from distopt.core.types import Ints, Tables
from distopt.problems.density.instance import Yard
from distopt.problems.density.methods.anneal import loop, transport
from distopt.problems.density.methods.anneal.data import NONE, Seating, Supply
from distopt.problems.density.methods.auto.parameters import Parameters
from distopt.runtime.bench import Bench
from distopt.search.epochs import news
from distopt.search.islands.island import Epoch, Findings

MOVES_PER_ITERATION = 1_000
COOLING = 0.04  # a cycle's last temperature over its first
GROWTH = 1.3  # of the cycles' length, from one to the next
STEP_SHARE = 0.3  # of the moves; the others swap two loads' levels
SWAP_REACH = 3  # periods, as a standard deviation


@dataclass(frozen=True)
class Levels:
    level: Ints
    cost: float
    violation: float = 0.0


@dataclass
class LevelIsland:
    """Its one member is the best so far, from which each cycle of cooling starts."""

    parameters: Parameters
    rng: Generator
    start: Ints | None
    members: list[Levels] = field(default_factory=list)
    seating: Seating | None = None
    cycles: int = 0
    cooled: float = 0.0  # the share of the cycle that is done
    heat: float = 0.0

    def evolve(self, bench: Bench[Yard], epoch: Epoch) -> Findings:
        yard, supply = bench.instance, bench.built(transport.supply_of)
        for _ in epoch:
            if self.seating is None or self.cooled >= 1:
                self.seating = self._start_cycle(yard, supply)
            length = self.parameters.effort * len(yard.demand) * GROWTH ** min(self.cycles, 10)
            self._anneal(yard, supply, self.seating, min(MOVES_PER_ITERATION / length, 1.0))
            self.cycles += self.cooled >= 1
        if self.seating is None:
            return Findings()
        return news(self.members[0].cost, partial(self._plan, yard, supply, self.seating), epoch)

    def _plan(self, yard: Yard, supply: Supply, near: Seating) -> Tables:
        return transport.plan_of(yard, transport.reseated(supply, near, self.members[0].level))

    def _start_cycle(self, yard: Yard, supply: Supply) -> Seating:
        level = self.members[0].level if self.members else self.start
        if level is None:  # about as many loads at each level as the wood calls for
            wanted = np.quantile(
                yard.density, (np.arange(len(yard.demand)) + 0.5) / len(yard.demand)
            )
            level = self.rng.permutation(yard.nearest_level(wanted))
        seating = transport.seated(supply, level)
        self.members = self.members or [Levels(level, _cost(supply, seating))]
        spread = self.rng.uniform(-1, 2) if self.cycles else 0
        self.heat = self.parameters.heat * yard.spacing**2 * math.exp(spread)
        self.cooled = 0.0
        return seating

    def _anneal(self, yard: Yard, supply: Supply, seating: Seating, share: float) -> None:
        rng, loads, count = self.rng, len(yard.demand), MOVES_PER_ITERATION
        load = rng.integers(loads, size=count)
        near = np.rint(rng.normal(load, SWAP_REACH * loads / yard.periods)).astype(np.int64)
        other = np.where(rng.random(count) < STEP_SHARE, NONE, near.clip(0, loads - 1))
        moves = np.column_stack([load, other, rng.choice([-1, 1], count)])
        temperatures = self.heat * COOLING ** (self.cooled + share * np.arange(count) / count)
        best, cost = self.members[0].level.copy(), _cost(supply, seating)
        scratch = transport.duplicate(seating), transport.blank_search(seating)
        allowances, record = temperatures * rng.exponential(size=count), self.members[0].cost - cost
        record = loop.anneal(supply, seating, *scratch, best, moves, allowances, record)
        self.members, self.cooled = [Levels(best, cost + record)], self.cooled + share


def _cost(supply: Supply, seating: Seating) -> float:
    prices = supply.level_price[np.arange(len(seating.level)), seating.level]
    return transport.cost_of(seating) + float(prices.sum())
