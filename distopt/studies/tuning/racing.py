"""Iterated racing, after irace. It knows candidates and blocks by their numbers alone."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import stats

from distopt.core.errors import require_choice, require_range
from distopt.core.types import Floats

SAMPLERS = ("tpe", "random", "qmc")
DEFAULTS = 0  # the candidate
FAILURE = 5.0  # the loss of a run with no plan: as if it cost 150 times as much
Costs = Callable[[list[tuple[int, int]]], list[float | None]]  # by candidate and block


@dataclass(frozen=True)
class Rules:
    """The settings under `race`."""

    sampler: str
    size: int
    first_test: int
    blocks: int
    survivors: int
    level: float
    test_seeds: int

    def __post_init__(self) -> None:
        require_choice("race.sampler", self.sampler, SAMPLERS)
        for name in ("size", "survivors", "test_seeds"):
            require_range(f"race.{name}", getattr(self, name), 1)
        require_range("race.first_test", self.first_test, 2)
        require_range("race.blocks", self.blocks, self.first_test)
        require_range("race.level", self.level, 0, 0.5)


class Races:
    """Block b is on instance b modulo their number. Costs count against an instance's first."""

    def __init__(self, rules: Rules, instances: int, costs: Costs) -> None:
        self.rules, self._instances, self._costs = rules, instances, costs
        self.survivors = [DEFAULTS]
        self.losses: dict[int, list[float]] = {}
        self._references: dict[int, float] = {}

    def race(self, newcomers: list[int]) -> None:
        """A survivor is not dropped before the newcomers have seen as many blocks as it has."""
        alive = [*self.survivors, *newcomers]
        for blocks in range(self.rules.first_test, self.rules.blocks + 1):
            self._extend([DEFAULTS, *alive], blocks)
            losses = {candidate: np.array(self.losses[candidate][:blocks]) for candidate in alive}
            alive.sort(key=lambda candidate: (losses[candidate].mean(), candidate))
            best = losses[alive[0]]
            alive = [
                candidate
                for candidate in alive
                if len(self.losses[candidate]) > blocks or not self._loses(losses[candidate] - best)
            ]
            if len(alive) == 1:
                break
        self.survivors = alive[: self.rules.survivors]

    def score(self, candidate: int) -> float:
        """The mean loss above that of the defaults, on the blocks that the candidate has seen."""
        own = self.losses[candidate]
        return float(np.mean(own) - np.mean(self.losses[DEFAULTS][: len(own)]))

    def _loses(self, excess: Floats) -> bool:
        error = excess.std(ddof=1) / math.sqrt(len(excess))
        return bool(excess.mean() > error * stats.t.isf(self.rules.level, len(excess) - 1) + 1e-12)

    def _extend(self, candidates: list[int], blocks: int) -> None:
        wanted = [
            (candidate, block)
            for candidate in dict.fromkeys(candidates)
            for block in range(len(self.losses.setdefault(candidate, [])), blocks)
        ]
        for (candidate, block), cost in zip(wanted, self._costs(wanted), strict=True):
            loss = FAILURE
            if cost is not None:
                reference = self._references.setdefault(block % self._instances, cost)
                share = (cost - reference) / (abs(reference) or 1.0)
                loss = math.copysign(min(math.log1p(abs(share)), FAILURE - 1), share)
            self.losses[candidate].append(loss)
