"""Parts of a plan annealed again. A part's new form is kept if its estimate is lower."""

import copy
from dataclasses import dataclass

from numpy.random import Generator

from distopt.problems.bucking.methods.anneal.annealer import Annealer
from distopt.problems.bucking.methods.anneal.cycle import Cycle
from distopt.problems.bucking.methods.anneal.data import State
from distopt.problems.bucking.plan import Draft

SITES = 6  # in a part
PART_MOVES = 100_000
COOLED = 0.25, 0.6  # the range in which a part starts


@dataclass
class Retouching:
    """An iteration is one part: the lists of a species, or the runs and lists of a few sites."""

    best: Cycle
    parts: float
    due: float
    done: float = 0.0

    @staticmethod
    def of(
        annealer: Annealer, draft: Draft, moves: float, due: float, rng: Generator
    ) -> "Retouching":
        state = annealer.state_of(draft.choices, draft.cut)
        nothing, gauges = (state.first < 0, state.option < 0), annealer.gauges(annealer.made(state))
        best = Cycle(state, 1, first_cooled=1, focus=nothing, gauges=gauges)
        best.advance(annealer, 0, 1.0, rng)
        return Retouching(best, moves / PART_MOVES, due)

    @property
    def state(self) -> State:
        return self.best.state

    def advance(self, annealer: Annealer, share: float, strictness: float, rng: Generator) -> None:
        state, stand = copy.deepcopy(self.state), annealer.data.stand
        sites = rng.permutation(len(state.first)) < SITES
        stands = sites[stand["site"]]
        if len(stand) and rng.random() < 0.5:
            sites = state.first < 0
            stands = stand["first_product"] == rng.choice(stand["first_product"])
        cooled, focus = rng.uniform(*COOLED), (sites, stands)
        part = Cycle(state, PART_MOVES, first_cooled=cooled, focus=focus, gauges=self.best.gauges)
        part.advance(annealer, 0, strictness, rng)
        self.best = min(self.best, part, key=lambda cycle: cycle.cost)
        self.done = 1.0 if share >= self.due else self.done + 1 / self.parts
