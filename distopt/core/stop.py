"""Stop rules. A search ends as soon as any one of them holds."""

from collections.abc import Callable
from dataclasses import dataclass

from distopt.core.errors import require_range


@dataclass(frozen=True)
class Standing:
    """Where a search stands. The `idle` figures count from the last better plan, or the start."""

    seconds: float
    iterations: int
    objective: float | None
    bound: float | None
    idle_seconds: float
    idle_iterations: int

    @property
    def gap(self) -> float | None:
        """(objective - bound) / |objective|, where that is defined."""
        if self.objective is None or self.bound is None:
            return None
        if self.objective <= self.bound:
            return 0.0
        return (self.objective - self.bound) / abs(self.objective) if self.objective else None


Rule = Callable[[Standing], bool]


@dataclass(frozen=True)
class Budget:
    """How long a search may take. With `iterations`, its result does not depend on the clock."""

    time_limit: float | None = None
    iterations: int | None = None

    def __post_init__(self) -> None:
        require_range("time_limit", self.time_limit, 0)
        require_range("iterations", self.iterations, 1)

    def rules(self) -> dict[str, Rule]:
        return _reaching("time_limit", "seconds", self.time_limit) | _reaching(
            "iterations", "iterations", self.iterations
        )


@dataclass(frozen=True)
class EarlyStop:
    target: float | None = None
    gap: float | None = None
    stagnation_seconds: float | None = None
    stagnation_iterations: int | None = None

    def __post_init__(self) -> None:
        require_range("stop.gap", self.gap, 0, 1)
        require_range("stop.stagnation_seconds", self.stagnation_seconds, 0)
        require_range("stop.stagnation_iterations", self.stagnation_iterations, 1)

    def rules(self) -> dict[str, Rule]:
        return (
            _falling_to("target", "objective", self.target)
            | _falling_to("gap", "gap", self.gap)
            | _reaching("stagnation_seconds", "idle_seconds", self.stagnation_seconds)
            | _reaching("stagnation_iterations", "idle_iterations", self.stagnation_iterations)
        )


def _reaching(name: str, figure: str, limit: float | None) -> dict[str, Rule]:
    return {} if limit is None else {name: lambda standing: getattr(standing, figure) >= limit}


def _falling_to(name: str, figure: str, limit: float | None) -> dict[str, Rule]:
    def holds(standing: Standing) -> bool:
        value = getattr(standing, figure)
        return value is not None and value <= limit

    return {} if limit is None else {name: holds}
