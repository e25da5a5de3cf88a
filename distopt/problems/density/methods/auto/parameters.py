"""The settings of `method=auto`."""

from dataclasses import dataclass

from distopt.core.errors import require_range
from distopt.search.islands.layout import Layout


@dataclass(frozen=True)
class Parameters:
    heat: float
    effort: float
    bound: bool
    islands: Layout

    def __post_init__(self) -> None:
        require_range("method.heat", self.heat, 0)
        require_range("method.effort", self.effort, 1)
