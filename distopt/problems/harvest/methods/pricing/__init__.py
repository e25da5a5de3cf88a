"""The best routes of a schedule in a period (section 5.2)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import records
from distopt.core.types import Floats, Ints
from distopt.problems.harvest.instance import NONE, Fleet, Forest
from distopt.problems.harvest.methods.pricing.paths import Network, cheapest_paths
from distopt.problems.harvest.model.fleet import open_lanes, route_minutes
from distopt.problems.harvest.stores import find_stores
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
    pricer = bench.built(Pricer)
    return [pricer.price(prices, offer) for offer in offers.tolist()]


class Pricer:
    """It keeps each offer's network, since only the lanes' costs change between rounds."""

    def __init__(self, forest: Forest) -> None:
        self.forest, self.link = forest, find_stores(forest).link
        self.legs = most_legs(forest.fleet)
        self._networks: dict[tuple[int, float, bool], tuple[Ints, Network]] = {}

    def price(self, prices: Prices, offer: int) -> Found:
        fleet, key = self.forest.fleet, (offer, prices.step, prices.round_down)
        if key not in self._networks:
            lanes = open_lanes(self.forest, offer)
            self._networks[key] = lanes, _network(fleet, prices, offer, lanes, self.legs)
        lanes, network = self._networks[key]
        if not len(lanes):
            return Found(np.empty((0, self.legs + 1), dtype=np.int64), 0.0)
        gain, codes = self._best_loads(prices, offer, lanes)
        paths, costs = cheapest_paths(network, gain, self.legs)
        costs -= prices.shifts[offer] + fleet.idle_cost[offer]
        best = np.argsort(costs, kind="stable")[: prices.most]
        paths = paths[best[costs[best] < -1e-6]]
        offers = np.full(len(paths), offer)
        minutes = route_minutes(fleet, offers, np.where(paths >= 0, lanes[paths], NONE))
        least, most = fleet.min_minutes[offer] - SLACK, fleet.max_minutes[offer] + SLACK
        tags = np.column_stack([offers, np.where(paths >= 0, codes[paths], NONE)])
        return Found(tags[(least <= minutes) & (minutes <= most)], min(costs.min(), 0.0))

    def _best_loads(self, prices: Prices, offer: int, lanes: Ints) -> tuple[Floats, Ints]:
        """What a leg on each lane gains, with its best product or empty, and its code in a tag."""
        fleet = self.forest.fleet
        period, payload = fleet.period[offer], fleet.payload[offer]
        carried, wood = np.flatnonzero(payload), np.append(prices.wood[:, period], -np.inf)
        gains = payload[carried] * wood[self.link[lanes][:, carried]]
        gain, product = gains.max(axis=1), carried[gains.argmax(axis=1)]
        loads = prices.loads[:, period]
        ends = loads[fleet.origin[lanes]] + loads[fleet.destination[lanes]]
        return gain.clip(0) + ends, 2 * (lanes * len(payload) + product) + (gain > 0)


def _network(fleet: Fleet, prices: Prices, offer: int, lanes: Ints, legs: int) -> Network:
    longest = int(fleet.max_minutes[offer] / prices.step + SLACK)
    shortest = int(np.ceil(fleet.min_minutes[offer] / prices.step - SLACK))

    def arcs(minutes: Floats, least: int = 0, **ends: Ints) -> NDArray[Any]:
        steps, cost = minutes / prices.step, fleet.cost_per_minute[offer] * minutes.clip(max=1e9)
        ticks = np.floor(steps + SLACK) if prices.round_down else np.ceil(steps - SLACK)
        cost = np.where(ticks <= longest, cost, np.inf)
        return records(ticks=ticks.clip(least, longest + 1).astype(np.int64), cost=cost, **ends)

    origins, origin = np.unique(fleet.origin[lanes], return_inverse=True)
    destinations, destination = np.unique(fleet.destination[lanes], return_inverse=True)
    empty, base = fleet.empty_minutes, fleet.base[offer]
    return Network(
        lane=arcs(fleet.lane_minutes[lanes], 1, origin=origin, destination=destination),
        start=arcs(empty[base, origins]),
        empty=arcs(empty[np.ix_(destinations, origins)]),
        home=arcs(empty[destinations, base]),
        shortest=shortest - (2 * legs + 1) * prices.round_down,  # each arc may have lost a tick
        longest=longest,
    )
