"""The cost on paper: changeovers, stock and backlog, less the steam that the pulp brings."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import blank_records, called, inlined
from distopt.core.types import Floats, Ints
from distopt.problems.mill.methods.anneal.data import INSTANT, Data, period_at
from distopt.problems.mill.methods.anneal.draft import UNTOUCHED, Draft
from distopt.problems.mill.methods.anneal.lanes import Lanes

TRACE = 1e-9  # tons


class Stocks(NamedTuple):
    net: Floats  # by grade and period
    extra: Floats  # tons that the draft adds, by grade and period
    changed: NDArray[Any]  # by grade: the first and last period with extra tons
    touched: Ints  # the number of grades with extra tons, then those grades
    campaigns: Ints  # by machine, period and grade, as far as the data has a price for that
    counted: NDArray[Any]  # what the draft has added to those; entry 0 has their number as `sign`


def blank_stocks(data: Data, net: Floats, capacity: int) -> Stocks:
    changed = blank_records(len(net), first=int, last=int)
    changed["first"] = UNTOUCHED
    touched, shape = np.zeros(len(net) + 1, dtype=np.int64), data.making_price.shape
    entries = 1 + shape[0] * (4 * capacity + 2 * shape[1] + 16)
    counted = blank_records(entries, machine=int, period=int, grade=int, sign=int)
    return Stocks(net, np.zeros_like(net), changed, touched, np.zeros(shape, np.int64), counted)


@inlined
def price_draft(data: Data, lanes: Lanes, draft: Draft, stocks: Stocks) -> float:
    """The change in cost. `settle_stocks` must follow."""
    cost = 0.0
    for machine in range(len(lanes.count)):
        stretch, lane = draft.stretch[machine], lanes.campaign[machine]
        if stretch.size == 0:
            continue
        new, first, last = draft.campaign[machine], stretch.first, stretch.last
        # A seam that kept its times costs the same as before.
        skip = int(new[1].start == lane[first + 1].start)
        before = lane[max(first + skip - 1, 0)].grade
        cost += book(data, stocks, machine, new, skip, stretch.size, before, 1.0)
        cost += book(data, stocks, machine, lane, first + skip, last + 1, before, -1.0)
    return cost + price_extra(data, stocks)


@inlined
def book(
    data: Data, stocks: Stocks, machine: int, lane: Any, first: int, end: int, old: int, sign: float
) -> float:
    """Adds or takes back the campaigns' tons, and gives their cost apart from stock."""
    cost = 0.0
    for i in range(first, end):
        grade = lane[i].grade
        change, recipe = data.change[machine, old, grade], data.recipe[machine, grade]
        start, stop, rate = lane[i].start + change.hours, lane[i + 1].start, sign * recipe.rate
        pulp = ((stop - start) * recipe.rate + change.loss) * recipe.virgin
        cost += change.cost - pulp * data.plant.virgin_value
        if len(data.making_price):
            cost += _count(data, stocks, machine, grade, start, stop, int(sign))
        period, changed = period_at(data, start), stocks.changed[grade]
        if changed.first == UNTOUCHED:
            stocks.touched[0] += 1
            stocks.touched[stocks.touched[0]] = grade
        changed.first = min(changed.first, period)
        while data.period[period + 1].start < stop:
            stocks.extra[grade, period] += rate * (data.period[period + 1].start - start)
            period += 1
            start = data.period[period].start
        stocks.extra[grade, period] += rate * (stop - start)
        changed.last, old = max(changed.last, period), grade
    return sign * cost


@called
def _count(
    data: Data, stocks: Stocks, machine: int, grade: int, start: float, stop: float, sign: int
) -> float:
    """The prices of the periods in which this is the grade's only campaign."""
    price = 0.0
    for period in range(period_at(data, start + INSTANT), period_at(data, stop - INSTANT) + 1):
        before = stocks.campaigns[machine, period, grade]
        stocks.campaigns[machine, period, grade] += sign
        if min(before, before + sign) == 0:
            price += data.making_price[machine, period, grade]
        stocks.counted[0].sign += 1
        entry = stocks.counted[stocks.counted[0].sign]
        entry.machine, entry.period, entry.grade, entry.sign = machine, period, grade, sign
    return price


@inlined
def price_extra(data: Data, stocks: Stocks) -> float:
    cost, periods = 0.0, data.plant.periods
    for k in range(1, stocks.touched[0] + 1):
        grade = stocks.touched[k]
        changed, net = stocks.changed[grade], stocks.net[grade]
        extra = held = late = 0.0
        for period in range(changed.first, changed.last + 1):
            extra += stocks.extra[grade, period]
            held += extra
            late += min(net[period], 0.0) - min(net[period] + extra, 0.0)
        if abs(extra) > TRACE:
            held += extra * (periods - changed.last - 1)
            for period in range(changed.last + 1, periods):
                late += min(net[period], 0.0) - min(net[period] + extra, 0.0)
        prices = data.grade[grade]
        cost += prices.holding * held + (prices.holding + prices.backlog) * late
    return cost


@inlined
def settle_stocks(stocks: Stocks, accepted: bool) -> None:
    for k in range(1, stocks.touched[0] + 1):
        grade = stocks.touched[k]
        changed, extra = stocks.changed[grade], 0.0
        if accepted:
            for period in range(changed.first, stocks.net.shape[1]):
                extra += stocks.extra[grade, period]
                stocks.net[grade, period] += extra
        for period in range(changed.first, changed.last + 1):
            stocks.extra[grade, period] = 0.0
        changed.first, changed.last = UNTOUCHED, 0
    for k in range(1, 1 if accepted else stocks.counted[0].sign + 1):
        entry = stocks.counted[k]
        stocks.campaigns[entry.machine, entry.period, entry.grade] -= entry.sign
    stocks.touched[0] = stocks.counted[0].sign = 0


@inlined
def lowest_stock(data: Data, stocks: Stocks, grade: int, start: float, end: float) -> float:
    """The tons that could be made at `end` instead of `start` with no order late."""
    first = period_at(data, start)
    stop = data.plant.periods if end >= data.plant.horizon else period_at(data, end)
    lowest = stocks.net[grade, first]
    for period in range(first + 1, stop):
        lowest = min(lowest, stocks.net[grade, period])
    return lowest
