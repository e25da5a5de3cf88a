"""What the methods share: their common keys, and the run on islands."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
import pyarrow as pa

from distopt.core.errors import InputError, require_choice, require_range
from distopt.core.kernels import compiling
from distopt.core.run import Run
from distopt.problems.custom.encodings import Encoding, Permutation, Real
from distopt.problems.custom.instance import Task
from distopt.problems.custom.methods.calling import Caller
from distopt.problems.custom.methods.island import (
    Member,
    Outlook,
    Searcher,
    as_figure,
    words,
    work_for,
)
from distopt.problems.custom.methods.steps import loop
from distopt.problems.custom.methods.steps.operators import MUTATIONS
from distopt.problems.custom.methods.steps.state import State, new_state
from distopt.problems.custom.plan import values_of
from distopt.runtime.pool import Pool
from distopt.search.islands.island import merit
from distopt.search.islands.layout import Layout
from distopt.search.islands.scheme import run_islands

MOST_FEASIBLE, LEAST_FEASIBLE = 0.3, 0.002  # shares of the time
MOST_REMEMBERED = 2000
PAIRS_PER_GENE = {"permutation": 5, "integer": 1.5, "binary": 0.7, "real": 0}
WEIGHT_SWINGS, LEAST_GAIN = 30, 1e-6  # how often the weight of violation could grow e-fold


@dataclass(frozen=True)
class OnIslands:
    evaluations: int
    batch: int
    islands: Layout
    CODE: ClassVar[int]

    def __post_init__(self) -> None:
        require_range("method.evaluations", self.evaluations, 1)
        require_range("method.batch", self.batch, 1, 1_000_000)

    def prepare(self, task: Task) -> None:
        encoding = task.encoding
        caller = Caller(task.cost, encoding.dtype, encoding.size, 1)
        state = self.new_state(encoding)
        with compiling(loop.__file__):
            loop.search(work_for(encoding, caller), state, 0)

    def solve(self, task: Task, run: Run, pool: Pool[Task]) -> None:
        encoding = task.encoding
        islands = [
            Searcher(own, run.generator(number), own.new_state(encoding))
            for number, own in enumerate(self.islands.parameters(self, run, pool.workers))
        ]
        for island in islands if run.start else ():
            island.state.best[:] = words(values_of(run.start or {}), encoding)
            island.dials["has_start"] = True
        try:
            last = run_islands(islands, self.islands, run, pool)
            _sum_up([island.open() for island in last], encoding, run)
        finally:
            if run.plan:
                run.extras["solution"] = values_of(run.plan).astype(encoding.dtype)
                run.extras["violation"] = 0.0

    def new_state(self, encoding: Encoding) -> State:
        state = new_state(encoding.size, [], 0)
        state.dials["method"] = self.CODE
        return state

    def steer(self, island: Searcher, encoding: Encoding, outlook: Outlook) -> None:
        raise NotImplementedError

    def admit(self, island: Searcher) -> None:
        pass

    def members(self, island: Searcher) -> list[Member]:
        return [island.best]


@dataclass(frozen=True)
class Mutating(OnIslands):
    mutations: Any  # null, a name or a list of names
    feasible_share: float | None

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("method.feasible_share", self.feasible_share, 1e-4, 1)

    def new_state(self, encoding: Encoding) -> State:
        known, names = MUTATIONS[encoding.kind], self.mutations
        names = list(known) if names is None else names if isinstance(names, list) else [names]
        if not names:
            raise InputError(f"method.mutations: give at least one of {', '.join(known)}.")
        for name in names:
            require_choice("method.mutations", str(name), known)
        memory = min(int(encoding.size * PAIRS_PER_GENE[encoding.kind]) + 8, MOST_REMEMBERED)
        state = new_state(encoding.size, [known[name] for name in names], memory)
        dials = state.dials[0]
        dials["method"], dials["wanted"] = self.CODE, 1
        return state

    def steer(self, island: Searcher, encoding: Encoding, outlook: Outlook) -> None:
        dials = island.dials
        dials["decades"] = 2 + 8 * outlook.share**2
        dials["pressure_gain"] = min(max(WEIGHT_SWINGS / outlook.evaluations, LEAST_GAIN), 0.02)
        # A long search can afford to be feasible seldom, which lowers the walls of tight limits.
        affordable = MOST_FEASIBLE / math.sqrt(1 + outlook.evaluations / breadth(encoding))
        dials["feasible_share"] = self.feasible_share or max(affordable, LEAST_FEASIBLE)


def breadth(encoding: Encoding) -> float:
    """About how many neighbours of a solution are worth trying."""
    size = encoding.size
    if isinstance(encoding, Permutation):
        return size * min(size / 2 + 1, 50)
    choices = 20 if isinstance(encoding, Real) else np.minimum(encoding.high - encoding.low, 10)
    return size * (4 + float(np.mean(choices)))


def move_to(island: Searcher, member: Member, row: int) -> None:
    island.state.genes[row], island.state.scores[row] = member.genes, member[1:]


def _sum_up(islands: list[Searcher], encoding: Encoding, run: Run) -> None:
    """With no feasible solution, the run gets the one with the least violation."""
    counts = [int(island.dials["evaluations"]) - island.inherited for island in islands]
    bests = [island.best for island in islands]
    run.extras["evaluations"] = sum(counts)
    run.logs["islands"] = pa.table(
        {
            "island": range(len(islands)),
            "evaluations": counts,
            "cost": [as_figure(best.cost) for best in bests],
            "violation": [as_figure(best.violation) for best in bests],
        }
    )
    if as_figure((best := min(bests, key=merit)).violation) < np.inf:
        run.extras |= {"solution": best.genes.view(encoding.dtype), "violation": best.violation}
