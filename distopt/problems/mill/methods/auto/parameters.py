"""The settings of `method=auto`."""

from dataclasses import dataclass

from distopt.core.errors import require_range
from distopt.search.islands.layout import Layout


@dataclass(frozen=True)
class Parameters:
    population: int
    exploration: float
    heat: float
    effort: float
    reheat_effort: float
    bound_share: float
    islands: Layout

    def __post_init__(self) -> None:
        for name in ("population", "effort", "reheat_effort"):
            require_range(f"method.{name}", getattr(self, name), 1)
        for name in ("exploration", "bound_share"):
            require_range(f"method.{name}", getattr(self, name), 0, 1)
        require_range("method.heat", self.heat, 0.01, 100)
