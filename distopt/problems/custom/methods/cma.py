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
GENERATIONS, GENERATIONS_PER_GENE = 40, 3  # that a large cloud gets, at least
NARROWING_SHARE = 0.9  # of them; the others lead to the bottom of its valley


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
        return super().new_state(encoding)

    def steer(self, island: Searcher, encoding: Encoding, outlook: Outlook) -> None:
        """The loop restarts a cloud that has settled. The next steering replaces that one."""
        dials, size, batch = island.dials, encoding.size, outlook.batch
        if dials["most_brood"] and not dials["settled"]:
            return
        least = batch * math.ceil((6 + int(3 * math.log(size))) / batch)
        brood, dials["narrowing"] = self.population or least, 1.0
        if dials["most_brood"] == least and not self.population:
            left = outlook.evaluations * (1 - outlook.share)
            generations = GENERATIONS + GENERATIONS_PER_GENE * size
            brood = int(min(left / generations, MOST_PER_GENE * size, MOST_WORDS / size))
            allowed = max(left / max(brood, 1), generations)
            dials["narrowing"] = (NARROW / WIDEST) ** (1 / (NARROWING_SHARE * allowed))
        dials["least_brood"], dials["most_brood"] = least, max(brood // batch * batch, least)
        dials["spread"] = dials["settled"] = 0
        island.state = island.state._replace(cloud=new_cloud(size, int(dials["most_brood"])))
