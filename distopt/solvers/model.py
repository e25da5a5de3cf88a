"""Linear and mixed-integer models, built a whole array of rows or columns at a time."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csc_array

from distopt.core.types import Bools, Floats, Ints

Shape = int | tuple[int, ...]


@dataclass(frozen=True)
class Program:
    """Minimise cost @ x + offset, with row_lower <= matrix @ x <= row_upper and x in its bounds."""

    cost: Floats
    offset: float
    lower: Floats
    upper: Floats
    integer: Bools
    matrix: csc_array
    row_lower: Floats
    row_upper: Floats

    def value(self, values: Floats) -> float:
        return float(self.cost @ values + self.offset)

    def fixing(self, columns: ArrayLike, values: ArrayLike) -> "Program":
        lower, upper, places = self.lower.copy(), self.upper.copy(), np.asarray(columns, dtype=int)
        lower[places] = upper[places] = values
        return replace(self, lower=lower, upper=upper)


class Model:
    """Variables and constraints are arrays of indices, and all arguments broadcast.

    >>> model = Model()
    >>> shipped = model.variables((2, 3), cost=[[4, 6, 9], [5, 3, 8]])
    >>> model.add(model.constraints(3, lower=[10, 20, 30]), shipped)  # sums over the first axis
    """

    def __init__(self) -> None:
        self.offset = 0.0
        self._column_count = 0
        self._row_count = 0
        self._columns: list[tuple[NDArray[Any], ...]] = []
        self._rows: list[tuple[NDArray[Any], ...]] = []
        self._terms: list[tuple[NDArray[Any], ...]] = []
        self._constants: list[tuple[NDArray[Any], ...]] = []

    def variables(
        self,
        shape: Shape,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        cost: ArrayLike = 0.0,
        integer: bool = False,
    ) -> Ints:
        indices = _count_on(self._column_count, shape)
        self._column_count += indices.size
        self._columns.append(_spread(indices.shape, lower, upper, cost, integer))
        return indices

    def constraints(
        self, shape: Shape, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf
    ) -> Ints:
        indices = _count_on(self._row_count, shape)
        self._row_count += indices.size
        self._rows.append(_spread(indices.shape, lower, upper))
        return indices

    def equations(self, shape: Shape, value: ArrayLike = 0.0) -> Ints:
        return self.constraints(shape, value, value)

    def add(self, rows: ArrayLike, variables: ArrayLike, factor: ArrayLike = 1.0) -> None:
        """Adds factor * variable to the left side of each row."""
        shape = np.broadcast(rows, variables, factor).shape
        self._terms.append(_spread(shape, rows, variables, factor))

    def add_constant(self, rows: ArrayLike, amount: ArrayLike) -> None:
        self._constants.append(_spread(np.broadcast(rows, amount).shape, rows, amount))

    def add_matrix(self, matrix: csc_array, variables: Ints, factor: float = 1.0) -> None:
        """Each column of the matrix, whose rows are the model's, goes to one of the variables."""
        entries = matrix.tocoo()
        self.add(entries.row, variables[entries.col], factor * entries.data)

    @property
    def rows(self) -> int:
        return self._row_count

    def build(self) -> Program:
        lower, upper, cost, integer = _join(self._columns)
        row_lower, row_upper = _join(self._rows)
        rows, columns, factors = _join(self._terms)
        places = rows.astype(np.int32), columns.astype(np.int32)
        matrix = csc_array((factors, places), shape=(self._row_count, self._column_count))
        matrix.eliminate_zeros()
        if self._constants:
            rows, amounts = _join(self._constants)
            constant = np.bincount(rows.astype(np.int64), amounts, self._row_count)
            row_lower, row_upper = row_lower - constant, row_upper - constant
        return Program(cost, self.offset, lower, upper, integer > 0, matrix, row_lower, row_upper)


def _count_on(first: int, shape: Shape) -> Ints:
    indices = np.empty(shape, dtype=np.int64)
    return np.arange(first, first + indices.size).reshape(indices.shape)


def _spread(shape: tuple[int, ...], *parts: ArrayLike) -> tuple[NDArray[Any], ...]:
    spread = np.empty((len(parts), *shape))
    for i, part in enumerate(parts):
        spread[i] = part
    return tuple(spread.reshape(len(parts), -1))


def _join(blocks: list[tuple[NDArray[Any], ...]]) -> list[NDArray[Any]]:
    return [np.concatenate(parts) for parts in zip(*blocks, strict=True)]
