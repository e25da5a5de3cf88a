"""What a search keeps between two rounds, so that a checkpoint can take it."""

import math
import time
from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any, Generic, TypeVar

from distopt.core.packing import Sealed, seal

State = TypeVar("State")
LONGEST_PAUSE = 1.0  # seconds; what an interrupt may lose beside the round under way
COST_FACTOR = 50  # a pause is at least this many times what keeping took


class Slots:
    """They keep nothing until they are switched on."""

    def __init__(self) -> None:
        self.states: Mapping[str, Sealed[Any]] = {}
        self._pause, self._due = math.inf, math.inf
        self._on_change: Callable[[], None] | None = None
        self._taken = Counter[str]()

    def switch_on(self, seconds: float, on_change: Callable[[], None]) -> None:
        """`seconds` is the time between checkpoints."""
        self._pause, self._due, self._on_change = min(seconds, LONGEST_PAUSE), 0.0, on_change

    def take(self, kind: str) -> "Slot[Any]":
        """A method that resumes takes its slots in the same order, and so finds its states."""
        self._taken[kind] += 1
        return Slot(self, f"{kind} {self._taken[kind]}")

    def _keep(self, name: str, state: object) -> None:
        if self._on_change:
            started = time.monotonic()
            self.states = {**self.states, name: seal(state)}
            self._on_change()
            cost = time.monotonic() - started
            self._due = self._pause and started + max(self._pause, COST_FACTOR * cost)


class Slot(Generic[State]):
    def __init__(self, slots: Slots, name: str) -> None:
        self._slots, self._name = slots, name

    @property
    def kept(self) -> State | None:
        """What the run had kept here, if it is resumed."""
        sealed = self._slots.states.get(self._name)
        return None if sealed is None else sealed.open()

    @property
    def is_due(self) -> bool:
        """A loop asks this, so that short rounds cost nothing."""
        return time.monotonic() >= self._slots._due

    def keep(self, state: State) -> None:
        """Only between two rounds: all that the run has been told must be in this state."""
        self._slots._keep(self._name, state)
