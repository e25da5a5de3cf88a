"""Replanning for a problem with no periods: nothing is past, and every change has its price."""

from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, Protocol

from distopt.core.types import Tables
from distopt.problems.stability import Choice, Subject
from distopt.tables.schema import Dataset, Schema


class Revision(Protocol):
    """What `replan ... now=1` asks of a problem. A module with these functions will do.

    The problem's data must be a dataclass with a field `stability`, which is None except in a
    replan. A method that adds its prices to the costs finds a plan that changes little.
    """

    def decisions(self, data: Any, plan: Tables, /) -> Mapping[Subject, Choice]:
        """What a plan decides. It may be an old one, with names that are gone."""

    def choices(self, data: Any, /) -> Mapping[Subject, Sequence[Choice]]:
        """All that could be decided, which is what may be pinned."""

    def mended(self, data: Any, plan: Tables, /) -> Tables:
        """The old plan fitted to the new data, from which the search starts."""


class OnePeriod:
    """As much of `Replanning` as is asked when `now` is 1."""

    STATE = ACTUALS = Schema(())
    AUTO: ClassVar[Mapping[str, Any]] = {}

    def __init__(self, own: Revision) -> None:
        self.decisions, self.choices, self.mended = own.decisions, own.choices, own.mended

    def last_period(self, dataset: Dataset) -> int:
        return 1

    def split(self, plan: Tables, now: int) -> tuple[Tables, Tables]:
        return {}, plan

    def join(self, past: Tables, rest: Tables, now: int) -> Tables:
        return rest

    def restarted(self, plan: Tables, state: Tables, now: int) -> Tables:
        return plan

    def state(self, dataset: Dataset, past: Tables, now: int) -> Tables:
        return {}

    def measured(self, dataset: Dataset, state: Tables, actuals: Tables) -> Tables:
        return {}

    def remainder(self, dataset: Dataset, state: Tables, now: int, afresh: bool) -> Dataset:
        return dataset

    def figures(self, old: Tables, new: Tables) -> dict[str, float]:
        return {}
