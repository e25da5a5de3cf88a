"""A thread of the driver that works in an actor's place."""

import queue
import threading
from collections.abc import Callable
from typing import Any

from distopt.runtime.bench import Bench, Reply
from distopt.runtime.scheduler import Job, Worker

HERE = "127.0.0.1"


class StandIn:
    """A thread cannot be killed. It is told to give up, and left behind."""

    def __init__(self, instance: Any, deliver: Callable[[Worker, Reply], None]) -> None:
        self._jobs: queue.SimpleQueue[Job | None] = queue.SimpleQueue()
        self._cancelled = threading.Event()
        self.worker = Worker(HERE, self._jobs.put, self._cancel)
        bench = Bench(instance, self._cancelled.is_set)
        self.thread = threading.Thread(target=self._serve, args=[bench, deliver], daemon=True)
        self.thread.start()

    def end_after_unit(self) -> None:
        self._jobs.put(None)

    def _cancel(self) -> None:
        self._cancelled.set()
        self.end_after_unit()

    def _serve(self, bench: Bench[Any], deliver: Callable[[Worker, Reply], None]) -> None:
        while job := self._jobs.get():
            deliver(self.worker, bench.run(job.unit))
