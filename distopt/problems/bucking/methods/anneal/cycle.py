"""One cooling of one state.

At their true costs, shortages would freeze the lists and runs long before the hauling is felt. So
a product's shortage starts at a small share of its cost. That share rises as the state cools, and
earlier for a product that stays short by more than the heat explains.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from distopt.core.types import Bools, Floats
from distopt.problems.bucking.methods.anneal.annealer import Annealer
from distopt.problems.bucking.methods.anneal.data import Data, State, focused, softened
from distopt.problems.bucking.methods.anneal.gauges import Gauges
from distopt.problems.bucking.methods.anneal.loop import Climate

MOVES_PER_ITERATION = 100_000
STEPS_PER_ITERATION = 8  # of temperature
GAUGING_STEP = 0.07  # the share of a cycle after which the gauges are centred again
# From hot to cold, in units of `Annealer.scale`. Runs freeze at a higher temperature than lists.
TEMPERATURES, LIST_TEMPERATURES, CROWD_PRICES = (0.05, 0.005), (0.015, 0.001), (0.05, 0.8)
EXCESS_PRICES = 0.04, 1.2  # in units of `Annealer.price`
SHORTAGE_SHARES, CREW_SHARES = (0.06, 1.0), (0.3, 1.0)
HARD_AT, HARDENING = 0.9, 1.5  # shares are whole at this point, and rise with this power before
QUENCH = 0.05  # of the temperatures, from there to the end
TOLERANCE, ADAPTING = 1.5, 1.1  # temperatures of shortage, and the step in its share
HOPE = 0.03  # for each product, in units of `Annealer.scale`, beyond its shortage


@dataclass
class Cycle:
    """It cools over its moves, or faster if it must to be cold when the run's share is `due`."""

    state: State
    moves: float
    began: float = 0.0
    due: float = math.inf
    first_cooled: float = 0.0
    focus: tuple[Bools, Bools] | None = None  # the sites and stands that may change, if not all
    gauges: Gauges | None = None  # with a focus they stay as given
    done: float = 0.0
    cost: float = math.inf  # estimated
    centre: Floats | None = None  # what has been made lately
    gauged_at: float = 0.0
    shares: Floats | float = 0.0  # of the cost of shortage, by product
    short: Floats | float = 0.0

    def advance(self, annealer: Annealer, share: float, strictness: float, rng: Generator) -> None:
        """`strictness` multiplies the prices of passing a limit."""
        moves, data = min(MOVES_PER_ITERATION, self.moves), annealer.data
        data = focused(
            data, *self.focus or (np.ones(len(data.site), bool), np.ones(len(data.stand), bool))
        )
        by_share = (share - self.began) / max(self.due - self.began, 1e-9)
        target = min(max(self.done + moves / self.moves + 1e-9, by_share), 1.0)
        for done in np.linspace(self.done, target, STEPS_PER_ITERATION + 1)[1:].tolist():
            self.done = done
            soft, climate = self._weather(annealer, data, strictness)
            self.cost, self.short = annealer.advance(
                soft, self.state, climate, int(moves / STEPS_PER_ITERATION), rng
            )

    def _weather(self, annealer: Annealer, data: Data, strictness: float) -> tuple[Data, Climate]:
        cooled = self.first_cooled + (1 - self.first_cooled) * self.done
        hard, gauges = min(cooled / HARD_AT, 1.0) ** HARDENING, self._gauges(annealer)
        heat = annealer.scale * QUENCH ** max((cooled - HARD_AT) / (1 - HARD_AT), 0)
        climate = Climate(
            temperature=heat * _between(TEMPERATURES, cooled),
            list_temperature=heat * _between(LIST_TEMPERATURES, cooled),
            excess_price=annealer.price * strictness * _between(EXCESS_PRICES, cooled**HARDENING),
            crowd_price=annealer.scale * strictness * _between(CROWD_PRICES, cooled),
        )
        least, lost = _between(SHORTAGE_SHARES, hard), gauges.weight[:, 0, 0] * self.short
        step = np.where(least * lost > TOLERANCE * climate.temperature, ADAPTING, 1 / ADAPTING)
        self.shares = shares = (self.shares * step).clip(least, 1)
        hope = HOPE * annealer.scale + shares * lost
        return softened(data, gauges, shares, _between(CREW_SHARES, hard), hope), climate

    def _gauges(self, annealer: Annealer) -> Gauges:
        if self.focus and self.gauges:
            return self.gauges
        made = annealer.made(self.state)
        step = max(GAUGING_STEP, 0.5 * MOVES_PER_ITERATION / self.moves)
        self.centre = made if self.centre is None else self.centre + 0.1 * (made - self.centre)
        if self.gauges is None or self.done - self.gauged_at > step:
            self.gauges, self.gauged_at = annealer.gauges(self.centre), self.done
        return self.gauges


def _between(ends: tuple[float, float], share: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** share
