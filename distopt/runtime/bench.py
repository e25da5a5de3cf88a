"""Where a unit of work runs, in the driver or in an actor."""

import time
import traceback
from collections.abc import Callable
from typing import Any, Generic, NamedTuple, TypeVar

from distopt.core.errors import DistoptError, InputError
from distopt.core.packing import pack, unpack

Instance = TypeVar("Instance")
Value = TypeVar("Value")


class Reply(NamedTuple):
    """`content` is the packed result, or the packed message of a failure."""

    outcome: str  # result, bad_input or failure
    content: bytes
    seconds: float


class Bench(Generic[Instance]):
    """Holds the instance, and only such other things as can be rebuilt from it."""

    def __init__(self, instance: Instance, cancelled: Callable[[], bool] = lambda: False) -> None:
        self.instance = instance
        self.cancelled = cancelled  # a long unit asks this now and then, and gives up when it holds
        self.is_alone = False  # whether it has its process to itself
        self._built: dict[Any, Any] = {}

    def built(self, build: Callable[[Instance], Value]) -> Value:
        """Calls `build` with the instance, once on each worker."""
        # A script's function arrives as a new object with each unit, but its code is the same.
        is_plain = getattr(build, "__closure__", ()) is None and not hasattr(build, "__self__")
        key = build.__code__ if is_plain else build
        if key not in self._built:
            self._built[key] = build(self.instance)
        return self._built[key]

    def run(self, unit: bytes) -> Reply:
        """Units and results always travel as bytes, so a unit cannot change the driver's state."""
        started = time.monotonic()
        try:
            outcome, content = "result", pack(unpack(unit)(self))
        except DistoptError as error:
            outcome = "bad_input" if isinstance(error, InputError) else "failure"
            content = pack(str(error))
        except (Exception, SystemExit):
            outcome, content = "failure", pack(traceback.format_exc())
        return Reply(outcome, content, time.monotonic() - started)
