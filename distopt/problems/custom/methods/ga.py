"""`method=ga`."""

from dataclasses import dataclass

import numpy as np

from distopt.core.errors import require_choice, require_range
from distopt.problems.custom.encodings import Encoding
from distopt.problems.custom.methods.island import Member, Outlook, Searcher
from distopt.problems.custom.methods.method import Mutating, breadth, move_to
from distopt.problems.custom.methods.steps.operators import CROSSOVERS
from distopt.problems.custom.methods.steps.state import GA, State

PATIENCE = 10  # sweeps of the neighbourhood with no new member, after which it starts afresh


@dataclass(frozen=True)
class Ga(Mutating):
    population: int
    tournament: int
    crossover: str | None
    crossover_rate: float
    mutation_rate: float
    CODE = GA

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("method.population", self.population, 2, 1_000_000)
        require_range("method.tournament", self.tournament, 1, 1000)
        require_range("method.crossover_rate", self.crossover_rate, 0, 1)
        require_range("method.mutation_rate", self.mutation_rate, 0, 1)

    def new_state(self, encoding: Encoding) -> State:
        known, state = CROSSOVERS[encoding.kind], super().new_state(encoding)
        require_choice("method.crossover", crossover := self.crossover or next(iter(known)), known)
        dials = state.dials[0]
        dials["crossover"], dials["crossover_rate"] = known[crossover], self.crossover_rate
        dials["wanted"], dials["tournament"] = self.population, self.tournament
        dials["mutation_rate"] = self.mutation_rate
        genes = np.zeros((self.population, encoding.size), np.int64)
        return state._replace(genes=genes, scores=np.zeros((self.population, 2)))

    def steer(self, island: Searcher, encoding: Encoding, outlook: Outlook) -> None:
        super().steer(island, encoding, outlook)
        if island.dials["failures"] > PATIENCE * (breadth(encoding) + self.population):
            island.dials["count"] = island.dials["failures"] = 0

    def admit(self, island: Searcher) -> None:
        for row, member in enumerate(island.members):
            move_to(island, member, row)

    def members(self, island: Searcher) -> list[Member]:
        genes, scores = island.state.genes, island.state.scores.tolist()
        return [Member(genes[row].copy(), *scores[row]) for row in range(island.dials["count"])]
