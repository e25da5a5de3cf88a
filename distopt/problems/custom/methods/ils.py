"""`method=ils`."""

import math
from dataclasses import dataclass

from distopt.core.errors import require_range
from distopt.problems.custom.encodings import Encoding
from distopt.problems.custom.methods.island import Searcher
from distopt.problems.custom.methods.method import Mutating, breadth, move_to
from distopt.problems.custom.methods.steps.chains import HOME
from distopt.problems.custom.methods.steps.state import ILS, State
from distopt.search.islands.island import merit


@dataclass(frozen=True)
class Ils(Mutating):
    kick: int
    patience: float
    CODE = ILS

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("method.kick", self.kick, 1, 1_000_000)
        require_range("method.patience", self.patience, 0.001, 1e6)

    def new_state(self, encoding: Encoding) -> State:
        state = super().new_state(encoding)
        state.dials["kick"] = self.kick
        state.dials["patience"] = math.ceil(self.patience * breadth(encoding))
        return state

    def admit(self, island: Searcher) -> None:
        """A migrant that beats all that this island has found becomes its home."""
        dials, best = island.dials, island.best
        if merit(best) < (dials["best_violation"], dials["best_cost"]):
            move_to(island, best, HOME)
            dials["has_home"] = True
