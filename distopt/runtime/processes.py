"""Ending the processes that the pool started, and no others."""

import os
import signal
import time
from contextlib import suppress

import psutil

PATIENCE_SECONDS = 5


def end_session(leader: int) -> None:
    """Kills every other process in the leader's session, even those whose parent has died."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while (members := _living_members(leader)) and time.monotonic() < deadline:
        for pid in members:
            with suppress(OSError):
                os.kill(pid, signal.SIGKILL)
        time.sleep(0.01)


def session_cpu_seconds(leader: int) -> float:
    used = 0.0
    for pid in _living_members(leader):
        with suppress(psutil.Error):
            used += sum(psutil.Process(pid).cpu_times()[:2])
    return used


def _living_members(leader: int) -> list[int]:
    members = []
    for pid in psutil.pids():
        with suppress(OSError, psutil.Error):
            inside = pid not in (0, os.getpid()) and os.getsid(pid) == leader
            if inside and psutil.Process(pid).status() != psutil.STATUS_ZOMBIE:
                members.append(pid)
    return members
