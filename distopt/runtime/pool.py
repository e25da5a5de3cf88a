"""One queue of units of work, served in the driver or by Ray actors."""

import logging
import pickle
import queue
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any, Generic, Self

from distopt.core.errors import DistoptError
from distopt.runtime.bench import Bench, Instance, Value
from distopt.runtime.cluster import Cluster, usable_cores
from distopt.runtime.local import LocalRay, RayGoneError, WorkerLostError

log = logging.getLogger(__name__)
MOST_TRIES = 3
POLL_SECONDS = 0.02
CLOSING_SECONDS = 0.5


class UnitError(DistoptError):
    """A unit raised an exception, or ended every worker that tried it."""


class OvertimeError(UnitError):
    """A unit was given up at its time-out."""


@dataclass
class _Job:
    name: str
    unit: bytes
    timeout: float | None
    future: "Future[Any]" = field(default_factory=Future)
    tries: int = 0


class Pool(Generic[Instance]):
    """A unit is a picklable, pure function of a `Bench`, so it can run anywhere, and run again.

    Each worker has a thread here that feeds its actor. Until that actor is ready, the thread runs
    units itself. Ray starts with the first unit. `prepare` runs once in each actor.
    """

    def __init__(
        self,
        instance: Instance,
        cluster: Cluster,
        workers: int,
        prepare: Callable[[Instance], None],
    ) -> None:
        self.workers, self.cpu_seconds = workers, 0.0  # the latter of Ray, once it has stopped
        self.counts = Counter({"on_ray": 0, "in_driver": 0, "retried": 0})
        self.instance, self._cluster, self._prepare = instance, cluster, prepare
        self._jobs: queue.Queue[_Job] = queue.Queue()
        self._closed = threading.Event()
        self._ray_failed = threading.Lock()
        self._threads: list[threading.Thread] = []
        self._ray: LocalRay | None = None

    def submit(
        self, name: str, unit: Callable[[Bench[Instance]], Value], timeout: float | None = None
    ) -> "Future[Value]":
        """At the time-out the unit's actor is killed. In the driver, its thread is left behind."""
        self.start()
        job = _Job(name, pickle.dumps(unit), timeout)
        self._jobs.put(job)
        return job.future

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closed.set()
        if self._ray:
            self.cpu_seconds = self._ray.stop()
        deadline = time.monotonic() + CLOSING_SECONDS
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def start(self) -> None:
        if self._threads:
            return
        if self._cluster.name == "local":
            self._ray = LocalRay(self.workers, pickle.dumps((self.instance, self._prepare)))
        for worker in range(self.workers):
            self._threads.append(threading.Thread(target=self._serve, args=[worker], daemon=True))
            self._threads[-1].start()

    def _serve(self, worker: int) -> None:
        bench = Bench(self.instance, self._closed.is_set)
        link = self._ray.links[worker] if self._ray else None
        stands_in = self._cluster.work_in_driver and worker < usable_cores()
        while not self._closed.is_set():
            job = None
            try:
                if link and not link.ready(0 if stands_in else POLL_SECONDS) and not stands_in:
                    continue
                job = self._jobs.get(timeout=POLL_SECONDS)
                if link and link.ready(0):
                    # From now on a unit that kills its process must not get at the driver.
                    stands_in = False
                    self._deliver(job, link.run(job.unit, job.timeout), "on_ray")
                else:
                    self._deliver(job, _run_here(bench, job), "in_driver")
            except queue.Empty:
                pass
            except TimeoutError:
                assert job
                message = f"{job.name} was stopped at its time-out of {job.timeout:g} s."
                job.future.set_exception(OvertimeError(message))
                bench = Bench(self.instance, self._closed.is_set)
            except (WorkerLostError, RayGoneError) as error:
                if isinstance(error, RayGoneError):
                    link = None
                    if not self._closed.is_set() and self._ray_failed.acquire(blocking=False):
                        log.warning("Ray has stopped, so the search goes on without it. %s", error)
                if job:
                    self._retry(job)

    def _deliver(self, job: _Job, reply: bytes, place: str) -> None:
        self.counts[place] += 1
        value, trace = pickle.loads(reply)
        if trace is None:
            job.future.set_result(value)
        else:
            job.future.set_exception(UnitError(f"{job.name} failed:\n{trace}"))

    def _retry(self, job: _Job) -> None:
        job.tries += 1
        if job.tries == MOST_TRIES:
            message = f"{job.name} lost its worker {MOST_TRIES} times. Is memory running out?"
            job.future.set_exception(UnitError(message))
        elif not self._closed.is_set():
            log.warning("A worker was lost, so %s runs again.", job.name)
            self.counts["retried"] += 1
            self._jobs.put(job)


def _run_here(bench: Bench[Any], job: _Job) -> bytes:
    if job.timeout is None:
        return bench.run(job.unit)
    reply: Future[bytes] = Future()
    threading.Thread(target=lambda: reply.set_result(bench.run(job.unit)), daemon=True).start()
    return reply.result(job.timeout)
