"""What column generation asks of a problem whose plans are whole numbers of patterns."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

from numpy.typing import ArrayLike

from distopt.core.types import Floats, Tables

Data_contra = TypeVar("Data_contra", contravariant=True)


@dataclass(frozen=True)
class Pattern:
    """A column of the master: its cost, and what it adds to each row. `detail` is your own."""

    cost: float
    amounts: ArrayLike
    detail: Any = None


class Decomposition(Protocol[Data_contra]):
    """It travels with each batch of pricing, so it should hold no data."""

    def rows(self, data: Data_contra, /) -> tuple[ArrayLike, ArrayLike]:
        """The least and the most that the chosen patterns may add up to in each row."""

    def blocks(self, data: Data_contra, /) -> Sequence[float]:
        """For each pricing problem, how many of its patterns a plan may hold."""

    def price(self, data: Data_contra, block: int, duals: Floats, /) -> Iterable[Pattern]:
        """Patterns of this block with a low `cost - amounts @ duals`. It runs on a worker."""

    def plan(self, data: Data_contra, chosen: Sequence[tuple[Pattern, int]], /) -> Tables:
        """The tables for these patterns, each with how often it is used."""
