"""The child process of `line.py`: keeps the actors alive, and relays units and their replies."""

import itertools
import os
import queue
import shutil
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from multiprocessing.connection import Connection
from typing import Any

from distopt.core.errors import DistoptError
from distopt.runtime import actor, joining
from distopt.runtime.cluster import MOST_WORKERS
from distopt.runtime.line import LEAVING_SECONDS, Brief
from distopt.runtime.processes import end_session

SURVEY_SECONDS = 1.0
MOST_FAILED_STARTS = 5  # one after the other, in one worker's place
MOST_NEW_AT_ONCE = 512


@dataclass
class _Hand:
    """An actor, from the request for it to its end."""

    handle: Any
    failed_starts: int
    node: str | None = None
    address: str = ""
    is_ready: bool = False


class Relay:
    """One thread does all, from a queue of events. A worker's number is never used again."""

    def __init__(self, driver: Connection, brief: Brief) -> None:
        import ray

        self._ray, self._driver, self._brief = ray, driver, brief
        self._events: queue.Queue[Callable[[], None]] = queue.Queue()
        self._hands: dict[int, _Hand] = {}
        self._numbers, self._placed = itertools.count(), 0
        self._heard = self._staffed = time.monotonic()
        self._versions = actor.versions() if brief.head else {}
        self._cargo = ray.put(brief.modules), ray.put(brief.shared)  # stored once on each node
        ray.cloudpickle.register_pickle_by_value(actor)
        options: dict[str, Any] = {"num_cpus": brief.cores_each, "scheduling_strategy": "SPREAD"}
        self._class: Any = ray.remote(**options)(actor.Actor)

    def serve(self, ended: threading.Event) -> None:
        for listen in (self._listen_to_driver, self._listen_to_head):
            threading.Thread(target=listen, daemon=True).start()
        while not ended.is_set():
            with suppress(queue.Empty):
                self._events.get(timeout=0.1)()
            if time.monotonic() - self._heard > self._brief.wait_seconds:
                raise DistoptError(f"The head of the cluster has not answered {self._for_long}.")

    def run(self, worker: int, unit: bytes, is_retry: bool) -> None:
        """A unit is not to blame for an actor that was dead already, and a ping tells."""
        if (hand := self._hands.get(worker)) is not None:
            ping = hand.handle.ping.remote().future() if is_retry else None
            self._then(hand.handle.run.remote(unit), worker, partial(self._answered, ping))

    def kill(self, worker: int) -> None:
        if (hand := self._hands.pop(worker, None)) is not None:
            self._ray.kill(hand.handle)
            self._placed -= hand.node is not None
            self._hire(0 if hand.is_ready else hand.failed_starts + 1)

    def _listen_to_driver(self) -> None:
        with suppress(EOFError, OSError):
            while True:
                kind, *details = self._driver.recv()
                self._events.put(partial(getattr(self, kind), *details))

    def _listen_to_head(self) -> None:
        while True:
            with suppress(Exception):
                self._events.put(partial(self._survey, self._ray.nodes()))
                self._heard = time.monotonic()
            time.sleep(SURVEY_SECONDS)

    def _survey(self, nodes: list[dict[str, Any]]) -> None:
        """Actors that have no room stay pending, which is what makes an autoscaler add nodes."""
        dead, brief = {node["NodeID"] for node in nodes if not node["Alive"]}, self._brief
        for worker in [worker for worker, hand in self._hands.items() if hand.node in dead]:
            self._lose(worker, is_suspect=False)
        cores = (node["Resources"].get("CPU", 0) for node in nodes if node["Alive"])
        room = sum(int(count // brief.cores_each) for count in cores)
        wanted = brief.workers or min(max(room, 1), MOST_WORKERS)
        for _ in range(min(wanted - len(self._hands), MOST_NEW_AT_ONCE)):
            self._hire(0)
        self._driver.send(("surveyed", min(room, wanted), self._placed))
        if self._placed:
            self._staffed = time.monotonic()
        elif time.monotonic() - self._staffed > brief.wait_seconds:
            each = f" with {brief.cores_each} cores" if brief.cores_each > 1 else ""
            cause = "its cores are taken by other jobs" if room else f"it has no node{each} to work"
            raise DistoptError(f"The cluster has given no worker {self._for_long}: {cause}.")

    @property
    def _for_long(self) -> str:
        return f"for {self._brief.wait_seconds:g} s (cluster.wait_seconds)"

    def _hire(self, failed_starts: int) -> None:
        worker, handle = next(self._numbers), self._class.remote()
        self._hands[worker] = _Hand(handle, failed_starts)
        self._then(handle.identify.remote(bool(self._versions)), worker, self._identified)

    def _identified(self, worker: int, hand: _Hand, answer: "Future[Any]") -> None:
        if self._has_started(worker, hand, answer):
            hand.node, hand.address, versions = answer.result()
            self._placed += 1
            for name, ours in self._versions.items():
                if versions[name] != ours:
                    raise DistoptError(
                        f"Node {hand.address} has {name} {versions[name]}, and this machine has "
                        f"{ours}. Install the same on every node."
                    )
            self._driver.send(("placed",))
            self._then(hand.handle.load.remote(*self._cargo), worker, self._loaded)

    def _loaded(self, worker: int, hand: _Hand, answer: "Future[Any]") -> None:
        if self._has_started(worker, hand, answer):
            if trace := answer.result():
                raise DistoptError(f"Node {hand.address} cannot load the problem:\n{trace}")
            hand.is_ready = True
            self._driver.send(("ready", worker, hand.address))

    def _has_started(self, worker: int, hand: _Hand, answer: "Future[Any]") -> bool:
        if (error := answer.exception()) is None:
            return True
        if hand.failed_starts + 1 >= MOST_FAILED_STARTS:
            raise DistoptError(
                f"A worker died {MOST_FAILED_STARTS} times while it started. Is memory running "
                f"out, or has a node another version of Python or Ray? Ray says: {error}"
            )
        self.kill(worker)
        return False

    def _answered(
        self, ping: "Future[None] | None", worker: int, hand: _Hand, answer: "Future[Any]"
    ) -> None:
        if answer.exception() is None:
            self._driver.send(("done", worker, answer.result()))
        else:
            self._lose(worker, is_suspect=not (ping and ping.done() and ping.exception()))

    def _lose(self, worker: int, is_suspect: bool) -> None:
        self._driver.send(("lost", worker, is_suspect))
        self.kill(worker)

    def _then(
        self, reference: Any, worker: int, handle: Callable[[int, _Hand, "Future[Any]"], None]
    ) -> None:
        def event(answer: "Future[Any]") -> None:
            if worker in self._hands:
                handle(worker, self._hands[worker], answer)

        reference.future().add_done_callback(lambda done: self._events.put(partial(event, done)))


def main() -> None:
    driver = Connection(int(sys.argv[1]))
    os.set_inheritable(driver.fileno(), False)
    ended, left = threading.Event(), threading.Event()
    watcher = threading.Thread(target=_end_with_driver, args=[ended, left, os.getcwd()])
    watcher.start()
    try:
        brief = driver.recv()
        if brief.head is None:
            left.set()
        joining.join(brief)
        try:
            Relay(driver, brief).serve(ended)
        except Exception as error:
            _report(error, driver)  # first, since leaving a dead cluster takes long
        if brief.head:
            joining.leave()
    except Exception as error:
        _report(error, driver)
    finally:
        left.set()
        end_session(os.getpid())
        watcher.join()


def _report(error: Exception, driver: Connection) -> None:
    kind = "" if isinstance(error, DistoptError) else f"{type(error).__name__}: "
    with suppress(OSError):
        driver.send(("failed", f"{kind}{error}"))


def _end_with_driver(ended: threading.Event, left: threading.Event, folder: str) -> None:
    os.read(0, 1)
    ended.set()
    left.wait(LEAVING_SECONDS)
    end_session(os.getpid())
    shutil.rmtree(folder, ignore_errors=True)
    os.killpg(os.getpid(), signal.SIGKILL)
