"""One queue of units of work, served in the driver or by Ray actors."""

import logging
import threading
import time
from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from typing import Any, Generic, Self

from distopt.core.errors import DistoptError, InputError
from distopt.core.packing import pack, unpack
from distopt.runtime.bench import Bench, Instance, Reply, Value
from distopt.runtime.cluster import Cluster, usable_cores
from distopt.runtime.line import Brief, Line
from distopt.runtime.scheduler import Job, Scheduler, Worker
from distopt.runtime.shipping import local_modules, with_source_lines
from distopt.runtime.stand_in import StandIn

log = logging.getLogger(__name__)
MOST_TRIES = 5
TICK_SECONDS = 0.05
CLOSING_SECONDS = 0.5
GATHERING_SECONDS = 5.0  # for the other workers, once the first is ready
JOINING_SECONDS = 120.0


class UnitError(DistoptError):
    """A unit raised an exception, or ended every worker that tried it."""


class OvertimeError(UnitError):
    """A unit was given up at its time-out."""


class UnitInputError(UnitError, InputError):
    """A unit found a fault in what the user gave."""


class ClusterError(DistoptError):
    """The remote cluster has failed, through no fault of a unit."""


class Pool(Generic[Instance]):
    """A unit is a picklable, pure function of a `Bench`, so it can run anywhere, and run again.

    A local Ray starts with the first unit, and threads here stand in until its actors are ready.
    On a remote one, `workers` is how many are ready now. `prepare` runs once in each actor.
    """

    def __init__(
        self,
        instance: Instance,
        cluster: Cluster,
        workers: int,
        prepare: Callable[[Instance], None],
        cores_each: int = 1,
    ) -> None:
        self.workers = self.most_workers = 1 if cluster.is_remote else workers
        self.counts = Counter({"on_ray": 0, "in_driver": 0, "retried": 0, "raced": 0})
        self.nodes = Counter[str]()  # the units that each has done
        self.cpu_seconds = 0.0  # of Ray on this machine, once it has stopped
        self.instance, self._cluster, self._prepare = instance, cluster, prepare
        self._asked, self._cores_each = workers, cores_each
        self._scheduler, self._lock = Scheduler(), threading.RLock()
        self._actors: dict[int, Worker] = {}
        self._stand_ins: list[StandIn] = []
        self._on_duty: list[StandIn] = []
        self._room, self._placed = 0, 0  # as the relay has last told
        self._line: Line | None = None
        self._listener: threading.Thread | None = None
        self._failure: str | None = None
        self._closed = threading.Event()
        self._counted, self._worker_seconds, self._unit_seconds = time.monotonic(), 0.0, 0.0

    def submit(
        self, name: str, unit: Callable[[Bench[Instance]], Value], timeout: float | None = None
    ) -> "Future[Value]":
        """Hands a unit to the next free worker. `name` is what messages call it."""
        self.start()
        job = Job(name, pack(unit), timeout)
        with self._lock:
            if self._failure:
                job.future.set_exception(ClusterError(self._failure))
            else:
                self._scheduler.add_job(job, time.monotonic())
        return job.future

    @property
    def busy(self) -> float | None:
        """The share of the workers' time that has gone to units. None if there were none."""
        with self._lock:
            now = self._count_time()
            used = self._unit_seconds + self._scheduler.seconds_under_way(now)
            return min(used / self._worker_seconds, 1.0) if used else None

    def __enter__(self) -> Self:
        self._counted, self._worker_seconds = time.monotonic(), 0.0
        return self

    def __exit__(self, *_: object) -> None:
        with self._lock:
            if self._closed.is_set():
                return
            self._unit_seconds += self._scheduler.seconds_under_way(self._count_time())
            self._closed.set()
            self._scheduler.abandon()
        for stand_in in self._stand_ins:
            stand_in.worker.kill()
        if self._line:
            self.cpu_seconds = self._line.stop()
        deadline = time.monotonic() + CLOSING_SECONDS
        for thread in filter(None, [self._listener, *(s.thread for s in self._stand_ins)]):
            thread.join(max(deadline - time.monotonic(), 0))

    def start(self) -> None:
        if self._listener:
            return
        cluster, stand_ins = self._cluster, self._asked
        if cluster.name != "inline":
            head, modules = (cluster.head, local_modules()) if cluster.is_remote else (None, {})
            shared, limits = pack((self.instance, self._prepare)), (self._asked, self._cores_each)
            self._line = Line(Brief(head, *limits, cluster.wait_seconds, modules, shared))
            stand_ins = min(stand_ins, usable_cores()) * (cluster.work_in_driver and not head)
        with self._lock:
            self._add_stand_ins(stand_ins)
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()

    def connect(self, meanwhile: Callable[[], None]) -> None:
        """Waits for a remote cluster's workers, so that their start is not counted as search.

        `meanwhile` runs once a node has answered, since a fault should not wait for a compiler.
        """
        if not self._cluster.is_remote:
            return meanwhile()
        self.start()
        if not self._wait(lambda: self._placed > 0, JOINING_SECONDS + self._cluster.wait_seconds):
            raise InputError(f"cluster.address: joining {self._cluster.head} does not end.")
        meanwhile()
        if not self._wait(lambda: bool(self._actors), GATHERING_SECONDS):
            log.info("Waiting for the workers, which compile the search once on each node.")
            self._wait(lambda: bool(self._actors), float("inf"))
        self._wait(lambda: len(self._actors) >= self._room, GATHERING_SECONDS)
        if (cores := self._placed * self._cores_each) < self._asked * self._cores_each:
            words = "workers=%d, but the cluster gives %d now. More are used as they come."
            log.warning(words, self._asked * self._cores_each, cores)
        return None

    def _wait(self, holds: Callable[[], bool], seconds: float) -> bool:
        deadline = time.monotonic() + seconds
        while not (self._failure or holds() or time.monotonic() > deadline):
            time.sleep(TICK_SECONDS)
        if self._failure:
            raise InputError(self._failure)
        return holds()

    def _listen(self) -> None:
        line, ticked = self._line, 0.0
        while not self._closed.wait(0 if line else TICK_SECONDS):
            if line and (message := line.receive(TICK_SECONDS)):
                line = None if message[0] == "failed" else line
                with self._lock:
                    if not self._closed.is_set():
                        getattr(self, f"_on_{message[0]}")(*message[1:])
            if time.monotonic() - ticked >= TICK_SECONDS:
                with self._lock:
                    self._tick(ticked := time.monotonic())

    def _tick(self, now: float) -> None:
        for worker in self._scheduler.overtime(now):
            worker.kill()
            if job := self._scheduler.remove(worker, now):
                message = f"{job.name} was stopped at its time-out of {job.timeout:g} s."
                job.future.set_exception(OvertimeError(message))
            others = [stand_in for stand_in in self._on_duty if stand_in.worker is not worker]
            self._on_duty, lost = others, len(self._on_duty) - len(others)
            self._add_stand_ins(lost)
        self.counts["raced"] += self._scheduler.copy_stragglers(now)

    def _on_surveyed(self, room: int, placed: int) -> None:
        if self._placed and not placed and self._cluster.is_remote:
            log.warning("The cluster has no worker left. Waiting for one.")
        self._room, self._placed = room, placed

    def _on_placed(self) -> None:
        self._placed += 1

    def _on_ready(self, number: int, node: str) -> None:
        self._actors[number] = Worker(node, partial(self._send, number), partial(self._end, number))
        self._retire_stand_ins(len(self._on_duty) + len(self._actors) - self._asked)
        self._resize()
        self._scheduler.add_worker(self._actors[number], time.monotonic())

    def _on_done(self, number: int, reply: tuple[Any, ...]) -> None:
        if number in self._actors:
            self._deliver("on_ray", self._actors[number], Reply(*reply))

    def _on_lost(self, number: int, is_suspect: bool) -> None:
        if worker := self._actors.pop(number, None):
            self._resize()
            self._retire_stand_ins(len(self._on_duty))  # a deadly unit must not get at the driver
            self._retry(worker, is_suspect)

    def _on_failed(self, message: str) -> None:
        if self._cluster.is_remote:
            self._failure = with_source_lines(message)
            for job in self._scheduler.abandon():
                job.future.set_exception(ClusterError(self._failure))
            return
        log.warning("Ray has stopped, so the search goes on without it. %s", message)
        for worker in self._actors.values():
            self._scheduler.retire(worker)
        while self._actors:
            self._retry(self._actors.popitem()[1], is_suspect=False)
        self._add_stand_ins(self._asked - len(self._on_duty))

    def _send(self, number: int, job: Job) -> None:
        assert self._line
        self._line.send("run", number, job.unit, job.losses > 0)

    def _end(self, number: int) -> None:
        assert self._line
        self._line.send("kill", number)
        del self._actors[number]
        self._resize()

    def _deliver(self, place: str, worker: Worker, reply: Reply) -> None:
        with self._lock:
            if not (job := self._scheduler.finish(worker, time.monotonic())):
                return
            self.counts[place] += 1
            self.nodes[worker.node] += 1
            self._unit_seconds += reply.seconds
        try:
            content = unpack(reply.content)
        except Exception as error:
            reply, content = reply._replace(outcome="failure"), f"Its result is unreadable: {error}"
        if reply.outcome == "result":
            job.future.set_result(content)
        elif reply.outcome == "bad_input":
            job.future.set_exception(UnitInputError(with_source_lines(content)))
        else:
            job.future.set_exception(UnitError(f"{job.name} failed:\n{with_source_lines(content)}"))

    def _retry(self, worker: Worker, is_suspect: bool) -> None:
        if not (job := self._scheduler.remove(worker, time.monotonic())):
            return
        job.losses, job.crashes = job.losses + 1, job.crashes + is_suspect
        if job.crashes == MOST_TRIES:
            where = f", last on node {worker.node}" * self._cluster.is_remote
            message = f"{job.name} lost its worker {MOST_TRIES} times{where}."
            job.future.set_exception(UnitError(f"{message} Does it crash, or run out of memory?"))
        else:
            log.warning("A worker was lost, so %s runs again.", job.name)
            self.counts["retried"] += 1
            self._scheduler.retry(job, time.monotonic())

    def _add_stand_ins(self, count: int) -> None:
        for _ in range(count):
            stand_in = StandIn(self.instance, partial(self._deliver, "in_driver"))
            self._stand_ins.append(stand_in)
            self._on_duty.append(stand_in)
            self._scheduler.add_worker(stand_in.worker, time.monotonic())

    def _retire_stand_ins(self, count: int) -> None:
        idle_first = sorted(self._on_duty, key=lambda stand_in: stand_in.worker.job is not None)
        for stand_in in idle_first[: max(count, 0)]:
            self._on_duty.remove(stand_in)
            self._scheduler.retire(stand_in.worker)
            stand_in.end_after_unit()

    def _resize(self) -> None:
        if self._cluster.is_remote:
            self._count_time()
            self.workers = max(len(self._actors), 1)
            self.most_workers = max(self.most_workers, self.workers)

    def _count_time(self) -> float:
        now = time.monotonic()
        if not self._closed.is_set():
            self._worker_seconds += self.workers * (now - self._counted)
        self._counted = now
        return now
