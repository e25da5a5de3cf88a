"""Where a unit of work runs, in the driver or in an actor."""

import pickle
import traceback
from collections.abc import Callable
from typing import Any, Generic, TypeVar

Instance = TypeVar("Instance")
Value = TypeVar("Value")


class Bench(Generic[Instance]):
    """Holds the instance, and only such other things as can be rebuilt from it."""

    def __init__(self, instance: Instance, cancelled: Callable[[], bool] = lambda: False) -> None:
        self.instance = instance
        self.cancelled = cancelled  # a long unit asks this now and then, and gives up when it holds
        self.is_alone = False  # whether it has its process to itself
        self._built: dict[Any, Any] = {}

    def built(self, build: Callable[[Instance], Value]) -> Value:
        """Calls `build` with the instance, once on each worker."""
        if build not in self._built:
            self._built[build] = build(self.instance)
        return self._built[build]

    def run(self, unit: bytes) -> bytes:
        """Units and results always travel as bytes, so a unit cannot change the driver's state."""
        try:
            return pickle.dumps((pickle.loads(unit)(self), None))
        except Exception:
            return pickle.dumps((None, traceback.format_exc()))


class Actor:
    """The class of the Ray actors."""

    def __init__(self, shared: bytes) -> None:
        instance, prepare = pickle.loads(shared)  # a private copy, so its arrays are writable
        self._bench = Bench(instance)
        self._bench.is_alone = True
        prepare(instance)

    def ready(self) -> None:
        pass

    def run(self, unit: bytes) -> bytes:
        return self._bench.run(unit)
