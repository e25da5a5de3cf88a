"""The rest of a horizon as a method sees it: its plans are priced with their changes."""

from dataclasses import dataclass, field, replace
from typing import Any

from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.problems.stability import Decisions, Stability, differences
from distopt.replanning.horizon import Horizon
from distopt.replanning.inputs import Pins
from distopt.runs.instances import Instance

DEFAULT_SHARE = 0.005  # of the old plan's cost: the price of changing all of its decisions


@dataclass(frozen=True)
class Judge:
    horizon: Horizon
    old: Decisions
    pins: Pins
    most_changes: int | None
    scale: float  # about what a plan costs
    default_price: float
    unpriced: dict[float, float] = field(default_factory=dict)  # costs, by those with the changes

    def instance(self, price: float) -> Instance:
        rest = self.horizon.rest
        data = replace(rest._data, stability=self._stability(price))
        return replace(rest, _data=data, _definition=replace(rest._definition, check=self.check))

    def _stability(self, price: float) -> Stability:
        """The decisions on a thing that starts in a held period are held with its start."""
        periods = range(1, self.horizon.held_periods + 1)
        soon = {s for s, choice in self.old.items() if (s.period or choice.period) in periods}
        names = {subject.name for subject in soon if not subject.period}
        soon |= {s for s, c in self.old.items() if s.name in names and not (s.period or c.period)}
        wanted = {s: choice for s, choice in {**self.old, **self.pins}.items() if choice}
        held_price = max(self.scale, 100 * price)
        return Stability(wanted, price, held_price, frozenset({*soon, *self.pins}), len(periods))

    def decisions(self, plan: Tables) -> Decisions:
        return self.horizon.rules.decisions(self.horizon.rest._data, plan)

    def count(self, decisions: Decisions) -> int:
        return sum(1 for _ in differences(self.old, decisions))

    def broken(self, decisions: Decisions) -> list[str]:
        broken = ["A pin is not kept." for s, c in self.pins.items() if decisions.get(s) != c]
        too_many = self.most_changes is not None and self.count(decisions) > self.most_changes
        return broken + ["It has too many changes."] * too_many

    def check(self, data: Any, plan: Tables) -> Verdict:
        verdict = self.horizon.rest._definition.check(data, plan)
        if verdict.feasible and (cost := verdict.objective) is not None:
            decisions = self.decisions(plan)
            verdict.violations += self.broken(decisions) or self.horizon.judge(plan).violations
            verdict.costs["changes"] = data.stability.total(decisions)
            self.unpriced[verdict.objective or 0.0] = cost
        return verdict


def judge_of(horizon: Horizon, old: Decisions, pins: Pins, most_changes: int | None) -> Judge:
    previous = horizon.previous
    data = previous.instance._data
    costs = previous.instance._definition.check(data, previous.plan).costs
    if not costs:  # a plan that came without its instance may name things that are gone
        rest = horizon.rest
        costs = rest._definition.check(
            rest._data, horizon.rules.mended(rest._data, horizon.old)
        ).costs
    scale = sum(map(abs, costs.values())) or 1.0
    count = len(horizon.rules.decisions(data, previous.plan))
    return Judge(horizon, old, pins, most_changes, scale, DEFAULT_SHARE * scale / max(count, 1))
