"""Where units of work run."""

import os
from dataclasses import dataclass

from distopt.core.errors import InputError, require_choice, require_range

BRIEF_SECONDS, FEW_WORKERS = 15, 4
ALL = 0  # as a number of workers: one for each core of a remote cluster, now and as it grows
MOST_WORKERS = 2**14
RAY_PORT = 6379


@dataclass(frozen=True)
class Cluster:
    name: str
    work_in_driver: bool = True
    address: str | None = None
    wait_seconds: float = 120.0

    def __post_init__(self) -> None:
        require_choice("cluster", self.name, ("local", "inline", "remote"))
        require_range("cluster.wait_seconds", self.wait_seconds, 1)

    @property
    def is_remote(self) -> bool:
        return self.name == "remote"

    @property
    def default_workers(self) -> int:
        return {"inline": 1, "local": usable_cores(), "remote": ALL}[self.name]

    @property
    def head(self) -> str:
        """`HOST:PORT`, or `auto` for the cluster that this machine is a node of."""
        address = self.address or os.environ.get("RAY_ADDRESS")
        mend = f"Give the head's HOST:PORT, as in cluster.address=10.0.0.1:{RAY_PORT}"
        if not address:
            raise InputError(f"cluster.address is missing, and RAY_ADDRESS is not set. {mend}")
        if "://" in address:
            raise InputError(f"cluster.address: {address} is Ray's client or job server. {mend}")
        if address == "auto":
            return address
        host, _, port = (address if ":" in address else f"{address}:{RAY_PORT}").rpartition(":")
        if not (host and port.isdecimal() and 0 < int(port) < 2**16):
            raise InputError(f"cluster.address: {address!r} is no address. {mend}")
        return f"{host}:{port}"

    def for_brief_run(self, seconds: float | None, workers: int) -> "Cluster":
        """On two busy cores Ray takes ten seconds to start, and half of their time."""
        is_brief = seconds is not None and seconds <= BRIEF_SECONDS and workers <= FEW_WORKERS
        return (
            Cluster("inline") if self.name == "local" and self.work_in_driver and is_brief else self
        )


def usable_cores() -> int:
    """Those that this process may use, which under SLURM is the allocation."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
