"""A plan's decisions, and the price of departing from those of an old plan."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple


class Subject(NamedTuple):
    """What is decided. A period of 0 stands for none."""

    kind: str
    name: str
    part: str = ""
    period: int = 0


class Choice(NamedTuple):
    """What is decided for a subject."""

    value: str = ""
    period: int = 0


Decisions = Mapping[Subject, Choice]


def differences(old: Decisions, new: Decisions) -> Iterator[Subject]:
    return (subject for subject in {**old, **new} if old.get(subject) != new.get(subject))


@dataclass(frozen=True)
class Stability:
    """A change costs `price`, or `held_price` if it is `held` or falls in the first periods."""

    wanted: Decisions
    price: float
    held_price: float
    held: frozenset[Subject] = frozenset()
    held_periods: int = 0

    def weight(self, subject: Subject) -> float:
        return self.held_price if subject in self.held else self.price

    def price_of(self, subject: Subject, choice: Choice | None) -> float:
        """None stands for no such decision."""
        if choice == self.wanted.get(subject):
            return 0.0
        period = subject.period or (choice.period if choice else 0)
        return self.held_price if 0 < period <= self.held_periods else self.weight(subject)

    def extra(self, subject: Subject, choice: Choice) -> float:
        """The price of this choice, above that of making none."""
        return self.price_of(subject, choice) - self.price_of(subject, None)

    def total(self, decisions: Decisions) -> float:
        changed = differences(self.wanted, decisions)
        return sum(self.price_of(subject, decisions.get(subject)) for subject in changed)
