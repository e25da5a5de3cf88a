"""A private Ray on loopback, in a child process that relays units to its actors.

The driver never imports Ray. So the settings that keep Ray off the network cannot come too late,
and a caller's own use of Ray is not disturbed.
"""

import os
import secrets
import shutil
import struct
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe
from pathlib import Path

from distopt.runtime.processes import end_session, session_cpu_seconds

LONGEST_TEMP_PATH = 20  # Ray's socket paths, made from it, may not exceed 103 bytes
LOST, OVERTIME = b"", b"-"  # the replies for a unit whose actor died, or was killed
TIMEOUT = struct.Struct("d")  # goes before each unit; 0 for none
PROXIES = ("http_proxy", "https_proxy", "grpc_proxy", "all_proxy")


class WorkerLostError(Exception):
    """An actor died, and a new one is on its way."""


class RayGoneError(Exception):
    """Ray did not start, or has stopped."""


class Link:
    """The driver's end of the line to one actor."""

    def __init__(self, connection: Connection, log: Path) -> None:
        self._connection, self._log, self._ready = connection, log, False

    def ready(self, seconds: float) -> bool:
        if not self._ready and self._connection.poll(seconds):
            self._exchange(None)
            self._ready = True
        return self._ready

    def run(self, unit: bytes, timeout: float | None) -> bytes:
        reply = self._exchange(TIMEOUT.pack(timeout or 0) + unit)
        if reply in (LOST, OVERTIME):
            self._ready = False
            raise WorkerLostError if reply == LOST else TimeoutError
        return reply

    def _exchange(self, message: bytes | None) -> bytes:
        try:
            if message is not None:
                self._connection.send_bytes(message)
            return self._connection.recv_bytes()
        except (EOFError, OSError):
            last_words = ""
            with suppress(OSError, IndexError):
                last_words = self._log.read_text(errors="replace").strip().splitlines()[-1]
            raise RayGoneError(last_words) from None


class LocalRay:
    def __init__(self, workers: int, shared: bytes) -> None:
        short = len(tempfile.gettempdir()) <= LONGEST_TEMP_PATH
        self._folder = Path(tempfile.mkdtemp(prefix="distopt-", dir=None if short else "/tmp"))
        # With this file in its home, Ray does not ask cloud metadata services where it runs.
        (self._folder / "ray_bootstrap_config.yaml").write_text("{}")
        log = self._folder / "head.log"
        ours, theirs = zip(*(Pipe() for _ in range(workers + 1)), strict=True)
        descriptors = [connection.fileno() for connection in theirs]
        with open(log, "wb") as output:
            self._head = subprocess.Popen(
                [sys.executable, "-m", "distopt.runtime.head", *map(str, descriptors)],
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                cwd=self._folder,
                env=guarded_environment(self._folder),
                pass_fds=descriptors,
                start_new_session=True,  # Ctrl-C reaches the driver alone
            )
        for connection in theirs:
            connection.close()
        self._lifeline, self.links = ours[0], [Link(connection, log) for connection in ours[1:]]
        threading.Thread(target=self._send, args=[shared], daemon=True).start()

    def _send(self, shared: bytes) -> None:
        with suppress(OSError):
            self._lifeline.send_bytes(shared)

    def stop(self) -> float:
        """Gives the processor seconds that Ray and its actors have used."""
        used = session_cpu_seconds(self._head.pid)
        end_session(self._head.pid)
        self._head.wait()
        shutil.rmtree(self._folder, ignore_errors=True)
        return used


def guarded_environment(home: Path) -> dict[str, str]:
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("RAY_") and name.lower() not in PROXIES
    }
    return inherited | {
        "HOME": str(home),
        "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"),
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # listen on loopback alone
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        "RAY_AUTH_MODE": "token",  # other users of this machine can reach loopback too
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MKL_NUM_THREADS": "1",
    }
