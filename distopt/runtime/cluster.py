"""Where units of work run."""

import os
from dataclasses import dataclass

from distopt.core.errors import require_choice

BRIEF_SECONDS, FEW_WORKERS = 15, 4


@dataclass(frozen=True)
class Cluster:
    name: str
    work_in_driver: bool = True

    def __post_init__(self) -> None:
        require_choice("cluster", self.name, ("local", "inline"))

    @property
    def default_workers(self) -> int:
        return 1 if self.name == "inline" else usable_cores()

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
