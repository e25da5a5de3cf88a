"""What the loop works on.

Genes are 64-bit words whatever their type, so that one compiled loop serves every encoding.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import blank_records, inlined
from distopt.core.types import Floats, Ints
from distopt.problems.custom.methods.steps.machine import copy

PERMUTATION, WHOLE, REAL = range(3)
ANNEAL, ILS, GA, DE, CMA = range(5)
GO_ON, PAUSE, FAILED = range(3)  # what pricing says to the loop
NONE = -1
UNPRICED = 1e150  # stands for an infinite cost or violation, which could not be subtracted
HISTORY = 6  # the generations whose steps differential evolution remembers
VECTOR = 16  # rows of a multiple of this length are added up with no slow remainder
Dials = Any  # one record, as `new_state` makes it


class Work(NamedTuple):
    """Built for each epoch. `address` is of a C function that fills in the trials' scores."""

    kind: int
    low: Ints
    high: Ints
    trials: Ints
    scores: Floats  # cost and violation
    origins: NDArray[Any]  # how each trial was made
    marks: Ints  # scratch, one for each gene
    address: int
    needs_gil: bool


class Cloud(NamedTuple):
    """Of CMA-ES. A sample is the mean plus its step, a random mixture of the axes."""

    mean: Floats
    path: Floats
    drift: Floats
    shape: Floats
    axes: Floats
    steps: Floats
    scores: Floats
    ranks: Ints
    in_order: Ints
    weights: Floats
    pulls: Floats
    scratch: Floats


class State(NamedTuple):
    """A chain is a population of one. Iterated local search keeps its home in a second row."""

    dials: NDArray[Any]
    moves: NDArray[Any]
    memory: Ints  # pairs that recent moves gave up, the latest first
    best: Ints
    genes: Ints
    scores: Floats
    archive: Ints
    history: Floats
    cloud: Cloud


def new_cloud(size: int, brood: int) -> Cloud:
    rows, width = brood + 1, -(-size // VECTOR) * VECTOR
    return Cloud(
        mean=np.zeros(size),
        path=np.zeros(size),
        drift=np.zeros(size),
        shape=np.zeros((size, width)),
        axes=np.zeros((size, width)),
        steps=np.zeros((rows, width)),
        scores=np.zeros((rows, 2)),
        ranks=np.arange(rows),
        in_order=np.arange(size),
        weights=np.zeros(rows),
        pulls=np.zeros(rows),
        scratch=np.zeros(width),
    )


def new_origins(batch: int) -> NDArray[Any]:
    return blank_records(batch, parent=np.int64, move=np.int64, scale=np.float64, rate=np.float64)


def new_state(size: int, moves: list[int], memory: int) -> State:
    whole = (
        "method evaluations has_start count wanted remembered sampled failures patience kick "
        "has_home crossover tournament turn archived generation brood least_brood "
        "most_brood settled"
    )
    real = (
        "best_cost best_violation cost_spread violation_spread pressure pressure_gain "
        "feasible_share weight temperature acceptance temperature_gain decades crossover_rate "
        "mutation_rate scale_sum scale_squares rate_sum rate_squares tolerance spread record_cost "
        "record_violation most_width narrowing"
    )
    kinds = dict.fromkeys(whole.split(), np.int64) | dict.fromkeys(real.split(), np.float64)
    dials = blank_records(1, random=np.uint64, **kinds)
    dials["best_cost"] = dials["best_violation"] = np.inf
    dials["pressure"] = dials["weight"] = 1.0
    records = blank_records(
        len(moves), kind=np.int64, chance=np.float64, tried=np.float64, gained=np.float64
    )
    records["kind"], records["chance"] = moves, 1 / max(len(moves), 1)
    genes, scores = np.zeros((2, size), np.int64), np.zeros((2, 2))
    history = np.tile([0.5, 0.8], (HISTORY, 1))
    memories = np.zeros((memory, 2), np.int64)
    best, cloud = genes[0].copy(), new_cloud(0, 0)
    return State(dials, records, memories, best, genes, scores, genes[:0], history, cloud)


@inlined
def keep(work: Work, row: int, state: State, member: int) -> None:
    """A trial becomes this member."""
    copy(work.trials[row], state.genes[member])
    state.scores[member, 0], state.scores[member, 1] = work.scores[row, 0], work.scores[row, 1]
