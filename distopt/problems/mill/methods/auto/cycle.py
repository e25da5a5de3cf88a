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

    def stage(self, leg: Leg, strictness: float) -> Stage:
        start, end = (self._climate(heat, strictness) for heat in (leg.heat, leg.end_heat))
        return Stage(
            leg.moves, start, end, *leg.window, leg.form != "relaxed", self._menus[leg.form]
        )

    def _climate(self, heat: float, strictness: float) -> Climate:
        fault, spill = (
            strictness
            * self.scale
            * float(np.exp(np.interp(np.log(heat), np.log(HEATS), np.log(prices))))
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
    lanes: Lanes
    controls: Controls
    legs: list[Leg]
    strictness: float  # scales the prices of faults and spills
    chain: Chain | None = None

    def advance(self, kiln: Kiln, most_moves: int, rng: Generator) -> int:
        """Works on the next leg, and gives the number of moves made."""
        leg, annealer = self.legs.pop(0), kiln.annealer
        if leg.form == "speeds" and self.chain:
            self.controls = annealer.spread_cuts(self.chain, *leg.window)
            self._run(kiln, replace(leg, moves=0), rng)
            self.controls = annealer.match_speeds(self.chain, *leg.window)
        elif leg.moves > most_moves:
            heat = leg.heat * (leg.end_heat / leg.heat) ** (most_moves / leg.moves)
            self.legs.insert(0, replace(leg, moves=leg.moves - most_moves, heat=heat))
            leg = replace(leg, moves=most_moves, end_heat=heat)
        self._run(kiln, leg, rng)
        return leg.moves

    def _run(self, kiln: Kiln, leg: Leg, rng: Generator) -> None:
        stage = kiln.stage(leg, self.strictness)
        self.chain = kiln.annealer.run(self.lanes, self.controls, stage, rng)
        self.lanes, self.controls = self.chain.lanes, self.chain.controls
