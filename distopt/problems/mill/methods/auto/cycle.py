"""One heating and cooling of a chain, which can be paused after any number of moves."""

import itertools
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.random import Generator

from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.anneal import moves
from distopt.problems.mill.methods.anneal.chain import Annealer, Chain
from distopt.problems.mill.methods.anneal.lanes import Lanes
from distopt.problems.mill.methods.anneal.loop import RETUNE, Climate, Stage
from distopt.problems.mill.methods.anneal.steps import Controls
from distopt.problems.mill.methods.scale import cost_scale

Form = Literal["relaxed", "speeds", "exact"]
Window = tuple[int, int]  # the first and last period

# Heats and prices are multiples of the cost scale. Prices are for an hour of one machine.
COLD, COOL = 0.004, 0.06
HEATS = (COLD, 0.05, 0.35, 1.0)
FAULT_PRICES = (1.0, 0.17, 0.035, 0.03)
SPILL_PRICES = (2.0, 0.3, 0.04, 0.03)
EXACT_SHARE = 0.3  # of a cycle's moves, spent from cool to cold
SPEEDS_SHARE = 0.02
SLICES, LEAST_SLICE, MOST_SLICE = 60, 3_000, 100_000  # weights change after each slice of moves
RISE, FALL = 1.3, 0.8
SLIGHT = 1.4  # hours
MENU = {
    moves.NUDGE: 14,
    moves.SLIDE: 6,
    moves.TRANSFER: 10,
    moves.RELOCATE: 18,
    moves.CONVERT: 8,
    moves.DISSOLVE: 3,
    moves.REORDER: 8,
    moves.TRADE: 11,
}
BETWEEN_MACHINES = {moves.SEND: 4, moves.EXCHANGE: 4}
ON_CONTROLS = {RETUNE: 30}


@dataclass(frozen=True)
class Leg:
    form: Form
    moves: int
    heat: float
    end_heat: float
    window: Window


class Kiln:
    """An annealer with the climates and menus of its mill."""

    def __init__(self, mill: Mill) -> None:
        self.mill, self.annealer, self.scale = mill, Annealer(mill), cost_scale(mill)
        self.typical_rate = float(self.annealer.data.plant["typical_rate"])
        relaxed = MENU | (BETWEEN_MACHINES if len(mill.machines) > 1 else {})
        exact = relaxed | (ON_CONTROLS if mill.max_speed_change else {})
        menus = {"relaxed": relaxed, "speeds": ON_CONTROLS, "exact": exact}
        self._menus = {
            form: np.repeat(list(menu), list(menu.values())) for form, menu in menus.items()
        }

    def stage(self, leg: Leg) -> Stage:
        start, end = (self._climate(heat) for heat in (leg.heat, leg.end_heat))
        return Stage(
            leg.moves, start, end, *leg.window, leg.form != "relaxed", self._menus[leg.form]
        )

    def _climate(self, heat: float) -> Climate:
        fault, spill = (
            self.scale * float(np.exp(np.interp(np.log(heat), np.log(HEATS), np.log(prices))))
            for prices in (FAULT_PRICES, SPILL_PRICES)
        )
        return Climate(heat * self.scale, fault, spill / self.typical_rate)

    def legs(
        self, total: int, window: Window, margin: int, heat: float, exact_from: float
    ) -> list[Leg]:
        """The window widens as it cools, so that what lies around it can adapt."""

        def widened(by: int) -> Window:
            return max(window[0] - by, 0), min(window[1] + by, self.mill.periods - 1)

        exact_from = min(heat, exact_from)
        heats = sorted({heat, float(np.sqrt(heat * COOL)), exact_from, COOL}, reverse=True)
        heats = heats if heat > COOL else [heat]
        legs: list[Leg] = []
        for start, end in itertools.pairwise(heats):
            share = (1 - EXACT_SHARE) * np.log(start / end) / np.log(heat / COOL)
            form: Form = "relaxed" if start > exact_from else "exact"
            legs.append(Leg(form, int(share * total), start, end, widened(margin if legs else 0)))
            if form == "relaxed" and end == exact_from:
                legs.append(Leg("speeds", int(SPEEDS_SHARE * total), end, end, widened(margin)))
        return [*legs, Leg("exact", int(EXACT_SHARE * total), heats[-1], COLD, widened(margin + 1))]


@dataclass
class Cycle:
    """Faults and spills grow dearer in each period where they persist, so that they end.

    One high price for all periods would freeze the whole plan for the sake of its worst day.
    """

    lanes: Lanes
    controls: Controls
    legs: list[Leg]
    strictness: float  # the least weight
    chain: Chain | None = None

    def __post_init__(self) -> None:
        self.weights = np.full((2, len(self.controls.speed)), float(self.strictness))
        self.slice = max(sum(leg.moves for leg in self.legs) // SLICES, LEAST_SLICE)

    def advance(self, kiln: Kiln, rng: Generator) -> int:
        """Works on a slice of the next leg, and gives the number of moves made."""
        leg, annealer = self.legs.pop(0), kiln.annealer
        if leg.form == "speeds" and self.chain:
            self.controls = annealer.spread_cuts(self.chain, *leg.window)
            chain = self._run(kiln, replace(leg, moves=0), rng)
            self.controls = annealer.match_speeds(chain, *leg.window)
        elif leg.moves > (moves := min(self.slice, MOST_SLICE)):
            heat = leg.heat * (leg.end_heat / leg.heat) ** (moves / leg.moves)
            self.legs.insert(0, replace(leg, moves=leg.moves - moves, heat=heat))
            leg = replace(leg, moves=moves, end_heat=heat)
        chain = self._run(kiln, leg, rng)
        # While it is warm, small faults come and go, and mending them will cost little.
        slight = SLIGHT * (leg.end_heat > COOL / 2) + 1e-6
        broken = np.array([chain.faults, chain.spills / kiln.typical_rate]) > slight
        factor = np.where(broken, RISE, FALL if len(self.legs) > 1 else 1.0) ** min(
            leg.moves / self.slice, 1
        )
        self.weights = (self.weights * factor).clip(self.strictness)
        return leg.moves

    def _run(self, kiln: Kiln, leg: Leg, rng: Generator) -> Chain:
        chain = kiln.annealer.run(self.lanes, self.controls, kiln.stage(leg), self.weights, rng)
        self.chain, self.lanes, self.controls = chain, chain.lanes, chain.controls
        return chain
