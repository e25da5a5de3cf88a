"""The kernel as Python sees it: states, temperatures and the way to lists and runs."""

import numpy as np
from numpy.random import Generator

from distopt.core.types import Floats
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.anneal import runs
from distopt.problems.bucking.methods.anneal.crews import SLACK
from distopt.problems.bucking.methods.anneal.data import State, blank_move, blank_totals, data_of, softened
from distopt.problems.bucking.methods.anneal.gauges import Gauges, build_gauges, called_for
from distopt.problems.bucking.methods.anneal.loop import LISTS, SHIFT, Climate, anneal
from distopt.problems.bucking.plan import FIRST, LENGTH, SITE, Choices

MENU = {LISTS: 14, SHIFT: 1, runs.NUDGE: 3, runs.JUMP: 1, runs.SWAP: 5, runs.BORDER: 2}
MENU |= {runs.TURN: 3, runs.TRADE: 3, runs.REFIT: 1}
# From hot to cold. These are in units of `Annealer.scale`.
TEMPERATURES, CROWD_PRICES, HOPE = (0.015, 0.0015), (0.04, 0.4), 0.05
# At their true costs, shortage, crews and the harvest limit would freeze the runs long before the
# hauling is felt. So they start at a small share, and harden late.
SHORTAGE_SHARES, CREW_SHARES, EXCESS_PRICES = (0.12, 1.0), (0.06, 1.0), (0.008, 0.4)
HARD_AT, HARDENING = 0.9, 2.0


class Annealer:
    def __init__(self, forest: Forest) -> None:
        self.forest, self.data = forest, data_of(forest)
        self._wanted = called_for(forest).cumsum(axis=1)
        sites, items, options = forest.sites, forest.items, forest.options
        shortage = items.shortage_cost @ items.demand.sum(axis=1) / max(items.demand.sum(), 1e-9)
        cutting = options.cost.sum() / max(options.yields.sum(), 1e-9)
        self.price = shortage + cutting + forest.idle_cost + forest.holding[0] or 1.0
        stand = sites.volume.sum() / max(len(options.stands), 1)
        self.scale = self.price * (stand or 1.0)
        kinds = [kind for kind, count in MENU.items() for _ in range(count)]
        has_lists, has_runs = len(self.data.free_stands), len(self.data.cut_sites)
        self.menu = np.array([k for k in kinds if (has_lists if k == LISTS else has_runs)], np.int64)

    def random_state(self, rng: Generator) -> State:
        site, starts = self.data.site, self.forest.options.starts
        length = site["shortest"].clip(max=self.forest.periods)
        first = rng.integers(self.forest.periods - length + 1) * (site["opening"] == 0)
        return State(rng.integers(starts[:-1], starts[1:]), first, length, self._flat(first, length))

    def state_of(self, choices: Choices, cut: Floats | None = None) -> State:
        first, length = np.zeros((2, len(self.data.site)), dtype=np.int64)
        first[choices.runs[:, SITE]] = choices.runs[:, FIRST]
        length[choices.runs[:, SITE]] = choices.runs[:, LENGTH]
        cut = self._flat(first, length) if cut is None else cut.copy()
        return State(choices.options.copy(), first, length, cut)

    def choices_of(self, state: State) -> Choices:
        forest, site = self.forest, self.data.cut_sites
        peak = np.maximum(state.cut.max(axis=1), forest.sites.opening)[site] - 2 * SLACK
        crew = forest.categories[np.searchsorted(forest.categories[:-1], peak)] * forest.fixed
        columns = [site, state.first[site], state.length[site], crew]
        return Choices(state.option.copy(), np.column_stack(columns).astype(np.int64))

    def made(self, state: State) -> Floats:
        made = np.zeros_like(self.forest.piles)
        np.add.at(made, self.forest.options.stand_site, self.data.yields[state.option])
        return made

    def gauges(self, made: Floats) -> Gauges:
        return build_gauges(self.forest, self._wanted, made)

    def advance(
        self, state: State, gauges: Gauges, cooled: float, strictness: float, moves: int, rng: Generator
    ) -> float:
        """`cooled` runs from 0 to 1. `strictness` multiplies the prices of passing a limit."""
        hard = min(cooled / HARD_AT, 1.0) ** HARDENING
        data = softened(self.data, gauges, _between(SHORTAGE_SHARES, hard), _between(CREW_SHARES, hard))
        climate = Climate(
            temperature=self.scale * _between(TEMPERATURES, cooled),
            excess_price=self.price * strictness * _between(EXCESS_PRICES, cooled**HARDENING),
            crowd_price=self.scale * strictness * _between(CROWD_PRICES, cooled),
            hope=self.scale * HOPE,
        )
        space, moves = (blank_totals(data), blank_move(data)), moves if len(self.menu) else 0
        return anneal(data, state, *space, climate, self.menu, moves, rng)

    def _flat(self, first: np.ndarray, length: np.ndarray) -> Floats:
        periods = np.arange(self.forest.periods)
        active = (first[:, None] <= periods) & (periods < (first + length)[:, None])
        return active * (self.forest.sites.volume / length.clip(1))[:, None]


def _between(ends: tuple[float, float], share: float) -> float:
    return ends[0] * (ends[1] / ends[0]) ** share
