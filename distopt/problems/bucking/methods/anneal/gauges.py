"""A quick estimate of what a product's hauling and shortage cost.

A gauge sets the wood of some sites against the demand of some mills. The two sides borrow from the
rest of the forest when they run out, and lend when the rest does. Gauge 0 has all sites and mills,
so what it borrows is the shortage. The next few leave out ever more of the remote sites. The others
each have one mill, and the sites that suit it by some margin. Weighted by the steps in cost from
one set of sites to the next, the readings add up to nearly the cost of the cheapest flow.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from distopt.core.types import Floats
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.anneal.vectors import WIDTH

MILL_GAUGES = 12
READINGS = 3  # borrowed, lent, and left over at the end
SPREAD = 0.9  # of the sites' margins that the gauges cover
EARLY_SHARE = 0.15
SOFTNESS = np.geomspace(0.3, 0.02, 24)  # of the range of costs, in the steps towards the prices
# With two mills, what one lends is what the other borrows. With more, wood
# is also passed on through a third, which no gauge sees.
FACTORS_OF_TWO, FACTORS_OF_MORE = (1.0, 0.1, 0.9), (1.2, 1.2, 0.8)


@dataclass(frozen=True)
class Gauges:
    """The last axis of each is the gauge."""

    reach: Floats  # by site and product: the share of its wood that counts
    need: Floats  # by product and period: the demand so far, less the opening piles
    weight: Floats  # by product and reading


class _Gauge(NamedTuple):
    reach: Floats
    mills: Floats
    weight: Floats


def build_gauges(forest: Forest, wanted: Floats, made: Floats) -> Gauges:
    """Most exact for plans that make about this much by site and product.

    `wanted` is what each item calls for up to each period.
    """
    items, (sites, products) = forest.items, made.shape
    reach, weight = np.zeros((sites, products, WIDTH)), np.zeros((products, READINGS, WIDTH))
    need, supply = np.zeros((products, forest.periods, WIDTH)), made + forest.piles + 1e-9
    for product in range(products):
        own = np.flatnonzero((items.product == product) & (wanted[:, -1] > 0))
        own = own[np.argsort(-wanted[own, -1], kind="stable")]
        if len(own):
            shortage = items.shortage_cost[own]
            haul = np.minimum(items.haul_cost[:, own], shortage)
            gauges = _gauges_of(haul, shortage, supply[:, product], wanted[own, -1])
            reach[:, product], mills, weight[product] = map(np.transpose, zip(*gauges, strict=True))
            need[product] = wanted[own].T @ mills - forest.piles[:, product] @ reach[:, product]
    return Gauges(reach, need, weight)


def _gauges_of(haul: Floats, shortage: Floats, supply: Floats, demand: Floats) -> list[_Gauge]:
    *prices, unshipped = _prices(haul, supply, demand)
    cost = haul - prices
    remoteness, everyone = cost.min(axis=1), np.ones(len(demand))
    mills = min(len(demand), MILL_GAUGES // 2) if len(demand) > 1 else 0
    each = MILL_GAUGES // 2 // mills if mills else 0
    margin = max((shortage - prices).min() - remoteness.max(), 0)
    gauges = [_Gauge(np.ones(len(supply)), everyone, np.array([margin, 0, 0]))]
    edges = np.quantile(remoteness, 1 - _steps(WIDTH - 2 * mills * each - 1)[::-1])
    gauges += _bands(remoteness, edges, everyone, (1, 0, 0))
    borrowed, lent, left = FACTORS_OF_TWO if mills == 2 else FACTORS_OF_MORE
    for mill in range(mills):
        alone, detour = (np.arange(len(demand)) == mill) * 1.0, cost[:, mill] - remoteness
        gauges += _bands(
            detour, np.quantile(detour, SPREAD) * _steps(each), alone, (borrowed, 0, 0)
        )
        lead = cost[:, mill] - np.delete(cost, mill, axis=1).min(axis=1).clip(max=-unshipped)
        edges = SPREAD * lead.min(initial=0) * _steps(each)[::-1]
        gauges += _bands(lead, edges, alone, (0, lent, left))
    return gauges


def _steps(count: int) -> Floats:
    """From 0 to 1, and finest at first."""
    return (np.arange(count + 1) / count) ** 1.5


def _bands(cost: Floats, edges: Floats, mills: Floats, factors: tuple[float, ...]) -> list[_Gauge]:
    """A site inside a band counts in part."""
    widths = np.diff(edges)[:, None]
    reaches = ((edges[1:, None] - cost) / widths.clip(1e-12)).clip(0, 1)
    return [_Gauge(r, mills, weight) for r, weight in zip(reaches, widths * factors, strict=True)]


def _prices(haul: Floats, supply: Floats, demand: Floats) -> Floats:
    """Those at which each mill gets its share of the year's wood (Sinkhorn's scaling).

    The last price is that of leaving the surplus at the roadside.
    """
    shares = np.append(demand, max(supply.sum() - demand.sum(), 0.002 * demand.sum()))
    shares, cost = shares / shares.sum(), np.column_stack([haul, np.full(len(haul), haul.max())])
    price, supply = np.zeros(len(shares)), supply / supply.sum()
    for softness in SOFTNESS * np.ptp(haul) + 1e-12:
        gain = (price - cost) / softness
        odds = np.exp(gain - gain.max(axis=1, keepdims=True))
        price += softness * np.log(shares / ((supply / odds.sum(axis=1)) @ odds + 1e-9))
    price[-1] -= haul.max()
    return price - price[:-1] @ demand / demand.sum()


def called_for(forest: Forest) -> Floats:
    """What must have left the roadside by each period, by item, for the demand to be met.

    What cannot be hauled in time goes earlier as far as the yards hold it. Of the rest, the demand
    that is worth least is given up. A plan may choose which items go early, so each item is charged
    only a part of its even share.
    """
    items = forest.items
    wanted = np.diff((items.demand.cumsum(axis=1) - items.opening[:, None]).clip(0), prepend=0)
    in_time = wanted.cumsum(axis=1)
    order = np.argsort(items.shortage_cost - items.haul_cost.min(axis=0), kind="stable")
    early = np.zeros(len(wanted))
    for period in reversed(range(forest.periods)):
        due, limit = wanted[:, period] + early, forest.haul_limit[period]
        by_mill = np.bincount(items.mill, due, len(forest.yard_limit))
        storable = due * (forest.yard_limit / by_mill.clip(1e-9)).clip(max=1)[items.mill]
        early = storable * min(max(due.sum() - limit, 0) / max(storable.sum(), 1e-9), 1)
        due -= early
        lost = np.diff(due[order].cumsum().clip(max=max(due.sum() - limit, 0)), prepend=0)
        due[order] -= lost
        wanted[:, period] = due
    hauled = wanted.cumsum(axis=1)
    return hauled - (1 - EARLY_SHARE) * (hauled - in_time).clip(0)
