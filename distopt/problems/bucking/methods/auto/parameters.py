"""The settings of `method=auto`."""

from dataclasses import dataclass

from distopt.core.errors import require_range
from distopt.search.islands.layout import Layout


@dataclass(frozen=True)
class Parameters:
    effort: int
    exploration: float
    retouch_effort: int
    bound: bool
    islands: Layout

    def __post_init__(self) -> None:
        require_range("method.effort", self.effort, 1)
        require_range("method.retouch_effort", self.retouch_effort, 1)
        require_range("method.exploration", self.exploration, 0, 1)
