"""Mutations and crossovers of permutations. A crossover changes a copy of the first parent."""

import numpy as np

from distopt.core.kernels import called, inlined
from distopt.core.types import Ints
from distopt.problems.custom.methods.steps.chance import below, other_than, short, uniform
from distopt.problems.custom.methods.steps.memory import recent
from distopt.problems.custom.methods.steps.state import Dials


@inlined
def two_places(dials: Dials, size: int) -> tuple[int, int]:
    """In order. They are the same only if there is no other."""
    first = below(dials, size)
    second = other_than(dials, first, size)
    return min(first, second), max(first, second)


@called
def swap_items(dials: Dials, order: Ints) -> None:
    first, last = two_places(dials, len(order))
    order[first], order[last] = order[last], order[first]


@called
def reverse(dials: Dials, order: Ints) -> None:
    first, last = two_places(dials, len(order))
    _flip(order, first, last + 1)


@called
def shift(dials: Dials, order: Ints, longest: int) -> None:
    """Moves a block of at most this length elsewhere."""
    first, last = two_places(dials, len(order))
    length = short(dials, min(longest, last - first))
    _move_block(order, first, last + 1, length, uniform(dials) < 0.5, uniform(dials) < 0.5)


@called
def relink(dials: Dials, memory: Ints, order: Ints) -> None:
    """Makes neighbours of two items that were so lately."""
    for _ in range(8 if dials.remembered else 0):
        pair, first, last = memory[recent(dials)], 0, 0
        one, other = pair[0], pair[1]
        for place in range(len(order)):  # with no branches, many places are tried at once
            first |= place if order[place] == one else 0
            last |= place if order[place] == other else 0
        first, last, forward = min(first, last), max(first, last), uniform(dials) < 0.5
        if last - first == 1:
            continue
        start = first if forward else first + 1
        if uniform(dials) < 0.5:
            _flip(order, start, start + last - first)
        else:
            _bring_together(order, first, last, short(dials, len(order) // 4), forward)
        return
    reverse(dials, order)


@inlined
def _bring_together(order: Ints, first: int, last: int, length: int, forward: bool) -> None:
    """Moves the block that ends at `first` before `last`, or that from `last` after `first`."""
    if forward:
        length = min(length, first + 1)
        _move_block(order, first + 1 - length, last, length, True, False)
    else:
        length = min(length, len(order) - last)
        _move_block(order, first + 1, last + length, length, False, False)


@called
def _move_block(order: Ints, start: int, end: int, length: int, forward: bool, turn: bool) -> None:
    """The first items of a stretch go to its end, or the last to its start."""
    cut = start + length if forward else end - length
    if not (turn and forward):
        _flip(order, start, cut)
    if not turn or forward:
        _flip(order, cut, end)
    _flip(order, start, end)


@called
def _flip(order: Ints, start: int, end: int) -> None:
    half = (end - start) // 2
    left, right = order[start : start + half], order[end - half : end]
    for step in range(len(left)):
        back = np.uint64(len(left) - 1 - step)  # a signed index would be tested at every step
        left[step], right[back] = right[back], left[step]


@called
def order_crossover(dials: Dials, child: Ints, mate: Ints, kept: Ints) -> None:
    """OX: a stretch stays, and the other items follow it in the mate's order."""
    size = len(child)
    first, last = two_places(dials, size)
    for place in range(size):
        kept[child[place]] = first <= place <= last
    free = last + 1
    for place in range(last + 1, last + 1 + size):
        item = mate[place - size if place >= size else place]
        if not kept[item]:
            child[free - size if free >= size else free] = item
            free += 1


@called
def mapped_crossover(dials: Dials, child: Ints, mate: Ints, places: Ints) -> None:
    """PMX: swaps give a stretch the mate's items."""
    for place in range(len(child)):
        places[child[place]] = place
    first, last = two_places(dials, len(child))
    for place in range(first, last + 1):
        _swap_in(child, places, place, mate[place])


@called
def cycle_crossover(dials: Dials, child: Ints, mate: Ints, places: Ints) -> None:
    """CX: one cycle gets the mate's items, so each item stands where a parent has it."""
    for place in range(len(child)):
        places[child[place]] = place
    place = below(dials, len(child))
    while child[place] != mate[place]:
        place = _swap_in(child, places, place, mate[place])


@inlined
def _swap_in(child: Ints, places: Ints, place: int, item: int) -> int:
    """Gives the place that the item had."""
    source, displaced = places[item], child[place]
    child[source], places[displaced] = displaced, source
    child[place], places[item] = item, place
    return source
