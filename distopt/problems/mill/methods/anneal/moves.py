"""Moves on the lanes. Each starts from campaign i of a machine, and writes edits to the draft."""

from numpy.random import Generator

from distopt.core.draws import below, offset
from distopt.core.kernels import inlined
from distopt.problems.mill.methods.anneal.choices import (
    landmark,
    on_grid,
    other_machine,
    place,
    portion,
    takeable,
)
from distopt.problems.mill.methods.anneal.data import INSTANT, Data
from distopt.problems.mill.methods.anneal.draft import Draft, insert, lengthen
from distopt.problems.mill.methods.anneal.lanes import (
    Lanes,
    campaign_before,
    nearest_start,
    run_hours,
    same_grade,
)
from distopt.problems.mill.methods.anneal.stocks import Stocks, lowest_stock

NUDGE, SLIDE, TRANSFER, RELOCATE, CONVERT, DISSOLVE, REORDER, TRADE, SEND, EXCHANGE = range(10)
NOWHERE = -9


@inlined
def propose(
    data: Data,
    lanes: Lanes,
    stocks: Stocks,
    draft: Draft,
    rng: Generator,
    move: int,
    m: int,
    i: int,
) -> None:
    if move <= TRANSFER:
        if move == TRANSFER:
            j = same_grade(lanes, m, i, offset(rng, 1))
        else:
            j = i + offset(rng, 1 if move == NUDGE else 7)
        if 0 <= j < lanes.count[m]:
            shift(data, lanes, stocks, draft, rng, m, min(i, j), max(i, j))
    elif move <= CONVERT:
        relocate(data, lanes, stocks, draft, rng, m, i, move == CONVERT)
    elif move == DISSOLVE:
        dissolve(data, lanes, stocks, draft, rng, m, i)
    elif move == REORDER:
        reorder(data, lanes, draft, rng, m, max(i, 1))
    elif move <= SEND:
        trade(data, lanes, stocks, draft, rng, m, i, move == SEND)
    else:
        exchange(data, lanes, draft, rng, m, max(i, 1))


@inlined
def shift(
    data: Data, lanes: Lanes, stocks: Stocks, draft: Draft, rng: Generator, m: int, i: int, j: int
) -> None:
    """Lengthens campaign i at the cost of the later j, or the reverse. Those between slide."""
    lane, kind = lanes.campaign[m], rng.random()
    if kind < 0.4:
        draw = 2 * rng.random() - 1
        hours = 0.3 * data.plant.period_hours * draw * draw * draw
    elif kind < 0.65:
        k = i + 1 + below(rng, j - i)
        hours = landmark(data, lanes, rng, m, k) - lane[k].start
    elif kind < 0.9:
        k = i if kind < 0.8 or lane[i].grade == lane[j].grade else j
        next_run = same_grade(lanes, m, k, 1)
        until = lane[next_run].start if next_run > 0 else data.plant.horizon
        spare = lowest_stock(data, stocks, lane[k].grade, lane[k + 1].start - 1e-3, until)
        hours = (spare if k == j else -spare) / data.recipe[m, lane[k].grade].rate
    else:
        hours = data.plant.horizon if kind < 0.95 else -data.plant.horizon
    giver, sign = (j, 1.0) if hours > 0 else (i, -1.0)
    hours = sign * takeable(data, lanes, m, giver, on_grid(data, abs(hours)))
    if abs(hours) < INSTANT:
        return
    lengthen(draft, m, i, hours)
    lengthen(draft, m, j, -hours)
    if j == i + 1 and len(lanes.count) > 1 and rng.random() < 0.7:
        other = other_machine(rng, len(lanes.count), m)
        k = campaign_before(lanes, other, lane[j].start + INSTANT)
        if k > 0 and lanes.campaign[other, k].start > lane[j].start - INSTANT:
            lengthen(draft, other, k - 1, hours)
            lengthen(draft, other, k, -hours)


@inlined
def relocate(
    data: Data,
    lanes: Lanes,
    stocks: Stocks,
    draft: Draft,
    rng: Generator,
    m: int,
    i: int,
    converts: bool,
) -> None:
    """Runs a campaign, or a part of it, elsewhere on its machine or as another grade."""
    around = min(max(i + offset(rng, 4 if converts else 12), 0), lanes.count[m])
    grade = below(rng, len(data.grade)) if converts else lanes.campaign[m, i].grade
    until = data.plant.horizon if converts else lanes.campaign[m, around].start
    hours = portion(data, lanes, stocks, rng, m, i, until)
    if hours > INSTANT and data.recipe[m, grade].rate > 0:
        lengthen(draft, m, i, -hours)
        place(
            data,
            lanes,
            draft,
            rng,
            m,
            around + (around < i),
            grade,
            hours,
            NOWHERE if converts else i,
        )


@inlined
def dissolve(
    data: Data, lanes: Lanes, stocks: Stocks, draft: Draft, rng: Generator, m: int, i: int
) -> None:
    """Drops a campaign. The run of its grade before makes what is urgent, another the rest."""
    lane, before, after = lanes.campaign[m], same_grade(lanes, m, i, -1), same_grade(lanes, m, i, 1)
    if before < 0:
        return
    run, grade = run_hours(data, lanes, m, i), lane[i].grade
    until = lane[after].start if after > 0 else data.plant.horizon
    spare = lowest_stock(data, stocks, grade, lane[i + 1].start - 1e-3, until)
    later = on_grid(data, min(max(spare / data.recipe[m, grade].rate, 0.0), run))
    if after < 0 or rng.random() < 0.3:
        after = min(max(i + offset(rng, 3), 0), lanes.count[m] - 1)
    lengthen(draft, m, i, -run)
    lengthen(draft, m, before, run - later)
    lengthen(draft, m, after, later)


@inlined
def reorder(data: Data, lanes: Lanes, draft: Draft, rng: Generator, m: int, i: int) -> None:
    """Reverses a block of campaigns, moves it, or swaps it with another."""
    count, kind = lanes.count[m], rng.random()
    end = min(i + abs(offset(rng, 6)) + (kind < 0.25), count)
    if end <= i:
        return
    if kind < 0.25:
        _carry(data, lanes, draft, m, i, end, m, i, True)
        return
    distance = offset(rng, 9)
    target = end + distance if distance > 0 else i + distance
    if not 1 <= target <= count:
        return
    _carry(data, lanes, draft, m, i, end, m, target, rng.random() < 0.3)
    if kind > 0.7:
        size = min(abs(offset(rng, 4)), abs(distance))
        first = target - size if distance > 0 else target
        _carry(data, lanes, draft, m, first, first + size, m, i, rng.random() < 0.3)


@inlined
def trade(
    data: Data,
    lanes: Lanes,
    stocks: Stocks,
    draft: Draft,
    rng: Generator,
    m: int,
    i: int,
    one_way: bool,
) -> None:
    """Two campaigns trade hours, on one machine or two. One way, a neighbour fills the gap."""
    other = other_machine(rng, len(lanes.count), m) if one_way else below(rng, len(lanes.count))
    j = i if other == m else campaign_before(lanes, other, lanes.campaign[m, i].start)
    j += offset(rng, 8) if other == m else offset(rng, 5) + below(rng, 2)
    if not 0 <= j < lanes.count[other]:
        return
    mine, theirs = lanes.campaign[m, i], lanes.campaign[other, j]
    if data.recipe[other, mine.grade].rate == 0:
        return
    hours = portion(data, lanes, stocks, rng, m, i, theirs.start)
    back = takeable(data, lanes, other, j, hours)
    if back < hours and rng.random() < 0.5:
        hours = takeable(data, lanes, m, i, back)
    if min(hours, back) < INSTANT:
        return
    lengthen(draft, m, i, -hours)
    lengthen(draft, other, j, -back)
    made = hours * data.recipe[m, mine.grade].rate / data.recipe[other, mine.grade].rate
    place(data, lanes, draft, rng, other, j + below(rng, 2), mine.grade, made, NOWHERE)
    if one_way or data.recipe[m, theirs.grade].rate == 0:
        lengthen(draft, m, min(max(i + offset(rng, 3), 0), lanes.count[m] - 1), hours)
    else:
        made = back * data.recipe[other, theirs.grade].rate / data.recipe[m, theirs.grade].rate
        place(data, lanes, draft, rng, m, i + below(rng, 2), theirs.grade, made, NOWHERE)


@inlined
def exchange(data: Data, lanes: Lanes, draft: Draft, rng: Generator, m: int, i: int) -> None:
    """Two machines exchange what they run over about the same hours, or to the horizon."""
    other = other_machine(rng, len(lanes.count), m)
    mine, theirs, count = lanes.campaign[m], lanes.campaign[other], lanes.count[m]
    end = count if rng.random() < 0.1 else min(i + abs(offset(rng, 10)), count)
    if end <= i:
        return
    j = min(
        max(nearest_start(lanes, other, mine[i].start) + below(rng, 5) // 2 - below(rng, 2), 1),
        lanes.count[other],
    )
    stop = nearest_start(lanes, other, theirs[j].start + mine[end].start - mine[i].start)
    if rng.random() < 0.5:  # the blocks keep their times, and the campaigns around them adapt
        stop = nearest_start(lanes, other, mine[end].start)
        early, late = theirs[j].start - mine[i].start, theirs[stop].start - mine[end].start
        lengthen(draft, m, i - 1, early)
        lengthen(draft, other, j - 1, -early)
        if end < count and stop < lanes.count[other] and stop >= j:
            lengthen(draft, m, end, -late)
            lengthen(draft, other, stop, late)
    _carry(data, lanes, draft, m, i, end, other, j, False)
    _carry(data, lanes, draft, other, j, stop, m, i, False)


@inlined
def _carry(
    data: Data,
    lanes: Lanes,
    draft: Draft,
    m: int,
    first: int,
    end: int,
    other: int,
    target: int,
    reverses: bool,
) -> None:
    for step in range(end - first):
        i = first + step if reverses else end - 1 - step
        grade, run = lanes.campaign[m, i].grade, run_hours(data, lanes, m, i)
        lengthen(draft, m, i, -run)
        insert(draft, other, target, grade, run)
