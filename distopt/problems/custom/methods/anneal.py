"""`method=anneal`."""

from dataclasses import dataclass

from distopt.core.errors import require_range
from distopt.problems.custom.encodings import Encoding
from distopt.problems.custom.methods.island import Outlook, Searcher
from distopt.problems.custom.methods.method import Mutating, breadth, move_to
from distopt.problems.custom.methods.steps.chains import CURRENT
from distopt.problems.custom.methods.steps.state import ANNEAL

GROWTH = 4  # each cycle ends this many times as late as the one before
MOST_CYCLES = 5
LEAST_SWEEPS = 300  # of the neighbourhood, in a cycle that is not the only one
HEAT_PER_SWEEP = 3e-3  # a short cycle has no time to cool, so it starts colder
LAST_MOVES = 1.0  # uphill, in a sweep at the end of a cycle
SWINGS = 200  # how often the temperature could change e-fold in a cycle
POLISH = 0.95  # from this share of the run on, the chain continues from the best solution


@dataclass(frozen=True)
class Anneal(Mutating):
    """The schedule is one of the rate of uphill moves, so it needs no knowledge of the costs."""

    heat: float
    CODE = ANNEAL

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("method.heat", self.heat, 1e-6, 0.9)

    def steer(self, island: Searcher, encoding: Encoding, outlook: Outlook) -> None:
        dials, sweep = island.dials, breadth(encoding)
        begin, end = _cycle(outlook.share, outlook.evaluations / sweep)
        length, phase = (end - begin) * outlook.evaluations, (outlook.share - begin) / (end - begin)
        hot = min(self.heat, HEAT_PER_SWEEP * length / sweep)
        cold = min(hot / 10, LAST_MOVES / sweep)
        dials["acceptance"] = acceptance = hot * (cold / hot) ** phase
        dials["temperature_gain"] = min(SWINGS / (acceptance * length), 0.2)
        super().steer(island, encoding, Outlook(phase, length))
        if outlook.share >= POLISH and dials["count"] and not island.notes:
            island.notes["polished"] = True
            move_to(island, island.best, CURRENT)


def _cycle(share: float, sweeps: float) -> tuple[float, float]:
    """Short cycles come first, so that a run that is stopped early has a good solution."""
    end = 1.0
    for _ in range(MOST_CYCLES - 1):
        if sweeps * end / GROWTH < LEAST_SWEEPS:
            break
        if share >= end / GROWTH:
            return end / GROWTH, end
        end /= GROWTH
    return 0.0, end
