"""A limit on one stage of a search: in seconds by the clock, and else in steps."""

import math
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from distopt.core.run import Run
from distopt.solvers.highs import Solution, solve_mip
from distopt.solvers.model import Program


@dataclass(frozen=True)
class Limits:
    """For one solve on a worker. `nodes` is None by the clock."""

    seconds: float
    nodes: int | None


@dataclass(frozen=True)
class Effort:
    """`seconds_left` is the run's own, which cuts even a stage that counts steps."""

    by_clock: bool
    seconds_left: Callable[[], float]
    deadline: float = math.inf

    def part(self, share: float) -> "Effort":
        """This share of the time that is left."""
        return self.at_most(share * self.seconds)

    def at_most(self, seconds: float) -> "Effort":
        if not self.by_clock:
            return self
        return Effort(True, self.seconds_left, min(time.monotonic() + seconds, self.deadline))

    @property
    def seconds(self) -> float:
        return max(min(self.deadline - time.monotonic(), self.seconds_left()), 0.0)

    @property
    def spent(self) -> bool:
        return self.seconds <= 0

    def steps(self, count: int) -> Iterator[float]:
        """Yields the share that is done, `count` times or, by the clock, until the time is up."""
        total, step = self.seconds, 0
        while not self.spent and (self.by_clock or step < count):
            yield 1 - self.seconds / total if self.by_clock else step / count
            step += 1


def effort_of(run: Run) -> Effort:
    """For work in the driver."""
    return Effort(
        run.budget.iterations is None, lambda: 0 if run.should_stop() else run.seconds_left
    )


def solve_within(
    program: Program, effort: Effort, nodes: int, start: dict[int, float] | None = None
) -> Solution:
    """A MIP. `nodes` limits it where the clock may not."""
    limit = None if effort.by_clock else nodes
    return solve_mip(
        program, effort.seconds, limit, start=start, should_stop=lambda *_: effort.spent
    )
