"""A stand-in for Ray: a process that answers each unit after the time that it is said to take."""

import heapq
import itertools
import multiprocessing
import os
import queue
import threading
import time
from collections.abc import Callable
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from distopt.core.packing import pack, unpack
from distopt.runtime.cluster import Cluster
from distopt.runtime.line import Line

BYTES_PER_SECOND = 10e9 / 8  # of the driver's network card
CORES_PER_NODE = 16


@dataclass(frozen=True)
class Costs:
    """Seconds for each unit, as measured on Ray."""

    relay: float  # of processor time, taken to be one queue
    round_trip: float


@contextmanager
def replayed_cluster(answer: Callable, costs: Costs):
    """`answer` gives a unit's result and its seconds. The pool and its pipe are the real ones."""

    class ReplayLine(Line):
        def __init__(self, brief):
            self._folder = Path(os.devnull)  # it has no log
            self._connection, theirs = multiprocessing.Pipe()
            arguments = theirs, brief.workers, answer, costs
            self._process = multiprocessing.get_context("fork").Process(
                target=_serve, args=arguments
            )
            self._process.start()

        def stop(self):
            self._process.kill()
            self._process.join()
            return 0.0

    with mock.patch("distopt.runtime.pool.Line", ReplayLine):
        yield Cluster("remote", address="simulated:1")


def _serve(connection, workers, answer, costs):
    inbox, due, order, free_at = queue.Queue(), [], itertools.count(), 0.0

    def listen():
        while True:
            inbox.put(connection.recv())

    def through_relay(now, size):
        nonlocal free_at
        free_at = max(free_at, now) + costs.relay / 2 + size / BYTES_PER_SECOND
        return free_at

    threading.Thread(target=listen, daemon=True).start()
    connection.send(("surveyed", workers, workers))
    for worker in range(workers):
        connection.send(("ready", worker, f"node {worker // CORES_PER_NODE}"))
    while True:
        while due and due[0][0] <= time.monotonic():
            when, _, has_passed, message = heapq.heappop(due)
            if has_passed:
                connection.send(message)
            else:
                passed = through_relay(when, len(message[2][1]))
                heapq.heappush(due, (passed, next(order), True, message))
        with suppress(queue.Empty):
            wait = max(due[0][0] - time.monotonic(), 0) if due else None
            _, worker, unit, _ = inbox.get(timeout=wait)
            started = through_relay(time.monotonic(), len(unit))
            result, seconds = answer(unpack(unit))
            message = "done", worker, ("result", pack(result), seconds)
            heapq.heappush(due, (started + seconds + costs.round_trip, next(order), False, message))
