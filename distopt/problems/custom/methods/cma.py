"""`method=cma`."""

import math
from dataclasses import dataclass

from distopt.core.errors import InputError, require_range
from distopt.problems.custom.encodings import Encoding, Real
from distopt.problems.custom.methods.island import Outlook, Searcher
from distopt.problems.custom.methods.method import OnIslands
from distopt.problems.custom.methods.steps.cloud import NARROW, WIDEST
from distopt.problems.custom.methods.steps.state import CMA, State, new_cloud

MOST_GENES = 1000  # its memory and its work for each sample grow with their square
MOST_PER_GENE, MOST_WORDS = 50, 100_000
GENERATIONS, GENERATIONS_PER_GENE = 60, 4  # within which a large cloud is made narrow
POLISH = 30  # further generations, to the bottom of its valley


@dataclass(frozen=True)
class Cma(OnIslands):
    """Clouds take turns: a small one, which learns a shape soonest, and one as large as there is
    time for, which sees past small valleys."""

    population: int | None
    CODE = CMA

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("method.population", self.population, 6, 1_000_000)

    def new_state(self, encoding: Encoding) -> State:
        if not isinstance(encoding, Real) or encoding.size > MOST_GENES:
            raise InputError(f"method: cma needs real genes, {MOST_GENES:,} at most. Use auto.")
        state = super().new_state(encoding)
        state.dials["narrowing"] = 1.0
        return state

    def steer(self, island: Searcher, encoding: Encoding, outlook: Outlook) -> None:
        size, left = encoding.size, outlook.evaluations * (1 - outlook.share)
        dials, notes, batch = island.dials, island.notes, outlook.batch
        least = batch * math.ceil((6 + int(3 * math.log(size))) / batch)
        brood = self.population or least
        if notes.get("settled", 0) < dials["settled"]:
            notes["is_large"], dials["spread"] = not notes.get("is_large"), 0.0
            generations = GENERATIONS + GENERATIONS_PER_GENE * size
            notes["large"] = min(
                left / (generations + POLISH), MOST_PER_GENE * size, MOST_WORDS / size
            )
            if not self.population:
                dials["narrowing"] = (NARROW / WIDEST) ** (1 / generations)
        if notes.get("is_large") and not self.population:
            brood = int(notes["large"])
        notes["settled"], dials["least_brood"] = int(dials["settled"]), least
        dials["most_brood"] = brood = max(brood // batch * batch, least)
        if not dials["spread"] or brood >= len(island.state.cloud.scores):
            island.state, dials["spread"] = island.state._replace(cloud=new_cloud(size, brood)), 0.0
