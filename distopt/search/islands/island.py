"""What the scheme asks of an island."""

import math
import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, Protocol

from numpy.random import Generator

from distopt.core.types import Tables
from distopt.runtime.bench import Bench


class Member(Protocol):
    """Members rank by violation, and then by cost."""

    @property
    def cost(self) -> float: ...

    @property
    def violation(self) -> float: ...


def merit(member: Member) -> tuple[float, float]:
    return member.violation, member.cost


@dataclass(frozen=True)
class Quota:
    """The work of one epoch, and its place in the whole run.

    `share` is the part of the run's budget that is spent. It grows by `share_per_iteration` in a
    run that counts iterations, and by `share_per_second` in one that follows the clock.
    """

    iterations: int
    seconds: float = math.inf
    share: float = 0.0
    share_per_iteration: float = 0.0
    share_per_second: float = 0.0
    seconds_left: float = math.inf  # of the whole run
    incumbent: float = math.inf
    least_seconds: float = 0.0  # for which it goes on, even beyond its iterations


class Epoch:
    """Iterating yields once for each iteration of the quota, and gives the share spent by then."""

    def __init__(self, quota: Quota, bench: Bench[Any]) -> None:
        self.quota, self.iterations = quota, 0
        self._cancelled, self._started = bench.cancelled, time.monotonic()

    def __iter__(self) -> Iterator[float]:
        quota = self.quota
        while not self.must_end():
            if self.iterations >= quota.iterations and self._seconds() >= quota.least_seconds:
                return
            by_count = quota.share_per_iteration * self.iterations
            yield min(quota.share + by_count + quota.share_per_second * self._seconds(), 1.0)
            self.iterations += 1
            if self._seconds() >= quota.seconds:
                return

    @property
    def seconds_left(self) -> float:
        return 0.0 if self._cancelled() else self.quota.seconds_left - self._seconds()

    def must_end(self) -> bool:
        """Whether even an iteration under way is to be cut short."""
        return self.seconds_left <= 0

    def _seconds(self) -> float:
        return time.monotonic() - self._started


@dataclass(frozen=True)
class Findings:
    """What an epoch has to tell. A companion that is `finished` gets no more epochs.

    Giving the plan's `cost` spares the driver the check of a plan that has been overtaken.
    """

    plan: Tables | None = None
    bound: float = -math.inf
    infeasible: str | None = None
    finished: bool = False
    cost: float = -math.inf


class Companion(Protocol):
    """Picklable state that takes turns with the islands and has no members: a bound, say."""

    def evolve(self, bench: Bench[Any], epoch: Epoch) -> Findings: ...


class Island(Companion, Protocol):
    """It holds its own parameters. Migration replaces items of `members`.

    A worker that joins gets a copy of an island, with another `rng`. If the island has a method
    `on_copy()`, that is then called.
    """

    members: list[Any]
    rng: Generator
