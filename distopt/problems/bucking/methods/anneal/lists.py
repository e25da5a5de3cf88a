"""Moves of priority lists: one to three stands of a species change theirs."""

from numpy.random import Generator

from distopt.core.draws import below
from distopt.core.kernels import inlined
from distopt.problems.bucking.methods.anneal.data import MOST_CHANGES, Data, Move, State, Totals
from distopt.problems.bucking.methods.anneal.flows import affordable, book_flows, hope

ALONE, IN_PAIRS = 0.3, 0.6  # shares of the moves; the rest change three stands


@inlined
def try_lists(
    data: Data, state: State, totals: Totals, move: Move, rng: Generator, allowance: float
) -> None:
    stand, draw = data.free_stands[below(rng, len(data.free_stands))], rng.random()
    species, count = data.stand[stand], 1 + (draw > ALONE) + (draw > ALONE + IN_PAIRS)
    first, end = species.first_product, species.end_product
    for i in range(count):
        if i:
            peer = species.first_peer + below(rng, species.end_peer - species.first_peer)
            stand = data.free_stands[peer]
            if stand in (move.change[0].stand, move.change[i - 1].stand):
                return
        allowance -= _change_list(data, state, totals, move, i, stand, rng.random())
    if allowance + hope(data, first, end) < 0:
        return
    for i in range(count, MOST_CHANGES):
        for product in range(first, end):
            move.amount[i, product] = 0
    if affordable(data, totals, move, count, (first, end), allowance):
        book_flows(data, totals, move, count, first, end)
        for i in range(count):
            stand = move.change[i].stand
            add_option(data, totals, stand, state.option[stand], -1)
            state.option[stand] = move.change[i].option
            add_option(data, totals, stand, state.option[stand], 1)


@inlined
def _change_list(
    data: Data, state: State, totals: Totals, move: Move, i: int, stand: int, draw: float
) -> float:
    """Similar lists are likelier. Gives the change in the cost of cutting and holding the wood."""
    own, old, change = data.stand[stand], state.option[stand], move.change[i]
    new = data.alike[old, int(draw * draw * own.others)]
    change.site, change.stand, change.option = own.site, stand, new
    for product in range(own.first_product, own.end_product):
        move.amount[i, product] = data.yields[new, product] - data.yields[old, product]
    for t in range(len(data.limit)):
        move.profile[i, t] = totals.done[own.site, t]
    site, before, after = totals.site[own.site], data.option[old], data.option[new]
    factor = data.sorting[site.products + after.products - before.products]
    cost = factor * (site.cost + after.cost - before.cost) - data.sorting[site.products] * site.cost
    return cost + (after.volume - before.volume) * site.holding + after.price - before.price


@inlined
def add_option(data: Data, totals: Totals, stand: int, option: int, sign: int) -> None:
    own, site = data.stand[stand], totals.site[data.stand[stand].site]
    site.products += sign * data.option[option].products
    site.cost += sign * data.option[option].cost
    site.volume += sign * data.option[option].volume
    for product in range(own.first_product, own.end_product):
        totals.made[own.site, product] = data.yields[option, product]
