"""Trials handed to free workers, and stored as they end."""

import logging
import pickle
import queue
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, nullcontext, suppress
from dataclasses import dataclass
from typing import Self

from distopt.core.errors import InputError, require_range
from distopt.reports.progress import show_count
from distopt.runs.search import on_signals
from distopt.runs.setup import MOST_WORKERS
from distopt.runtime.cluster import Cluster
from distopt.runtime.pool import OvertimeError, Pool, UnitError
from distopt.studies.record import Order, Record, warm_up
from distopt.studies.store import Store
from distopt.studies.trials import RUN_WORKERS, Trial

log = logging.getLogger(__name__)
POLL_SECONDS = 0.1
PATIENCE, GRACE_SECONDS = 2.0, 120.0  # the default time-out is this many time limits, and then some
WRITERS, MOST_UNWRITTEN = 4, 64


@dataclass(frozen=True)
class Means:
    """Where the runs of a study run."""

    cluster: Cluster
    workers: int | None
    timeout: float | None
    retry_failed: bool

    def __post_init__(self) -> None:
        require_range("workers", self.workers, 1, MOST_WORKERS)
        require_range("timeout", self.timeout, 0.01)

    @property
    def width(self) -> int:
        return self.workers or self.cluster.default_workers

    def timeout_of(self, trial: Trial) -> float | None:
        limit = trial.recipe.setup.budget.time_limit
        return self.timeout or (None if limit is None else PATIENCE * limit + GRACE_SECONDS)

    def missing(self, trials: Iterable[Trial], store: Store) -> list[Trial]:
        """Each run once, the longest first, so that no worker is left alone with one at the end."""
        found = {}
        for trial in trials:
            if (workers := trial.recipe.setup.workers) > self.width:
                raise InputError(f"{RUN_WORKERS}: {workers} is more than all {self.width} workers.")
            if not store.has(run := trial.id) or (
                self.retry_failed and store.summary(run)["error"]
            ):
                found[run] = trial
        return sorted(
            found.values(), key=lambda trial: -(trial.recipe.setup.budget.time_limit or 0)
        )


class Runner:
    """Its workers start with the first trial that is not in the store, and stay until it closes."""

    def __init__(self, store: Store, means: Means, progress: bool) -> None:
        self.store, self.means, self._progress = store, means, progress
        self.interrupted, self.runs, self.busy_seconds = False, 0, 0.0
        self._started, self._compiled = time.monotonic(), set[tuple[str, str]]()
        self._pool = Pool(None, means.cluster, means.width, warm_up)
        self._writers, self._stack = ThreadPoolExecutor(WRITERS), ExitStack()

    def __enter__(self) -> Self:
        for context in (on_signals(self._interrupt), self._writers, self._pool):
            self._stack.enter_context(context)
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def busy(self) -> float:
        """The share of the workers' time that has gone to runs."""
        return self.busy_seconds / (self.means.width * (time.monotonic() - self._started))

    def run(self, trials: Iterable[Trial]) -> bool:
        """Whether all are in the store now."""
        if waiting := deque(self.means.missing(trials, self.store)):
            self._pool.start()
            self._compile(waiting)
            with show_count(len(waiting)) if self._progress else nullcontext(lambda: None) as count:
                self._dispatch(waiting, count)
        return not self.interrupted

    def _dispatch(self, waiting: deque[Trial], count: Callable[[], None]) -> None:
        ended: queue.SimpleQueue[Future[Record]] = queue.SimpleQueue()
        running: dict[Future[Record], tuple[Trial, Order]] = {}
        writing: deque[Future[None]] = deque()
        # While every run takes one worker, the next ones can wait in the pool's queue.
        is_even = all(trial.recipe.setup.workers == 1 for trial in waiting)
        free = self.means.width * (2 if is_even else 1)
        while (waiting or running) and not (self.interrupted and ended.empty()):
            while waiting and waiting[0].recipe.setup.workers <= free and not self.interrupted:
                order = Order.of(trial := waiting.popleft())
                future = self._pool.submit(
                    f"The run of {trial}", order, self.means.timeout_of(trial)
                )
                running[future], free = (trial, order), free - order.setup.workers
                future.add_done_callback(ended.put)
            with suppress(queue.Empty):
                trial, order = running.pop(future := ended.get(timeout=POLL_SECONDS))
                free += order.setup.workers
                files = self._record(trial, order, future).files
                writing.append(self._writers.submit(self.store.put_run, trial.id, files))
                count()
            while writing and (writing[0].done() or len(writing) > MOST_UNWRITTEN):
                writing.popleft().result()
        for write in writing:
            write.result()

    def _record(self, trial: Trial, order: Order, future: "Future[Record]") -> Record:
        try:
            record = future.result()
        except UnitError as error:
            record = order.failed(
                str(error), "timeout" if isinstance(error, OvertimeError) else "error"
            )
        if record.error:
            log.warning("%s: %s", trial, record.error.strip().splitlines()[-1])
        self.runs, self.busy_seconds = self.runs + 1, self.busy_seconds + record.busy_seconds
        return record

    def _compile(self, trials: Iterable[Trial]) -> None:
        """Here, so that it does not count against a run's time-out."""
        for trial in trials:
            setup = trial.recipe.setup
            if (key := (trial.case.problem.name, setup.method_name)) not in self._compiled:
                self._compiled.add(key)
                with suppress(Exception):  # the run will meet it again, and record it
                    setup.prepare(pickle.loads(trial.case.pickled())._data)

    def _interrupt(self) -> None:
        self.interrupted = True
