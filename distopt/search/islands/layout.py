"""The settings under `method.islands`."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from distopt.core.errors import InputError, require_choice, require_range
from distopt.core.run import Run
from distopt.search.islands.policies import CHOOSING, PLACING
from distopt.search.islands.topology import TOPOLOGIES

COUNT_UNDER_ITERATIONS = 4  # the workers may not decide it, or they would change the plan
Parameters = TypeVar("Parameters")


@dataclass(frozen=True)
class Layout:
    count: int | None = None
    topology: str = "ring"
    interval: int = 10
    migrants: int = 1
    choose: str = "best"
    place: str = "worst_if_better"
    variants: list[Any] = field(default_factory=list)

    def __post_init__(self) -> None:
        require_range("method.islands.count", self.count, 1)
        require_range("method.islands.interval", self.interval, 1)
        require_range("method.islands.migrants", self.migrants, 0)
        require_choice("method.islands.topology", self.topology, TOPOLOGIES)
        require_choice("method.islands.choose", self.choose, CHOOSING)
        require_choice("method.islands.place", self.place, PLACING)

    def parameters(self, common: Parameters, run: Run, workers: int) -> list[Parameters]:
        """Each island's parameters: the common ones, changed by the variants in turn."""
        default = workers if run.budget.iterations is None else COUNT_UNDER_ITERATIONS
        count = self.count or max(default, len(self.variants))
        variants = [_vary(common, changes) for changes in self.variants] or [common]
        return [variants[island % len(variants)] for island in range(count)]


def _vary(common: Any, changes: object) -> Any:
    if not isinstance(changes, dict):
        raise InputError("method.islands.variants: write it as '[{key: value}, {key: value}]'.")
    for key in changes:
        names = (field.name for field in fields(common) if field.name != "islands")
        require_choice("method.islands.variants", key, names)
    try:
        typed = OmegaConf.merge(OmegaConf.structured(type(common)), changes)
    except OmegaConfBaseException as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"method.islands.variants: {error.full_key}: {cause}.") from None
    return replace(common, **{key: typed[key] for key in changes})
