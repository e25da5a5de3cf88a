"""`method=de`."""

import math
from dataclasses import dataclass

import numpy as np

from distopt.core.errors import InputError, require_range
from distopt.problems.custom.encodings import Encoding, Real
from distopt.problems.custom.methods.island import Outlook, Searcher
from distopt.problems.custom.methods.method import OnIslands, move_to
from distopt.problems.custom.methods.steps.state import DE, UNPRICED, State
from distopt.search.islands.island import merit

FEWEST = 6  # members at the end
MOST_PER_GENE, MOST_WORDS = 100, 250_000
TOLERANT = 0.6  # the share of a population's life in which a small violation counts as none
OPEN = 0.8  # the share of the run after which migrants join; sooner, they would end the variety


@dataclass(frozen=True)
class De(OnIslands):
    """The population shrinks as the run goes on, and is drawn anew if it collapses before."""

    population: int | None
    CODE = DE

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("method.population", self.population, FEWEST, 1_000_000)

    def new_state(self, encoding: Encoding) -> State:
        if not isinstance(encoding, Real):
            raise InputError(f"method: de needs real genes. For {encoding}, use anneal, ga or ils.")
        return super().new_state(encoding)

    def steer(self, island: Searcher, encoding: Encoding, outlook: Outlook) -> None:
        dials, notes = island.dials, island.notes
        scores = island.state.scores[: dials["count"]]
        if "first_size" in notes and _has_collapsed(scores):
            notes.clear()
            dials["count"] = dials["archived"] = 0
        born = notes.setdefault("born", min(outlook.share, 0.999))
        if "first_size" not in notes:
            self._fill(island, encoding, outlook.evaluations * (1 - born))
            return
        age = max(outlook.share - born, 0) / (1 - born)
        dials["tolerance"] = notes["tolerance"] * max(1 - age / TOLERANT, 0) ** 5
        _shrink(island, round(notes["first_size"] + age * (FEWEST - notes["first_size"])))
        if outlook.share >= OPEN and merit(best := island.best) < min(map(tuple, scores[:, ::-1])):
            move_to(island, best, int(np.lexsort(island.state.scores[: dials["count"]].T)[-1]))

    def _fill(self, island: Searcher, encoding: Encoding, evaluations: float) -> None:
        """By the clock, the evaluations to come are only known once some have been made."""
        state, dials, size = island.state, island.dials, encoding.size
        most = min(MOST_PER_GENE * size, MOST_WORDS // size)
        wanted = self.population or max(min(round(0.8 * math.sqrt(evaluations)), most), FEWEST)
        dials["wanted"] = wanted = max(wanted, int(dials["count"]))
        if wanted > len(state.archive):
            genes, scores = (
                np.resize(state.genes, (wanted, size)),
                np.resize(state.scores, (wanted, 2)),
            )
            island.state = state._replace(genes=genes, scores=scores, archive=genes.copy())
        if dials["count"] == wanted:
            tolerance = float(np.quantile(island.state.scores[:wanted, 1], 0.2, method="lower"))
            island.notes |= {"first_size": wanted, "tolerance": tolerance * (tolerance < UNPRICED)}


def _has_collapsed(scores: np.ndarray) -> bool:
    return bool((np.ptp(scores, axis=0) <= 1e-14 * np.abs(scores[0])).all())


def _shrink(island: Searcher, size: int) -> None:
    state, dials = island.state, island.dials
    if size < (count := dials["count"]):
        cost, violation = state.scores[:count].T
        kept = np.sort(np.lexsort([cost, np.maximum(violation, dials["tolerance"])])[:size])
        state.genes[:size], state.scores[:size] = state.genes[kept], state.scores[kept]
        dials["count"] = dials["wanted"] = size
