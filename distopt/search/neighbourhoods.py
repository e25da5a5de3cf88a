"""Large neighbourhoods: workers free different parts of one incumbent, and solve those again.

An operator is drawn by what it has gained lately. Its parts grow while they are searched to the
end, and shrink when they are not.
"""

from collections.abc import Callable, Mapping
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, Generic, Protocol, TypeVar

import numpy as np
import pyarrow as pa
from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.core.slots import Slot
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
    """A feasible solution in your own form, and the way to its plan."""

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

    size: float = 0.1
    seconds: float = 5.0
    nodes: int = 20

    def __post_init__(self) -> None:
        require_range("method.parts.size", self.size, 0.001, 1)
        require_range("method.parts.seconds", self.seconds, 0.01)
        require_range("method.parts.nodes", self.nodes, 1)


@dataclass(frozen=True)
class Task:
    operator: str
    base: Any  # the incumbent that it starts from
    size: float = 0.0
    rng: Generator | None = None
    other: Any = None  # the second candidate of a join


@dataclass
class Ledger:
    """All that a checkpoint holds of the scheme."""

    incumbent: Any
    sizes: dict[str, float]
    rng: Generator | None = None
    records: dict[str, float] = field(default_factory=dict)
    overtaken: list[Any] = field(default_factory=list)
    under_way: list[Task] = field(default_factory=list)
    rows: list[tuple[Any, ...]] = field(default_factory=list)


class Neighbourhoods(Generic[AnyCandidate]):
    """Improves one incumbent on all workers. Operators that have gained lately get more turns."""

    def __init__(
        self,
        incumbent: AnyCandidate,
        operators: Mapping[str, Operator[AnyCandidate]],
        parts: Parts,
        join: Join[AnyCandidate] | None = None,
    ) -> None:
        self._operators, self._parts, self._join = operators, parts, join
        self._ledger = Ledger(incumbent, dict.fromkeys(operators, parts.size))

    @property
    def incumbent(self) -> AnyCandidate:
        return self._ledger.incumbent

    def search(self, run: Run, pool: Pool[Any], until: Callable[[], bool] = lambda: False) -> None:
        """An iteration is one part. Under `iterations`, results are taken in the order of issue."""
        slot: Slot[Ledger] = run.slots.take("neighbourhoods")
        ledger = self._ledger = slot.kept or self._ledger
        by_clock, ledger.rng = run.budget.iterations is None, ledger.rng or run.generator(STREAM)
        running = {self._submit(task, run, pool): task for task in ledger.under_way}
        while by_clock or not run.should_stop():
            width = pool.workers if by_clock else PARTS_UNDER_ITERATIONS
            while len(running) < width and not (run.should_stop() or until()):
                task = self._next(ledger.rng)
                running[self._submit(task, run, pool)] = task
            if (slot.is_due or not running) and not run.should_stop():
                slot.keep(replace(ledger, under_way=list(running.values())))
            if not (done := first_done(list(running)[: None if by_clock else 1], run)):
                break
            for future in done:
                if self._learn(running.pop(future), future.result(), run.seconds):
                    run.offer(self.incumbent.tables(pool.instance), self.incumbent.cost)
                run.iterations += 1
        ledger.under_way = []
        rows = [dict(zip(LOG.names, row, strict=True)) for row in ledger.rows]
        run.logs["neighbourhoods"] = pa.Table.from_pylist(rows, schema=LOG)

    def _next(self, rng: Generator) -> Task:
        ledger = self._ledger
        if self._join and ledger.overtaken:
            return Task(JOIN, ledger.incumbent, other=ledger.overtaken.pop())
        if names := [name for name in self._operators if name not in ledger.records]:
            ledger.records[name := names[0]] = 0.0
        else:
            records = np.array(list(ledger.records.values())) + 1e-300
            chances = LEAST_CHANCE / len(records) + (1 - LEAST_CHANCE) * records / records.sum()
            name = list(ledger.records)[rng.choice(len(records), p=chances)]
        return Task(name, ledger.incumbent, ledger.sizes[name], rng.spawn(1)[0])

    def _submit(self, task: Task, run: Run, pool: Pool[Any]) -> "Future[Attempt[AnyCandidate]]":
        limits = Limits(run.seconds_left, self._parts.nodes)
        if run.budget.iterations is None:
            limits = Limits(min(run.seconds_left, self._parts.seconds), None)
        if task.rng:
            unit = partial(self._operators[task.operator], task.base, task.size, task.rng, limits)
        else:
            assert self._join
            unit = partial(self._join, task.base, task.other, limits)
        return pool.submit(f"a neighbourhood of {task.operator}", unit)

    def _learn(self, task: Task, attempt: Attempt[AnyCandidate], seconds: float) -> bool:
        """Whether there is a new incumbent."""
        ledger, found, before = self._ledger, attempt.found, self.incumbent
        gain = 0.0 if found is None else task.base.cost - found.cost
        gain *= gain > 1e-7 * abs(task.base.cost)
        if (name := task.operator) != JOIN:
            ledger.records[name] = MEMORY * ledger.records[name] + (1 - MEMORY) * gain
            ledger.sizes[name] = min(task.size * RESIZING ** (1 if attempt.complete else -1), 1.0)
        ledger.rows.append((seconds, name, task.size, gain, attempt.complete))
        if found is None or not gain:
            return False
        ledger.incumbent, other = (found, before) if found.cost < before.cost else (before, found)
        if before.cost < task.base.cost and name != JOIN:
            ledger.overtaken = [other]
        return ledger.incumbent is found
