"""A user's cost function, and what it may return."""

import math
import reprlib
import uuid
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from distopt.core.errors import InputError
from distopt.core.types import Floats


@dataclass(frozen=True)
class Cost:
    """Copies are equal by their `token`, so a worker that gets one again need not compile again."""

    function: Callable[..., Any] = field(compare=False)
    args: tuple[Any, ...] = field(compare=False)
    batched: bool
    token: uuid.UUID = field(default_factory=uuid.uuid4)

    @property
    def name(self) -> str:
        return getattr(self.function, "__name__", type(self.function).__name__)

    @property
    def is_compiled(self) -> bool:
        """Whether a kernel can call it with no Python between them."""
        return not self.batched and type(self.function).__name__ == "CPUDispatcher"

    def of(self, solution: NDArray[Any]) -> tuple[float, float]:
        """The cost and the violation."""
        scores = np.zeros((1, 2))
        if self.batched:
            self.score_batch(solution[None], scores)
        else:
            scores[0] = self.pair(self.function(solution.copy(), *self.args))
        self.require_numbers(solution[None], scores)
        return float(scores[0, 0]), max(float(scores[0, 1]), 0.0)

    def pair(self, returned: Any) -> tuple[float, float]:
        try:
            cost, violation = returned if isinstance(returned, tuple) else (returned, 0.0)
            if not isinstance(cost, str | bytes) and not np.ndim(cost) + np.ndim(violation):
                return float(cost), float(violation)
        except (TypeError, ValueError):
            pass
        raise InputError(
            f"The cost function {self.name} returned {_described(returned)}. "
            "Return a number, or a tuple of two: the cost and the violation."
        )

    def score_batch(self, solutions: NDArray[Any], scores: Floats) -> None:
        returned = self.function(solutions.copy(), *self.args)
        parts = returned if isinstance(returned, tuple) else (returned, np.zeros(len(solutions)))
        try:
            if list(np.shape(parts)) == [2, len(solutions)]:
                scores.T[:] = parts
                return
        except (TypeError, ValueError):
            pass
        raise InputError(
            f"The batched cost function {self.name} returned {_described(returned)} for "
            f"{len(solutions)} solutions. Return an array with a cost for each row, or a tuple "
            "of two such arrays: the costs and the violations."
        )

    def require_numbers(self, solutions: NDArray[Any], scores: Floats) -> None:
        for solution, (cost, violation) in zip(solutions, scores, strict=True):
            if not cost > -math.inf or math.isnan(violation):
                what = "a violation of nan" if cost > -math.inf else f"a cost of {cost}"
                shown = np.array2string(solution, separator=", ", threshold=200, floatmode="unique")
                raise InputError(
                    f"The cost function {self.name} returned {what} for {shown}. "
                    "Return a number, or math.inf for a solution that cannot be priced."
                )


def _described(returned: Any) -> str:
    if isinstance(returned, np.ndarray):
        return f"an array of shape {returned.shape}"
    if isinstance(returned, tuple):
        return f"({', '.join(map(_described, returned[:4]))}{', ...' * (len(returned) > 4)})"
    return reprlib.repr(returned)
