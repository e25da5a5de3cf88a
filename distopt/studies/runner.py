"""Trials handed to free workers, and stored as they end."""

import logging
import math
import queue
import time
from collections import deque
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, nullcontext
from dataclasses import dataclass
from typing import Any, Self

from distopt.core.errors import InputError, require_range
from distopt.reports.progress import show_count
from distopt.runs.search import on_signals
from distopt.runtime.cluster import ALL, MOST_WORKERS, Cluster
from distopt.runtime.pool import ClusterError, OvertimeError, Pool, UnitError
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
            if self.width != ALL and (workers := trial.recipe.setup.workers) > self.width:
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
        self._pool: Pool[list[Order]] | None = None
        self._cores_each = 1
        self._writers, self._stack = ThreadPoolExecutor(WRITERS), ExitStack()

    def __enter__(self) -> Self:
        self._stack.enter_context(self._writers)
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    @property
    def busy(self) -> float:
        """The share of the workers' time that has gone to runs."""
        if self._pool and self.means.cluster.is_remote:
            return self._pool.busy or 0.0
        return self.busy_seconds / (self.means.width * (time.monotonic() - self._started))

    def run(self, trials: Iterable[Trial]) -> bool:
        """Whether all are in the store now. A failing cluster costs no finished run."""
        if waiting := deque(self.means.missing(trials, self.store)):
            samples = self._new_samples(waiting)
            if self._pool is None:
                self._pool = self._connected_pool(waiting, samples)
                self._stack.enter_context(on_signals(self._interrupt))
            if not self.means.cluster.is_remote:
                warm_up(samples)
            with show_count(len(waiting)) if self._progress else nullcontext(lambda: None) as count:
                self._dispatch(waiting, self._pool, count)
        return not self.interrupted

    def _connected_pool(self, trials: Iterable[Trial], samples: list[Order]) -> Pool[list[Order]]:
        """On a remote cluster a run's cores must be on one node, so each actor holds that many."""
        cluster = self.means.cluster
        if cluster.is_remote:
            self._cores_each = max(trial.recipe.setup.workers for trial in trials)
        actors, own = self.means.width // self._cores_each, samples * cluster.is_remote
        pool = self._stack.enter_context(Pool(own, cluster, actors, warm_up, self._cores_each))
        pool.start()
        pool.connect(meanwhile=lambda: None)
        return pool

    def _dispatch(self, waiting: deque[Trial], pool: Pool[Any], count: Callable[[], None]) -> None:
        ended: queue.Queue[Future[Record]] = queue.Queue()
        running: dict[Future[Record], tuple[Trial, Order]] = {}
        writing: deque[Future[None]] = deque()
        # While every run takes one worker, the next ones can wait in the pool's queue.
        depth = 2 if all(self._workers_of(trial) == 1 for trial in waiting) else 1
        taken, failure = 0, None
        while (waiting or running) and not (self.interrupted and ended.empty()):
            while waiting and taken + self._workers_of(waiting[0]) <= depth * pool.workers:
                order = Order.of(trial := waiting.popleft())
                future = pool.submit(f"The run of {trial}", order, self.means.timeout_of(trial))
                running[future], taken = (trial, order), taken + self._workers_of(trial)
                future.add_done_callback(ended.put)
            try:
                trial, order = running.pop(future := ended.get(timeout=POLL_SECONDS))
                taken -= self._workers_of(trial)
                files = self._record(trial, order, future).files
                writing.append(self._writers.submit(self.store.put_run, trial.id, files))
                count()
            except queue.Empty:
                pass
            except ClusterError as error:
                failure = ClusterError(f"{error} The same command goes on from the finished runs.")
            if failure or self.interrupted:
                waiting.clear()
            while writing and (writing[0].done() or len(writing) > MOST_UNWRITTEN):
                writing.popleft().result()
        for write in writing:
            write.result()
        if failure:
            raise failure

    def _workers_of(self, trial: Trial) -> int:
        return math.ceil(trial.recipe.setup.workers / self._cores_each)

    def _record(self, trial: Trial, order: Order, future: "Future[Record]") -> Record:
        try:
            record = future.result().with_source_lines()
        except UnitError as error:
            record = order.failed(
                str(error), "timeout" if isinstance(error, OvertimeError) else "error"
            )
        if record.error:
            log.warning("%s: %s", trial, record.error.strip().splitlines()[-1])
        self.runs, self.busy_seconds = self.runs + 1, self.busy_seconds + record.busy_seconds
        return record

    def _new_samples(self, trials: Iterable[Trial]) -> list[Order]:
        """One run of each method that has not been compiled."""
        by_method = {(t.case.problem.name, t.recipe.setup.method_name): t for t in trials}
        new = [Order.of(trial) for key, trial in by_method.items() if key not in self._compiled]
        self._compiled.update(by_method)
        return new

    def _interrupt(self) -> None:
        self.interrupted = True
