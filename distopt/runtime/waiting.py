"""Waiting for work in a way that the time limit and Ctrl-C can cut short."""

import queue
import threading
from collections.abc import Callable, Collection, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import suppress
from typing import Generic

from distopt.core.run import Run
from distopt.runtime.bench import Value

POLL_SECONDS = 0.05
LAST_WORD_SECONDS = 0.5


def first_done(futures: "Collection[Future[Value]]", run: Run) -> "list[Future[Value]]":
    """Those that are done once any is, in the order given. None are if the run gives them up."""
    while futures and not run.should_abandon():
        if done := wait(futures, POLL_SECONDS, FIRST_COMPLETED).done:
            return [future for future in futures if future in done]
    return []


def in_order(futures: "Sequence[Future[Value]]", run: Run) -> Iterator[Value]:
    """The results, as far as they come before the run gives them up."""
    for future in futures:
        if not first_done([future], run):
            return
        yield future.result()


class AsDone(Generic[Value]):
    """Results in the order in which they come, at a cost that does not grow with those awaited."""

    def __init__(self, run: Run) -> None:
        self.awaited, self._run = 0, run
        # Not a SimpleQueue, whose time-out in Python 3.11 can turn into no time-out.
        self._done: queue.Queue[Future[Value]] = queue.Queue()

    def add(self, future: "Future[Value]") -> None:
        self.awaited += 1
        future.add_done_callback(self._done.put)

    def take(self) -> list[Value]:
        """Waits only a moment, so that the caller can see to other things."""
        done = []
        with suppress(queue.Empty):
            done.append(self._done.get(timeout=POLL_SECONDS))
            self.awaited -= 1
        return [future.result() for future in done]

    @property
    def is_over(self) -> bool:
        return not self.awaited or self._run.should_abandon()


def run_in_driver(work: Callable[[], None], run: Run) -> None:
    """For a solver that reports to the run by itself, and may be slow to notice its limit."""
    future: Future[None] = Future()

    def attend() -> None:
        try:
            work()
            future.set_result(None)
        except Exception as error:
            future.set_exception(error)

    thread = threading.Thread(target=attend, daemon=True)
    thread.start()
    if first_done([future], run):
        future.result()
    thread.join(LAST_WORD_SECONDS)
