"""What the kernels work on.

A bin is a period and a level, with a seat for each area that its cookers need. One more level in
each period, `any`, takes areas at no cost, and the last bin holds the unused areas.

In a replan it matters which cooker an area goes to, so each load then counts as a period.
"""

from typing import Any, NamedTuple

from numpy.typing import NDArray

from distopt.core.types import Floats, Ints

NONE = -1


class Supply(NamedTuple):
    cost: Floats  # by area and level, with `any` last
    area: NDArray[Any]  # first, end, the cost of staying unused, its old load, the price of another
    open_start: Ints  # by period, into `open_areas`
    open_areas: Ints
    load: NDArray[Any]  # period, demand
    level_price: Floats  # by load and level


class Seating(NamedTuple):
    """No move of an area lowers its cost less its bin's price."""

    area: NDArray[Any]  # its bin and cost there, and its neighbours in the bin's list
    bin: NDArray[Any]  # head of the list, seats, seats to fill (negative if overfull), price
    level: Ints  # by load


class Search(NamedTuple):
    distance: Floats  # by bin; minus infinity where there is nothing more to find
    via: Ints  # the area that would move into the bin
    reached: Ints
    settled: Floats  # distances, in the order of `reached`
