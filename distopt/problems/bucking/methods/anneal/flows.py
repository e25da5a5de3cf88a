"""The gauges read for a move, and moved with it."""

import numpy as np

from distopt.core.kernels import inlined
from distopt.problems.bucking.methods.anneal.data import MOST_CHANGES, Data, Move, Totals
from distopt.problems.bucking.methods.anneal.gauges import READINGS
from distopt.problems.bucking.methods.anneal.vectors import (
    WIDTH,
    head,
    larger,
    load,
    minus,
    plus,
    repeated,
    smaller,
    store,
    times,
    total,
)


@inlined
def affordable(
    data: Data, totals: Totals, move: Move, count: int, products: tuple[int, int], allowance: float
) -> bool:
    """Gives up early once the products to come would have to save more than can be hoped."""
    first, end = products
    for product in range(first, end):
        cost = totals.flow_cost[product]
        if move.amount[0, product] or move.amount[1, product] or move.amount[2, product]:
            if count == 1:  # a constant count lets the compiler unroll
                cost = read_gauges(data, totals, move, 1, product)
            elif count == 2:
                cost = read_gauges(data, totals, move, 2, product)
            else:
                cost = read_gauges(data, totals, move, MOST_CHANGES, product)
        move.flow_cost[product] = cost
        allowance -= cost - totals.flow_cost[product]
        if allowance + hope(data, product + 1, end) < 0:
            return False
    return allowance >= 0


@inlined
def hope(data: Data, first: int, end: int) -> float:
    return data.hopes[end] - data.hopes[first]


@inlined
def read_gauges(data: Data, totals: Totals, move: Move, count: int, product: int) -> float:
    """`borrowed` is net of what was lent. It covers the deficit, and at most all stock besides."""
    periods = len(data.limit)
    deficit = lost = borrowed = reading = holding = repeated(0.0)
    first = _added(data, move, 0, product)
    second = _added(data, move, 1, product) if count > 1 else first
    third = _added(data, move, 2, product) if count > 2 else first
    for period in range(np.uint64(periods)):
        deficit = load(totals.deficit, product * periods + np.int64(period))
        if count > 0:
            deficit = minus(deficit, times(first, repeated(move.profile[0, period])))
        if count > 1:
            deficit = minus(deficit, times(second, repeated(move.profile[1, period])))
        if count > 2:
            deficit = minus(deficit, times(third, repeated(move.profile[2, period])))
        lost = larger(head(deficit), lost)
        needed = larger(deficit, borrowed)
        reading = plus(reading, minus(needed, borrowed))
        borrowed = smaller(needed, plus(deficit, minus(lost, head(deficit))))
        holding = plus(holding, times(lost, repeated(data.roadside_cost[period])))
    cost = times(holding, repeated(1 / WIDTH))
    for i, volume in enumerate((reading, minus(reading, borrowed), minus(borrowed, deficit))):
        cost = plus(cost, times(volume, load(data.weight, READINGS * product + i)))
    return float(total(cost))


@inlined
def book_flows(data: Data, totals: Totals, move: Move, count: int, first: int, end: int) -> None:
    periods = len(data.limit)
    for product in range(first, end):
        totals.flow_cost[product] = move.flow_cost[product]
        for i in range(count):
            if move.amount[i, product]:
                added = _added(data, move, i, product)
                for period in range(periods):
                    row, so_far = product * periods + period, repeated(move.profile[i, period])
                    store(
                        totals.deficit, row, minus(load(totals.deficit, row), times(added, so_far))
                    )


@inlined
def _added(data: Data, move: Move, i: int, product: int) -> object:
    reach = load(data.reach, move.change[i].site * data.yields.shape[1] + product)
    return times(reach, repeated(move.amount[i, product]))
