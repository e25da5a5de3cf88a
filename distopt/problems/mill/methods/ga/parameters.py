"""The settings of `method=ga`."""

from dataclasses import dataclass

from distopt.core.errors import InputError, require_choice, require_range
from distopt.problems.mill.methods.settling import Weights
from distopt.search.islands.layout import Layout


@dataclass(frozen=True)
class Parameters:
    population: int
    survivors: int
    crossover_rate: float
    initial_multiple: int
    hot_starts: int
    subperiods: str
    shifts: int
    campaign_mutation: bool
    diversification: str
    diversify_above: float
    diversify_until: float
    diversify_steps: int
    accepted_loss: float
    diversity_gain: float
    unchanged_at_least_rate: float
    unchanged_at_most_rate: float
    virgin_weight: float
    recycled_weight: float
    liquor_weight: float
    lot_weight: float
    islands: Layout

    def __post_init__(self) -> None:
        require_choice("method.subperiods", self.subperiods, ("NSR", "NSM", "NSF"))
        require_choice("method.diversification", self.diversification, ("D0", "D1", "D2"))
        require_range("method.population", self.population, 2)
        require_range("method.survivors", self.survivors, 1, self.population - 1)
        ranges: dict[tuple[float, float | None], str] = {
            (1, None): "initial_multiple shifts diversify_steps",
            (0, None): "hot_starts accepted_loss",
            (0, 1): "crossover_rate diversify_above diversify_until unchanged_at_least_rate "
            "unchanged_at_most_rate",
            (1e-6, None): "diversity_gain virgin_weight recycled_weight liquor_weight lot_weight",
        }
        for (least, most), names in ranges.items():
            for name in names.split():
                require_range(f"method.{name}", getattr(self, name), least, most)
        if self.diversify_until >= self.diversify_above:
            raise InputError("method.diversify_until: it must be below method.diversify_above.")

    @property
    def weights(self) -> Weights:
        return self.virgin_weight, self.recycled_weight, self.liquor_weight, self.lot_weight

    def fewest_active(self, most: int) -> int:
        """Table 8."""
        return {"NSR": 1, "NSM": min(self.shifts, most), "NSF": most}[self.subperiods]
