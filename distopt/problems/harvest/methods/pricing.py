"""The best routes of a schedule in a period: shortest paths over sites and time (section 5.2).

The labels run backwards from the end of the shift. So one pass gives the best route from every
first origin, which are far less alike than the routes that reach the sink of a forward pass.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import inlined, kernel, records
from distopt.core.types import Floats, Ints
from distopt.problems.harvest.instance import NONE, Fleet, Forest
from distopt.problems.harvest.stores import Stores, find_stores
from distopt.runtime.bench import Bench

SLACK = 1e-6  # minutes


@dataclass(frozen=True)
class Prices:
    wood: Floats  # the gain from one m3, by link and period; minus infinity where there is no move
    loads: Floats  # by site and period
    shifts: Floats  # by offer
    most: int  # routes for each offer
    step: float = 1.0  # minutes of the grid
    round_down: bool = False  # for a bound where minutes are not whole; routes may be too long


@dataclass(frozen=True)
class Found:
    """A tag is an offer and its legs, each 2 * (lane * products + product), plus 1 if full."""

    tags: Ints
    least: float  # reduced cost


class Network(NamedTuple):
    """Origins and destinations are numbered apart. Every arc has `ticks` and a `cost`."""

    lane: NDArray[Any]  # also origin and destination
    start: NDArray[Any]  # by origin
    empty: NDArray[Any]  # by destination and origin
    home: NDArray[Any]  # by destination
    shortest: int
    longest: int


def most_legs(fleet: Fleet) -> int:
    return (
        int(fleet.max_minutes.max(initial=0) / max(fleet.lane_minutes.min(initial=np.inf) - 1, 1))
        + 1
    )


def has_whole_minutes(fleet: Fleet) -> bool:
    minutes = np.append(fleet.lane_minutes, fleet.empty_minutes[np.isfinite(fleet.empty_minutes)])
    return bool((minutes % 1 == 0).all() and fleet.lane_minutes.all())


def route_minutes(fleet: Fleet, offer: Ints, lanes: Ints) -> Floats:
    """`lanes` is by route and position, with NONE after the last."""
    place, minutes = fleet.base[offer], np.zeros(len(offer))
    for lane in lanes.T:
        leg = fleet.empty_minutes[place, fleet.origin[lane]] + fleet.lane_minutes[lane]
        minutes, place = (
            minutes + np.where(lane >= 0, leg, 0),
            np.where(lane >= 0, fleet.destination[lane], place),
        )
    return minutes + fleet.empty_minutes[place, fleet.base[offer]]


def price_batch(prices: Prices, offers: Ints, bench: Bench[Forest]) -> list[Found]:
    stores, legs = bench.built(find_stores), most_legs(bench.instance.fleet)
    return [price_offer(bench.instance, stores, prices, offer, legs) for offer in offers.tolist()]


def price_offer(forest: Forest, stores: Stores, prices: Prices, offer: int, legs: int) -> Found:
    fleet, period, payload = forest.fleet, forest.fleet.period[offer], forest.fleet.payload[offer]
    is_open, carried = forest.can_haul[:, period], np.flatnonzero(payload)
    lanes = np.flatnonzero(is_open[fleet.origin] & is_open[fleet.destination])
    if not (len(lanes) and len(carried)):
        return Found(np.empty((0, legs + 1), dtype=np.int64), 0.0)
    gains = (
        payload[carried]
        * np.append(prices.wood[:, period], -np.inf)[stores.link[lanes][:, carried]]
    )
    gain, product = gains.max(axis=1), carried[gains.argmax(axis=1)]
    loads = (
        prices.loads[fleet.origin[lanes], period] + prices.loads[fleet.destination[lanes], period]
    )
    network = _network(fleet, prices, offer, lanes, gain.clip(0) + loads, legs)

    size = 2 * network.longest + 3
    loading, unloaded = (
        np.full((len(network.start), size), np.inf),
        np.full((len(network.home), size), np.inf),
    )
    paths, costs = np.full((len(network.start), legs), NONE), np.zeros(len(network.start))
    find_paths(network, loading, unloaded, paths, costs)
    costs -= prices.shifts[offer] + fleet.idle_cost[offer]
    best = np.argsort(costs, kind="stable")[: prices.most]
    paths = paths[best[costs[best] < -1e-6]]
    offers = np.full(len(paths), offer)
    minutes = route_minutes(fleet, offers, np.where(paths >= 0, lanes[paths], NONE))
    fits = (fleet.min_minutes[offer] - SLACK <= minutes) & (
        minutes <= fleet.max_minutes[offer] + SLACK
    )
    codes = 2 * (lanes * len(forest.products) + product) + (gain > 0)
    return Found(
        np.column_stack([offers, np.where(paths >= 0, codes[paths], NONE)])[fits],
        min(costs.min(), 0.0),
    )


def _network(
    fleet: Fleet, prices: Prices, offer: int, lanes: Ints, gain: Floats, legs: int
) -> Network:
    longest = int(fleet.max_minutes[offer] / prices.step + SLACK)
    shortest = int(np.ceil(fleet.min_minutes[offer] / prices.step - SLACK))

    def arcs(
        minutes: Floats, least: int = 0, gain: Floats | float = 0.0, **ends: Ints
    ) -> NDArray[Any]:
        steps = minutes / prices.step
        ticks = np.floor(steps + SLACK) if prices.round_down else np.ceil(steps - SLACK)
        cost = np.where(
            ticks <= longest, fleet.cost_per_minute[offer] * minutes.clip(max=1e9) - gain, np.inf
        )
        return records(ticks=ticks.clip(least, longest + 1).astype(np.int64), cost=cost, **ends)

    origins, origin = np.unique(fleet.origin[lanes], return_inverse=True)
    destinations, destination = np.unique(fleet.destination[lanes], return_inverse=True)
    empty, base = fleet.empty_minutes, fleet.base[offer]
    return Network(
        lane=arcs(fleet.lane_minutes[lanes], 1, gain, origin=origin, destination=destination),
        start=arcs(empty[base, origins]),
        empty=arcs(empty[np.ix_(destinations, origins)]),
        home=arcs(empty[destinations, base]),
        shortest=shortest - (2 * legs + 1) * prices.round_down,  # each arc may have lost a tick
        longest=longest,
    )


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
            _lower(
                loading[lane.origin, first:end],
                unloaded[lane.destination, first + lane.ticks :],
                lane.cost,
            )
        for d in range(len(network.home)):
            for tick in range(first, end):
                unloaded[d, tick] = _cost_home(network, d, tick)
            for o in range(len(network.start)):
                _lower(
                    unloaded[d, first:end],
                    loading[o, first + network.empty[d, o].ticks :],
                    network.empty[d, o].cost,
                )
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
