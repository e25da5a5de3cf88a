"""The kernel as Python sees it: states, temperatures and the way to lists and runs."""

import numpy as np
from numpy.random import Generator

from distopt.core.types import Floats
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.anneal import runs
from distopt.problems.bucking.methods.anneal.crews import SLACK
from distopt.problems.bucking.methods.anneal.data import (
    Data,
    State,
    blank_move,
    blank_totals,
    data_of,
)
from distopt.problems.bucking.methods.anneal.gauges import Gauges, build_gauges, called_for
from distopt.problems.bucking.methods.anneal.loop import LISTS, SHIFT, Climate, anneal
from distopt.problems.bucking.plan import FIRST, LENGTH, SITE, Choices

SHARES = {LISTS: 20, SHIFT: 1, runs.NUDGE: 3, runs.JUMP: 1, runs.SWAP: 5, runs.BORDER: 2}
SHARES |= {runs.TURN: 3, runs.TRADE: 3, runs.REFIT: 1}
MENU = np.repeat(list(SHARES), list(SHARES.values()))


class Annealer:
    def __init__(self, forest: Forest) -> None:
        self.forest, self.data = forest, data_of(forest)
        self._wanted = called_for(forest)
        sites, items, options = forest.sites, forest.items, forest.options
        shortage = items.shortage_cost @ items.demand.sum(axis=1) / max(items.demand.sum(), 1e-9)
        cutting = options.cost.sum() / max(options.yields.sum(), 1e-9)
        self.price = shortage + cutting + forest.idle_cost + forest.holding[0] or 1.0
        stand = sites.volume.sum() / max(len(options.stands), 1)
        self.scale = self.price * (stand or 1.0)

    def random_state(self, rng: Generator) -> State:
        site, starts = self.data.site, self.forest.options.starts
        length = site["shortest"].clip(max=self.forest.periods)
        first = rng.integers(self.forest.periods - length + 1) * (site["opening"] == 0)
        return State(
            rng.integers(starts[:-1], starts[1:]), first, length, self._flat(first, length)
        )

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
        self, data: Data, state: State, climate: Climate, moves: int, rng: Generator
    ) -> tuple[float, Floats]:
        """Gives the estimated cost, that of passing limits included, and each shortage."""
        has_lists, has_runs = len(data.free_stands), len(data.free_sites)
        menu, totals = MENU[np.where(MENU == LISTS, has_lists, has_runs) > 0], blank_totals(data)
        cost = anneal(
            data, state, totals, blank_move(data), climate, menu, moves * bool(len(menu)), rng
        )
        cost += climate.excess_price * (totals.load - data.limit).clip(0).sum()
        cost += climate.crowd_price * (totals.active - data.rules.most_active).clip(0).sum()
        deficit = totals.deficit[:, 0].reshape(-1, self.forest.periods)
        return float(cost), deficit.max(axis=1).clip(0).astype(float)

    def _flat(self, first: np.ndarray, length: np.ndarray) -> Floats:
        periods = np.arange(self.forest.periods)
        active = (first[:, None] <= periods) & (periods < (first + length)[:, None])
        return active * (self.forest.sites.volume / length.clip(1))[:, None]
