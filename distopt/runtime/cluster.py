"""Where units of work run."""

import os
from dataclasses import dataclass

from distopt.core.errors import require_choice


@dataclass(frozen=True)
class Cluster:
    name: str
    work_in_driver: bool = True

    def __post_init__(self) -> None:
        require_choice("cluster", self.name, ("local", "inline"))

    @property
    def default_workers(self) -> int:
        return 1 if self.name == "inline" else usable_cores()


def usable_cores() -> int:
    """Those that this process may use, which under SLURM is the allocation."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
