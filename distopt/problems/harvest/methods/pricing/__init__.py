"""The best routes of a schedule in a period (section 5.2)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import records
from distopt.core.types import Floats, Ints
from distopt.problems.harvest.instance import NONE, Fleet, Forest
from distopt.problems.harvest.methods.pricing.paths import Network, find_paths
from distopt.problems.harvest.model.fleet import route_minutes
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


def most_legs(fleet: Fleet) -> int:
    return (
        int(fleet.max_minutes.max(initial=0) / max(fleet.lane_minutes.min(initial=np.inf) - 1, 1))
        + 1
    )


def has_whole_minutes(fleet: Fleet) -> bool:
    minutes = np.append(fleet.lane_minutes, fleet.empty_minutes[np.isfinite(fleet.empty_minutes)])
    return bool((minutes % 1 == 0).all() and fleet.lane_minutes.all())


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
