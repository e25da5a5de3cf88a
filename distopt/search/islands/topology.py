"""Who sends to whom: each topology gives the islands that one island sends to."""

import math
from collections.abc import Callable


def ring(island: int, count: int) -> set[int]:
    return {(island + 1) % count}


def torus(island: int, count: int) -> set[int]:
    """The four neighbours on the squarest grid that the count allows."""
    rows = max(rows for rows in range(1, math.isqrt(count) + 1) if count % rows == 0)
    columns = count // rows
    row, column = divmod(island, columns)
    steps = (0, 1), (1, 0), (0, -1), (-1, 0)
    return {(row + down) % rows * columns + (column + right) % columns for down, right in steps}


TOPOLOGIES: dict[str, Callable[[int, int], set[int]]] = {
    "ring": ring,
    "torus": torus,
    "complete": lambda _, count: set(range(count)),
    "none": lambda *_: set(),
}


def receivers(topology: str, island: int, count: int) -> list[int]:
    return sorted(TOPOLOGIES[topology](island, count) - {island})
