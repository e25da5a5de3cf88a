"""What a checker says of a plan."""

from dataclasses import dataclass, field

ABSOLUTE_TOLERANCE = 1e-3
RELATIVE_TOLERANCE = 1e-6


@dataclass
class Verdict:
    """A plan's costs by name, its other figures, and each rule that it breaks."""

    costs: dict[str, float] = field(default_factory=dict)
    indicators: dict[str, float] = field(default_factory=dict)
    violations: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)  # of likely slips in the instance

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def objective(self) -> float | None:
        """None for a plan so malformed that it could not be priced."""
        return sum(self.costs.values()) if self.costs else None


def exceeds(value: float, limit: float) -> bool:
    """Whether the value is above the limit by more than solver and printing noise."""
    size = max(abs(value), abs(limit))
    if size == float("inf"):
        return value > limit
    return not value - limit <= ABSOLUTE_TOLERANCE + RELATIVE_TOLERANCE * size


def differs(value: float, target: float) -> bool:
    return exceeds(value, target) or exceeds(target, value)
