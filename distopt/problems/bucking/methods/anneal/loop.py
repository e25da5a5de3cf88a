"""The Metropolis loop."""

import math
from typing import NamedTuple

from numpy.random import Generator

from distopt.core.draws import below
from distopt.core.kernels import inlined, kernel
from distopt.core.types import Ints
from distopt.problems.bucking.methods.anneal.crews import crew_cost
from distopt.problems.bucking.methods.anneal.data import MOST_CHANGES, Data, Move, State, Totals
from distopt.problems.bucking.methods.anneal.flows import affordable, book_flows, hope, read_gauges
from distopt.problems.bucking.methods.anneal.lists import add_option, try_lists
from distopt.problems.bucking.methods.anneal.runs import propose_runs
from distopt.problems.bucking.methods.anneal.volumes import lay_out, shift

LISTS, SHIFT = -1, -2
RUN_HOPE = 0.5  # one move of runs does not save all that can be hoped for in every product


class Climate(NamedTuple):
    """How readily worse plans are accepted, and the price of an m3 and of a site too many."""

    temperature: float
    list_temperature: float
    excess_price: float
    crowd_price: float


@kernel
def anneal(
    data: Data,
    state: State,
    totals: Totals,
    move: Move,
    climate: Climate,
    menu: Ints,
    moves: int,
    rng: Generator,
) -> float:
    """Changes the state in place, and fills in the blank totals. Gives the estimated cost."""
    _add_up(data, state, totals, move)
    for _ in range(moves):
        luck, kind = -math.log(1 - rng.random()), menu[below(rng, len(menu))]
        if kind == LISTS:
            try_lists(data, state, totals, move, rng, luck * climate.list_temperature)
            continue
        site = data.free_sites[below(rng, len(data.free_sites))]
        if kind == SHIFT:
            count = shift(data, state, totals, move, rng, site)
        else:
            count = propose_runs(data, state, move, rng, kind, site)
        if not count:
            continue
        crowding = _crowding(data, state, totals, move, count)
        allowance = luck * climate.temperature - climate.crowd_price * crowding
        for i in range(count):
            new, prices = move.change[i], data.start_price[move.change[i].site]
            allowance -= prices[new.first] - prices[state.first[new.site]]
        if allowance + RUN_HOPE * hope(data, 0, data.yields.shape[1]) > 0:
            if kind != SHIFT:
                lay_out(data, state, totals, move, count, rng)
            _try_runs(data, state, totals, move, count, climate, allowance)
    return _estimate(data, state, totals)


@inlined
def _crowding(data: Data, state: State, totals: Totals, move: Move, count: int) -> int:
    """The change in the number of sites too many, over all periods."""
    for t in range(len(data.limit)):
        move.active[t] = totals.active[t]
    for i in range(count):
        new, first = move.change[i], state.first[move.change[i].site]
        for t in range(first, first + state.length[new.site]):
            move.active[t] -= 1
        for t in range(new.first, new.first + new.length):
            move.active[t] += 1
    change, most = 0, data.rules.most_active
    for t in range(len(data.limit)):
        change += max(move.active[t], most) - max(totals.active[t], most)
    return change


@inlined
def _try_runs(
    data: Data,
    state: State,
    totals: Totals,
    move: Move,
    count: int,
    climate: Climate,
    allowance: float,
) -> None:
    for t in range(len(data.limit)):
        excess = max(move.load[t] - data.limit[t], 0) - max(totals.load[t] - data.limit[t], 0)
        allowance -= climate.excess_price * excess
    for i in range(count):
        move.change[i].crew_cost = crew_cost(data, move, i)
        allowance -= move.change[i].crew_cost - totals.site[move.change[i].site].crew_cost
    if allowance + RUN_HOPE * hope(data, 0, data.yields.shape[1]) <= 0:
        return
    allowance -= _retime(data, totals, move, count)
    if affordable(data, totals, move, count, (0, data.yields.shape[1]), allowance):
        _book_runs(data, state, totals, move, count)


@inlined
def _retime(data: Data, totals: Totals, move: Move, count: int) -> float:
    """Fills in how the move changes the wood so far. Gives the change in the cost of holding it."""
    cost = 0.0
    for i in range(MOST_CHANGES):
        change = move.change[i]
        for product in range(data.yields.shape[1]):
            move.amount[i, product] = totals.made[change.site, product] if i < count else 0
    for i in range(count):
        change, site = move.change[i], move.change[i].site
        done, holding, share = 0.0, 0.0, 1 / data.site[site].volume
        for t in range(len(data.limit)):
            done += move.cut[i, t] * share
            holding += data.roadside_cost[t] * done
            move.profile[i, t] = done - totals.done[site, t]
        change.holding = holding
        cost += totals.site[site].volume * (holding - totals.site[site].holding)
    return cost


@inlined
def _book_runs(data: Data, state: State, totals: Totals, move: Move, count: int) -> None:
    book_flows(data, totals, move, count, 0, data.yields.shape[1])
    for t in range(len(data.limit)):
        totals.load[t], totals.active[t] = move.load[t], move.active[t]
    for i in range(count):
        change, site = move.change[i], move.change[i].site
        state.first[site], state.length[site] = change.first, change.length
        totals.site[site].crew_cost, totals.site[site].holding = change.crew_cost, change.holding
        for t in range(len(data.limit)):
            state.cut[site, t] = move.cut[i, t]
            totals.done[site, t] += move.profile[i, t]


@inlined
def _add_up(data: Data, state: State, totals: Totals, move: Move) -> None:
    """Books each list and each run as a move from nothing."""
    for stand in range(len(data.stand)):
        add_option(data, totals, stand, state.option[stand], 1)
    for site in data.cut_sites:
        change = move.change[0]
        change.site, change.first, change.length = site, state.first[site], state.length[site]
        for t in range(len(data.limit)):
            move.cut[0, t] = state.cut[site, t]
            move.load[t] += state.cut[site, t]
            move.active[t] += change.first <= t < change.first + change.length
        change.crew_cost = crew_cost(data, move, 0)
        _retime(data, totals, move, 1)
        _book_runs(data, state, totals, move, 1)
    for product in range(data.yields.shape[1]):
        totals.flow_cost[product] = read_gauges(data, totals, move, 0, product)


@inlined
def _estimate(data: Data, state: State, totals: Totals) -> float:
    """Up to a constant, and without what passes the limits."""
    cost = 0.0
    for site in totals.site:
        cost += (
            data.sorting[site.products] * site.cost + site.volume * site.holding + site.crew_cost
        )
    for option in state.option:
        cost += data.option[option].price
    for cut_site in data.cut_sites:
        cost += data.start_price[cut_site, state.first[cut_site]]
    for flow_cost in totals.flow_cost:
        cost += flow_cost
    return cost
