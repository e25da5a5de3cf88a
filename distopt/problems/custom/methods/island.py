"""An island that runs the compiled loop in short turns, between which its method sets the dials."""

import math
import time
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

from distopt.core.types import Ints
from distopt.problems.custom.encodings import Encoding
from distopt.problems.custom.instance import Task
from distopt.problems.custom.methods.calling import Caller
from distopt.problems.custom.methods.steps.loop import search
from distopt.problems.custom.methods.steps.state import (
    FAILED,
    PERMUTATION,
    REAL,
    UNPRICED,
    WHOLE,
    State,
    Work,
    new_origins,
)
from distopt.problems.custom.plan import as_plan
from distopt.runtime.bench import Bench
from distopt.search.islands.island import Epoch, Findings, merit

ITERATION_SECONDS = 0.1  # by the clock, since an evaluation may take a nanosecond or an hour
TURNS = 200  # in a run, at least
LONGEST_TURN = 0.02  # seconds
KINDS = {"permutation": PERMUTATION, "integer": WHOLE, "binary": WHOLE, "real": REAL}


class Member(NamedTuple):
    genes: Ints  # as words
    cost: float
    violation: float


class Outlook(NamedTuple):
    """The share of the run that is spent, and the evaluations that an island will get in all."""

    share: float
    evaluations: float
    batch: int = 1


class Steering(Protocol):
    """A method's parameters."""

    @property
    def evaluations(self) -> int: ...

    @property
    def batch(self) -> int: ...

    def new_state(self, encoding: Encoding) -> State: ...

    def steer(self, island: "Searcher", encoding: Encoding, outlook: Outlook) -> None: ...

    def admit(self, island: "Searcher") -> None:
        """Before an epoch, when migrants may be among the members."""

    def members(self, island: "Searcher") -> list[Member]:
        """After an epoch."""


@dataclass
class Searcher:
    steering: Steering
    rng: Generator
    state: State
    members: list[Member] = field(default_factory=list)
    notes: dict[str, float] = field(default_factory=dict)  # the steering's own
    iterations: int = 0
    inherited: int = 0  # evaluations, from the island that this one is a copy of
    rate: float = 0.0  # evaluations a second

    @property
    def dials(self) -> Any:
        return self.state.dials[0]

    @property
    def best(self) -> Member:
        """The best that this island has evaluated, or has been sent."""
        cost, violation = float(self.dials["best_cost"]), float(self.dials["best_violation"])
        return min([Member(self.state.best.copy(), cost, violation), *self.members], key=merit)

    def on_copy(self) -> None:
        self.inherited = int(self.dials["evaluations"])

    def evolve(self, bench: Bench[Task], epoch: Epoch) -> Findings:
        encoding, cost = bench.instance.encoding, bench.instance.cost
        batch = self.steering.batch if cost.batched else 1
        caller = Caller(cost, encoding.dtype, encoding.size, batch)
        turns = _Turns(self, encoding, caller, epoch)
        self.dials["random"] = self.rng.integers(2**64, dtype=np.uint64)
        self.steering.admit(self)
        for share in epoch:
            if epoch.quota.share_per_iteration:
                turns.by_count()
            else:
                turns.by_clock(share)
        self.members = self.steering.members(self) if self.dials["evaluations"] else []
        best = self.best
        if best.violation > 0 or best.cost >= epoch.quota.incumbent:
            return Findings()
        return Findings(as_plan(best.genes.view(encoding.dtype), best.cost), cost=best.cost)


class _Turns:
    def __init__(self, island: Searcher, encoding: Encoding, caller: Caller, epoch: Epoch) -> None:
        self.island, self.encoding, self.caller, self.epoch = island, encoding, caller, epoch
        self.work, self.batch = work_for(encoding, caller), len(caller.trials)

    def by_count(self) -> None:
        """The dials change at fixed evaluations, however often the clock pauses the loop."""
        island, each = self.island, self.island.steering.evaluations
        total = each * round(1 / self.epoch.quota.share_per_iteration)
        island.iterations += 1
        while (done := self._done()) < (due := island.iterations * each):
            island.steering.steer(island, self.encoding, Outlook(done / total, total, self.batch))
            until = min(done + math.ceil(total / TURNS), due)
            while self._done() < until:
                if self.epoch.must_end():
                    return
                self._run(until, LONGEST_TURN)

    def by_clock(self, share: float) -> None:
        island, started = self.island, time.monotonic()
        total = 1 / self.epoch.quota.share_per_second
        turn = min(max(total / TURNS, 0.001), LONGEST_TURN)
        while (spent := time.monotonic() - started) < ITERATION_SECONDS:
            if self.epoch.must_end():
                return
            now, expected = min(share + spent / total, 1.0), max(island.rate * total, 1.0)
            island.steering.steer(island, self.encoding, Outlook(now, expected, self.batch))
            self._run(2**62, turn)

    def _run(self, until: int, seconds: float) -> None:
        """Compiled code reads no clock, so it gets as many evaluations as fit at its last rate."""
        island, before, started = self.island, self._done(), time.monotonic()
        self.caller.deadline = started + seconds
        until = min(until, before + min(int(island.rate * seconds), before) + 1)
        if search(self.work, island.state, until) == FAILED:
            self.caller.raise_failure()
        rate = (self._done() - before) / (time.monotonic() - started + 1e-7)
        island.rate += (rate - island.rate) * (0.1 if before > 1000 else 1.0)

    def _done(self) -> int:
        return int(self.island.dials["evaluations"])


def work_for(encoding: Encoding, caller: Caller) -> Work:
    low, high, trials = (a.view(np.int64) for a in (encoding.low, encoding.high, caller.trials))
    return Work(
        KINDS[encoding.kind],
        low,
        high,
        trials,
        caller.scores,
        new_origins(len(trials)),
        np.zeros(encoding.size, np.int64),
        caller.address,
        not caller.cost.is_compiled,
    )


def as_figure(score: float) -> float:
    return math.inf if score >= UNPRICED else score


def words(solution: NDArray[Any], encoding: Encoding) -> Ints:
    return solution.astype(encoding.dtype).view(np.int64)
