"""Which unit goes to which worker. It has no thread, lock or clock of its own."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Any

LATE_FACTOR, LEAST_LATE_SECONDS = 3.0, 0.25
MOST_NAMES = 50_000


@dataclass(eq=False)
class Job:
    name: str
    unit: bytes
    timeout: float | None
    future: "Future[Any]" = field(default_factory=Future)
    losses: int = 0
    crashes: int = 0  # the losses that it may have caused
    copies: int = 0  # running now
    is_over: bool = False


@dataclass(eq=False)
class Worker:
    node: str
    start: Callable[[Job], None]
    kill: Callable[[], None]
    job: Job | None = None
    since: float = 0.0


class Scheduler:
    """First come, first served, and by the worker that has been idle longest."""

    def __init__(self) -> None:
        self._waiting: deque[Job] = deque()
        self._idle: dict[Worker, None] = {}
        self._working: dict[Worker, None] = {}
        self._retired: set[Worker] = set()
        self._usual_seconds: dict[str, float] = {}

    def add_job(self, job: Job, now: float) -> None:
        self._waiting.append(job)
        self._deal(now)

    def add_worker(self, worker: Worker, now: float) -> None:
        self._idle[worker] = None
        self._deal(now)

    def retire(self, worker: Worker) -> None:
        """It ends the unit that it has, and gets no other.

        Until then one idle worker is held back, since the retired threads still use a core.
        """
        self._idle.pop(worker, None)
        self._retired.add(worker)

    def finish(self, worker: Worker, now: float) -> Job | None:
        """Gives the job, unless another copy of it was first."""
        if worker not in self._working:
            return None
        if job := self._release(worker):
            job.is_over = True
            if len(self._usual_seconds) > MOST_NAMES:
                self._usual_seconds.clear()
            usual = self._usual_seconds.get(job.name, seconds := now - worker.since)
            self._usual_seconds[job.name] = (usual + seconds) / 2
        if worker not in self._retired:
            self._idle[worker] = None
        self._deal(now)
        return job

    def remove(self, worker: Worker, now: float) -> Job | None:
        """Gives its job, if that is now left with no worker."""
        self._idle.pop(worker, None)
        job = self._release(worker) if worker in self._working else None
        self._deal(now)
        return job if job and not job.copies else None

    def retry(self, job: Job, now: float) -> None:
        self._waiting.appendleft(job)
        self._deal(now)

    def overtime(self, now: float) -> list[Worker]:
        return [w for w, job in self._jobs() if job.timeout and now - w.since > job.timeout]

    def copy_stragglers(self, now: float) -> int:
        """A unit is pure, so an idle worker on another node may race a late one. Gives how many."""
        copied = 0
        for slow, job in list(self._jobs()) if self._idle else ():
            usual = self._usual_seconds.get(job.name, float("inf"))
            if job.copies == 1 and now - slow.since > max(LATE_FACTOR * usual, LEAST_LATE_SECONDS):
                spare = next((idle for idle in self._idle if idle.node != slow.node), None)
                if spare and not job.timeout:
                    self._assign(job, spare, now)
                    copied += 1
        return copied

    def seconds_under_way(self, now: float) -> float:
        return sum(now - worker.since for worker, _ in self._jobs())

    def abandon(self) -> set[Job]:
        jobs = {*self._waiting, *(job for _, job in self._jobs())}
        for collection in (self._waiting, self._idle, self._working):
            collection.clear()
        return jobs

    def _jobs(self) -> Iterator[tuple[Worker, Job]]:
        return ((w, w.job) for w in self._working if w.job and not w.job.is_over)

    def _deal(self, now: float) -> None:
        held_back = any(worker in self._working for worker in self._retired)
        while self._waiting and len(self._idle) > held_back:
            self._assign(self._waiting.popleft(), next(iter(self._idle)), now)

    def _assign(self, job: Job, worker: Worker, now: float) -> None:
        del self._idle[worker]
        self._working[worker] = None
        worker.job, worker.since, job.copies = job, now, job.copies + 1
        worker.start(job)

    def _release(self, worker: Worker) -> Job | None:
        del self._working[worker]
        job, worker.job = worker.job, None
        assert job
        job.copies -= 1
        return None if job.is_over else job
