"""Shortest paths over sites and time.

The labels run backwards from the end of the shift. So one pass gives the best route from every
first origin, which are far less alike than the routes that reach the sink of a forward pass.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import inlined, kernel
from distopt.core.types import Floats, Ints


class Network(NamedTuple):
    """Origins and destinations are numbered apart. Every arc has `ticks` and a `cost`."""

    lane: NDArray[Any]  # also origin and destination
    start: NDArray[Any]  # by origin
    empty: NDArray[Any]  # by destination and origin
    home: NDArray[Any]  # by destination
    shortest: int
    longest: int


def cheapest_paths(network: Network, gain: Floats, legs: int) -> tuple[Ints, Floats]:
    """By first origin: the lanes, with -1 after the last, and their cost less their gains."""
    lane, origins, ticks = network.lane.copy(), len(network.start), 2 * network.longest + 3
    lane["cost"] -= gain
    loading, unloaded = (np.full((count, ticks), np.inf) for count in (origins, len(network.home)))
    paths, costs = np.full((origins, legs), -1), np.zeros(origins)
    find_paths(network._replace(lane=lane), loading, unloaded, paths, costs)
    return paths, costs


@kernel
def find_paths(
    network: Network, loading: Floats, unloaded: Floats, paths: Ints, costs: Floats
) -> None:
    """A label is the least cost from a site and tick on: before loading, or after unloading."""
    block = network.longest + 1  # no lane is shorter, so a block's labels follow from later ones
    for k in range(len(network.lane)):
        block = min(block, network.lane[k].ticks)
    for end in range(network.longest + 1, 0, -block):
        first = max(end - block, 0)
        for k in range(len(network.lane)):
            lane = network.lane[k]
            later = unloaded[lane.destination, first + lane.ticks :]
            _lower(loading[lane.origin, first:end], later, lane.cost)
        for d in range(len(network.home)):
            for tick in range(first, end):
                unloaded[d, tick] = _cost_home(network, d, tick)
            for o in range(len(network.start)):
                empty = network.empty[d, o]
                _lower(unloaded[d, first:end], loading[o, first + empty.ticks :], empty.cost)
    for o in range(len(network.start)):
        costs[o] = network.start[o].cost + loading[o, network.start[o].ticks]
        if costs[o] < np.inf:
            _trace(network, loading, unloaded, o, paths[o])


@inlined
def _lower(labels: Floats, later: Floats, cost: float) -> None:
    for i in range(len(labels)):
        labels[i] = min(labels[i], later[i] + cost)


@inlined
def _cost_home(network: Network, destination: int, tick: int) -> float:
    home = network.home[destination]
    return home.cost if network.shortest <= tick + home.ticks <= network.longest else np.inf


@inlined
def _trace(network: Network, loading: Floats, unloaded: Floats, origin: int, path: Ints) -> None:
    tick = network.start[origin].ticks
    for position in range(len(path)):
        for k in range(len(network.lane)):
            lane = network.lane[k]
            if (
                lane.origin == origin
                and unloaded[lane.destination, tick + lane.ticks] + lane.cost
                == loading[origin, tick]
            ):
                path[position] = k
        lane = network.lane[path[position]]
        here, tick = lane.destination, tick + lane.ticks
        if _cost_home(network, here, tick) == unloaded[here, tick]:
            return
        for o in range(len(network.start)):
            if (
                loading[o, tick + network.empty[here, o].ticks] + network.empty[here, o].cost
                == unloaded[here, tick]
            ):
                origin = o
        tick += network.empty[here, origin].ticks
