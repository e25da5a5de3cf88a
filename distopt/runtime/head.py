"""The child process of `local.py`: starts Ray, and relays units to one actor per line."""

import os
import shutil
import signal
import sys
import threading
from concurrent.futures import FIRST_EXCEPTION, ThreadPoolExecutor, wait
from contextlib import suppress
from multiprocessing.connection import Connection
from typing import Any

from distopt.runtime.bench import Actor
from distopt.runtime.local import LOST, OVERTIME, TIMEOUT
from distopt.runtime.processes import end_session

LEAST_STORE_BYTES = 100 * 2**20
MOST_FAILED_STARTS = 3


def main(descriptors: list[str]) -> None:
    lifeline, *lines = (Connection(int(descriptor)) for descriptor in descriptors)
    for connection in (lifeline, *lines):
        os.set_inheritable(connection.fileno(), False)
    shared = b""
    with suppress(EOFError, OSError):
        shared = lifeline.recv_bytes()
    watcher = threading.Thread(target=_end_with_driver, args=[lifeline, os.getcwd()])
    watcher.start()
    try:
        _serve(lines, shared)
    except Exception as error:
        print(f"{type(error).__name__}: {error}".replace("\n", " "), flush=True)
    finally:
        end_session(os.getpid())
        for line in lines:
            line.close()
        watcher.join()


def _serve(lines: list[Connection], shared: bytes) -> None:
    import ray

    ray.init(
        address="local",
        num_cpus=len(lines),
        num_gpus=0,
        resources={"TPU": 0},  # on a TPU host, counting them would ask the metadata service
        object_store_memory=LEAST_STORE_BYTES + 4 * len(shared),
        include_dashboard=False,
        log_to_driver=False,
        _temp_dir=os.getcwd(),
    )
    reference = ray.put(shared)  # stored once on each node
    threads = ThreadPoolExecutor(len(lines))
    relays = [threads.submit(_relay, line, reference) for line in lines]
    for relay in wait(relays, return_when=FIRST_EXCEPTION).done:
        relay.result()


def _relay(line: Connection, shared: Any) -> None:
    import ray

    lost = ray.exceptions.RayActorError, ray.exceptions.OutOfMemoryError
    failed_starts = 0
    while True:
        actor: Any = ray.remote(num_cpus=1)(Actor).remote(shared)
        try:
            ray.get(actor.ready.remote())
        except lost:
            if (failed_starts := failed_starts + 1) == MOST_FAILED_STARTS:
                raise
            continue
        line.send_bytes(b"ready")
        try:
            while True:
                message = line.recv_bytes()
                (timeout,), unit = TIMEOUT.unpack_from(message), message[TIMEOUT.size :]
                line.send_bytes(ray.get(actor.run.remote(unit), timeout=timeout or None))
        except (*lost, ray.exceptions.GetTimeoutError) as error:
            ray.kill(actor)
            line.send_bytes(LOST if isinstance(error, lost) else OVERTIME)


def _end_with_driver(lifeline: Connection, folder: str) -> None:
    """The line closes when the driver ends, even by kill -9."""
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()
    end_session(os.getpid())
    shutil.rmtree(folder, ignore_errors=True)
    os.killpg(os.getpid(), signal.SIGKILL)


if __name__ == "__main__":
    main(sys.argv[1:])
