"""Moves of runs. Each fills in the move's changes and gives their number, or 0 if it fails."""

from numpy.random import Generator

from distopt.core.draws import below, offset
from distopt.core.kernels import inlined
from distopt.problems.bucking.methods.anneal.data import Data, Move, State

NUDGE, JUMP, SWAP, BORDER, TURN, TRADE, REFIT = range(7)
NONE = -1


@inlined
def propose_runs(data: Data, state: State, move: Move, rng: Generator, kind: int, site: int) -> int:
    first, length = state.first[site], state.length[site]
    if kind == NUDGE:
        step, side = offset(rng, 2), below(rng, 3)
        return _place(
            data, move, 0, site, first + step * (side > 0), length + step * (side != 1) * (1 - side)
        )
    if kind == JUMP:
        length += below(rng, 3) - 1
        return _place(data, move, 0, site, below(rng, len(data.limit) - length + 1), length)
    if kind == SWAP:
        return _swap(data, state, move, rng, site)
    if kind == REFIT:
        other = beside(data, state, rng, site)
        _place(data, move, 0, site, first, length)
        return (
            1
            if other == NONE
            else 2 * _place(data, move, 1, other, state.first[other], state.length[other])
        )
    return _move_pair(data, state, move, rng, kind, site)


@inlined
def _swap(data: Data, state: State, move: Move, rng: Generator, site: int) -> int:
    """Two sites take each other's periods; or each keeps its length, at one end of the other's."""
    other, style = _any_site(data, rng), below(rng, 4)
    fits = int(other != site)
    for i, (mover, host) in enumerate(((site, other), (other, site))):
        length = state.length[host] if style < 2 else state.length[mover]
        first = state.first[host] + (style == 3) * (state.length[host] - length)
        fits *= _place(data, move, i, mover, first, length)
    return 2 * fits


@inlined
def _move_pair(data: Data, state: State, move: Move, rng: Generator, kind: int, site: int) -> int:
    """A site and the one that follows it share their periods anew, or trade them for a third's."""
    after = _follower(data, state, rng, site)
    if after == NONE:
        return 0
    first, length, count = state.first[site], state.length[site] + state.length[after], 2
    if kind == TRADE:
        third, count = _any_site(data, rng), 3
        if third in (site, after) or not _place(data, move, 2, third, first, length):
            return 0
        first, length = state.first[third], state.length[third]
    if kind == TURN or (kind == TRADE and below(rng, 2)):
        site, after = after, site
    part = state.length[site] + (offset(rng, 2) if kind == BORDER else 0)
    if kind == TRADE or (kind == TURN and below(rng, 2)):
        volume = data.site[site].volume
        part = int(length * volume / (volume + data.site[after].volume) + rng.random())
    fits = _place(data, move, 0, site, first, part)
    return count * fits * _place(data, move, 1, after, first + part, length - part)


@inlined
def _place(data: Data, move: Move, i: int, site: int, first: int, length: int) -> int:
    change, rules = move.change[i], data.site[site]
    change.site, change.first, change.length = site, first, length
    latest = 0 if rules.opening else len(data.limit) - length
    return int(rules.shortest <= length <= rules.longest and 0 <= first <= latest)


@inlined
def _any_site(data: Data, rng: Generator) -> int:
    return data.free_sites[below(rng, len(data.free_sites))]


@inlined
def _follower(data: Data, state: State, rng: Generator, site: int) -> int:
    end = state.first[site] + state.length[site]
    return _starting(data, state, rng, site, end, end, 0)


@inlined
def beside(data: Data, state: State, rng: Generator, site: int) -> int:
    """Another site that is active in one of this one's periods."""
    period = state.first[site] + below(rng, state.length[site])
    return _starting(data, state, rng, site, 0, period, period)


@inlined
def _starting(
    data: Data, state: State, rng: Generator, site: int, earliest: int, latest: int, until: int
) -> int:
    sites = data.free_sites
    place = below(rng, len(sites))
    for _ in range(len(sites)):
        other, place = sites[place], place + 1 if place + 1 < len(sites) else 0
        first = state.first[other]
        if earliest <= first <= latest and first + state.length[other] > until and other != site:
            return other
    return NONE
