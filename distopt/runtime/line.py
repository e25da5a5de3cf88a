"""The driver's line to `relay.py`, the child process that talks to Ray.

The driver never imports Ray. So the settings that keep Ray off the network cannot come too late,
a caller's own use of Ray is not disturbed, and a cluster that fails cannot take the driver along.
"""

import os
import secrets
import shutil
import subprocess
import sys
import tempfile
import threading
from contextlib import suppress
from multiprocessing.connection import Pipe
from pathlib import Path
from typing import Any, NamedTuple

from distopt.runtime.processes import end_session, session_cpu_seconds
from distopt.runtime.shipping import Modules

LONGEST_TEMP_PATH = 20  # Ray's socket paths, made from it, may not exceed 103 bytes
PROXIES = ("http_proxy", "https_proxy", "grpc_proxy", "all_proxy")
LEAVING_SECONDS = 3.0  # for giving a remote cluster its cores back
START_RELAY = "from distopt.runtime.relay import main; main()"


class Brief(NamedTuple):
    """The first message to the relay."""

    head: str | None  # None for a private Ray
    workers: int
    cores_each: int
    wait_seconds: float
    modules: Modules
    shared: bytes


class Line:
    """Messages are tuples that start with their kind. `Relay` and `Pool` have a method for each."""

    def __init__(self, brief: Brief) -> None:
        short = len(tempfile.gettempdir()) <= LONGEST_TEMP_PATH
        self._folder = Path(tempfile.mkdtemp(prefix="distopt-", dir=None if short else "/tmp"))
        self._is_remote = brief.head is not None
        # With this file in its home, Ray does not ask cloud metadata services where it runs.
        (self._folder / "ray_bootstrap_config.yaml").write_text("{}")
        environment = remote_environment if self._is_remote else guarded_environment
        self._connection, theirs = Pipe()
        with open(self._folder / "relay.log", "wb") as output, theirs:
            self._relay = subprocess.Popen(
                [sys.executable, "-c", START_RELAY, str(theirs.fileno())],
                stdin=subprocess.PIPE,  # it closes when the driver ends, even by kill -9
                stdout=output,
                stderr=output,
                cwd=self._folder,
                env=environment(self._folder),
                pass_fds=[theirs.fileno()],
                start_new_session=True,  # Ctrl-C reaches the driver alone
            )
        threading.Thread(target=self._send, args=[brief], daemon=True).start()

    def send(self, *message: object) -> None:
        self._send(message)

    def _send(self, message: object) -> None:
        with suppress(OSError):  # `receive` reports it
            self._connection.send(message)

    def receive(self, seconds: float) -> tuple[Any, ...] | None:
        try:
            return self._connection.recv() if self._connection.poll(seconds) else None
        except (EOFError, OSError):
            last_words = ""
            with suppress(OSError, IndexError):
                log = (self._folder / "relay.log").read_text(errors="replace")
                last_words = log.strip().splitlines()[-1]
            return "failed", f"The connection to Ray has ended. {last_words}".strip()

    def stop(self) -> float:
        """Gives the processor seconds that Ray and its actors have used on this machine."""
        used = session_cpu_seconds(self._relay.pid)
        assert self._relay.stdin
        self._relay.stdin.close()
        if self._is_remote:
            with suppress(subprocess.TimeoutExpired):
                self._relay.wait(LEAVING_SECONDS)
        end_session(self._relay.pid)
        self._relay.wait()
        shutil.rmtree(self._folder, ignore_errors=True)
        return used


def guarded_environment(home: Path) -> dict[str, str]:
    inherited = {name: value for name, value in os.environ.items() if not name.startswith("RAY_")}
    return _private(inherited, home) | {
        "RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "0",  # listen on loopback alone
        "RAY_AUTH_MODE": "token",  # other users of this machine can reach loopback too
        "RAY_AUTH_TOKEN": secrets.token_hex(32),
    }


def remote_environment(home: Path) -> dict[str, str]:
    """Keeps the user's settings for Ray, such as the token and TLS."""
    inherited = {"RAY_DEFAULT_PYTHON_VERSION_MATCH_LEVEL": "minor", **os.environ}
    inherited.pop("RAY_ADDRESS", None)  # it would win over cluster.address
    token = Path(inherited.get("RAY_AUTH_TOKEN_PATH") or "~/.ray/auth_token").expanduser()
    if os.path.exists(token):
        inherited["RAY_AUTH_TOKEN_PATH"] = str(token.absolute())
    if not inherited.get("RAY_AUTH_TOKEN"):
        inherited.pop("RAY_AUTH_TOKEN", None)
    # Ray aborts if it is to send a token that it lacks. Without one, the head says what it needs.
    has_token = "RAY_AUTH_TOKEN" in inherited or os.path.exists(token)
    inherited["RAY_AUTH_MODE"] = (
        inherited.get("RAY_AUTH_MODE", "token") if has_token else "disabled"
    )
    return _private(inherited, home)


def _private(inherited: dict[str, str], home: Path) -> dict[str, str]:
    return {name: value for name, value in inherited.items() if name.lower() not in PROXIES} | {
        "HOME": str(home),
        "XDG_CACHE_HOME": os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"),
        "PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path)),
        "RAY_USAGE_STATS_ENABLED": "0",
        "RAY_ENABLE_UV_RUN_RUNTIME_ENV": "0",
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "MKL_NUM_THREADS": "1",
    }
