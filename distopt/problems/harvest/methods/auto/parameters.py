"""The settings of `method=auto`."""

from dataclasses import dataclass

from distopt.core.errors import require_range
from distopt.search.columns.generation import PoolRules
from distopt.search.islands.layout import Layout


@dataclass(frozen=True)
class Parameters:
    choosing_share: float
    choosing_rounds: int
    districts: int | None
    columns: PoolRules
    islands: Layout

    def __post_init__(self) -> None:
        require_range("method.choosing_share", self.choosing_share, 0, 0.9)
        require_range("method.choosing_rounds", self.choosing_rounds, 1)
        require_range("method.districts", self.districts, 1)
