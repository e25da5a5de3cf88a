"""The shapes that a solution can have."""

import operator
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from distopt.core.errors import InputError

MOST_GENES = 1_000_000
LARGEST_WHOLE = 2**52  # tables hold genes as floats


class Encoding:
    """`low` and `high` have an entry for each gene, and both belong to its range."""

    kind: ClassVar[str]
    dtype: ClassVar[type] = np.int64

    def __init__(self, size: int, low: ArrayLike, high: ArrayLike) -> None:
        self.size = self._checked_size(size)
        self.low, self.high = self._bounds("low", low), self._bounds("high", high)
        if len(wrong := np.flatnonzero(self.low > self.high)):
            gene = wrong[0]
            raise InputError(
                f"{type(self).__name__}: gene {gene} has low {self.low[gene]} above "
                f"high {self.high[gene]}. Correct one of them."
            )

    def __repr__(self) -> str:
        return f"{type(self).__name__}({self.size})"

    def _checked_size(self, size: Any) -> int:
        if not hasattr(size, "__index__") or np.ndim(size) or not 1 <= size <= MOST_GENES:
            raise InputError(
                f"{type(self).__name__}: {size!r} is no size. "
                f"Give a whole number from 1 to {MOST_GENES:,}."
            )
        return operator.index(size)

    def _bounds(self, name: str, given: ArrayLike) -> NDArray[Any]:
        place = f"{type(self).__name__}: {name}"
        try:
            bounds = np.broadcast_to(np.asarray(given, dtype=float), self.size)
        except (TypeError, ValueError):
            raise InputError(f"{place} must be one number, or {self.size} of them.") from None
        if not (np.abs(bounds) <= 1e150).all():
            raise InputError(f"{place} must be finite. Give the range that is worth searching.")
        if self.dtype is np.int64 and ((bounds % 1 != 0) | (abs(bounds) >= LARGEST_WHOLE)).any():
            raise InputError(f"{place} must be whole numbers, below 2**52 in size.")
        return np.array(bounds, dtype=self.dtype)


class Permutation(Encoding):
    """The numbers 0 to `size` - 1 in some order, as an int64 array."""

    kind = "permutation"

    def __init__(self, size: int) -> None:
        super().__init__(size, 0, self._checked_size(size) - 1)


class Integer(Encoding):
    """`size` whole numbers from `low` to `high`, both included, as an int64 array.

    A bound is one number for all genes, or one for each. The numbers may be amounts or labels.
    """

    kind = "integer"


class Binary(Encoding):
    """`size` zeros and ones, as an int64 array."""

    kind = "binary"

    def __init__(self, size: int) -> None:
        super().__init__(size, 0, 1)


class Real(Encoding):
    """`size` numbers from `low` to `high`, as a float64 array.

    A bound is one number for all genes, or one for each.
    """

    kind = "real"
    dtype = np.float64


KINDS = tuple(encoding.kind for encoding in (Permutation, Integer, Binary, Real))


def encoding_of(kind: str, low: NDArray[Any], high: NDArray[Any]) -> Encoding:
    if kind in (Integer.kind, Real.kind):
        return (Integer if kind == Integer.kind else Real)(len(low), low, high)
    return (Binary if kind == Binary.kind else Permutation)(len(low))
