"""Large neighbourhoods: workers free different parts of one incumbent, and solve those again.

An operator is drawn by what it has gained lately. Its parts grow while they are searched to the
end, and shrink when they are not.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
import pyarrow as pa
from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.core.types import Tables
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import first_done
from distopt.search.effort import Limits

PARTS_UNDER_ITERATIONS = 4  # the workers may not decide it, or they would change the plan
STREAM = 1 << 29
MEMORY = 0.6  # the weight of an operator's record against its latest gain
LEAST_CHANCE = 0.3  # shared by all operators, whatever their record
RESIZING = 1.3
JOIN = "join"
LOG = pa.schema(
    {"seconds": pa.float64(), "operator": pa.string(), "size": pa.float64()}
    | {"gain": pa.float64(), "complete": pa.bool_()}
)


class Candidate(Protocol):
    @property
    def cost(self) -> float: ...

    def tables(self, instance: Any) -> Tables: ...


AnyCandidate = TypeVar("AnyCandidate", bound=Candidate)


@dataclass(frozen=True)
class Attempt(Generic[AnyCandidate]):
    """The best that was found, if anything, and whether the part was searched to the end."""

    found: AnyCandidate | None
    complete: bool


class Operator(Protocol[AnyCandidate]):
    """Frees about the share `size` of the incumbent, and solves that part."""

    def __call__(
        self,
        incumbent: AnyCandidate,
        size: float,
        rng: Generator,
        limits: Limits,
        bench: Bench[Any],
        /,
    ) -> Attempt[AnyCandidate]: ...


class Join(Protocol[AnyCandidate]):
    """Looks for the best of two candidates that have improved different parts."""

    def __call__(
        self,
        incumbent: AnyCandidate,
        other: AnyCandidate,
        limits: Limits,
        bench: Bench[Any],
        /,
    ) -> Attempt[AnyCandidate]: ...


@dataclass(frozen=True)
class Parts:
    """The settings under `method.parts`."""

    size: float
    seconds: float
    nodes: int

    def __post_init__(self) -> None:
        require_range("method.parts.size", self.size, 0.001, 1)
        require_range("method.parts.seconds", self.seconds, 0.01)
        require_range("method.parts.nodes", self.nodes, 1)


@dataclass(frozen=True)
class _Task:
    operator: str
    size: float
    base: float  # the cost of the incumbent that it started from


class Neighbourhoods(Generic[AnyCandidate]):
    def __init__(
        self,
        incumbent: AnyCandidate,
        operators: Mapping[str, Operator[AnyCandidate]],
        parts: Parts,
        join: Join[AnyCandidate] | None = None,
    ) -> None:
        self.incumbent = incumbent
        self._operators, self._parts, self._join = operators, parts, join
        self._sizes = dict.fromkeys(operators, parts.size)
        self._records: dict[str, float] = {}
        self._overtaken: list[AnyCandidate] = []
        self._rows: list[dict[str, Any]] = []

    def search(self, run: Run, pool: Pool[Any], until: Callable[[], bool] = lambda: False) -> None:
        """An iteration is one part. Under `iterations`, results are taken in the order of issue."""
        by_clock, rng = run.budget.iterations is None, run.generator(STREAM)
        running: dict[Future[Attempt[AnyCandidate]], _Task] = {}
        width = pool.workers if by_clock else PARTS_UNDER_ITERATIONS
        while by_clock or not run.should_stop():
            while len(running) < width and not (run.should_stop() or until()):
                limits = Limits(run.seconds_left, self._parts.nodes)
                if by_clock:
                    limits = Limits(min(run.seconds_left, self._parts.seconds), None)
                task, unit = self._next(rng, limits)
                running[pool.submit(f"a neighbourhood of {task.operator}", unit)] = task
            if not (done := first_done(list(running)[: None if by_clock else 1], run)):
                break
            for future in done:
                if self._learn(running.pop(future), future.result(), run.seconds):
                    run.offer(self.incumbent.tables(pool.instance))
                run.iterations += 1
        run.logs["neighbourhoods"] = pa.Table.from_pylist(self._rows, schema=LOG)

    def _next(
        self, rng: Generator, limits: Limits
    ) -> tuple[_Task, Callable[[Bench[Any]], Attempt[AnyCandidate]]]:
        if self._join and self._overtaken:
            unit = partial(self._join, self.incumbent, self._overtaken.pop(), limits)
            return _Task(JOIN, 0.0, self.incumbent.cost), unit
        names = [name for name in self._operators if name not in self._records]
        if names:
            self._records[name := names[0]] = 0.0
        else:
            records = np.array(list(self._records.values())) + 1e-300
            chances = LEAST_CHANCE / len(records) + (1 - LEAST_CHANCE) * records / records.sum()
            name = list(self._records)[rng.choice(len(records), p=chances)]
        size = self._sizes[name]
        unit = partial(self._operators[name], self.incumbent, size, rng.spawn(1)[0], limits)
        return _Task(name, size, self.incumbent.cost), unit

    def _learn(self, task: _Task, attempt: Attempt[AnyCandidate], seconds: float) -> bool:
        """Whether there is a new incumbent."""
        found, before = attempt.found, self.incumbent
        gain = 0.0 if found is None else task.base - found.cost
        gain *= gain > 1e-7 * abs(task.base)
        if (name := task.operator) != JOIN:
            self._records[name] = MEMORY * self._records[name] + (1 - MEMORY) * gain
            self._sizes[name] = min(task.size * RESIZING ** (1 if attempt.complete else -1), 1.0)
        row = seconds, name, task.size, gain, attempt.complete
        self._rows.append(dict(zip(LOG.names, row, strict=True)))
        if found is None or not gain:
            return False
        self.incumbent, other = (found, before) if found.cost < before.cost else (before, found)
        if before.cost < task.base and name != JOIN:
            self._overtaken = [other]
        return self.incumbent is found
