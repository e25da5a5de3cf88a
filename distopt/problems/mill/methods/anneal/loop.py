"""The Metropolis loop."""

import math
from typing import NamedTuple

from numpy.random import Generator

from distopt.core.draws import below
from distopt.core.kernels import called, inlined, kernel
from distopt.core.types import Ints
from distopt.problems.mill.methods.anneal.controls import copy_controls, retune
from distopt.problems.mill.methods.anneal.data import INSTANT, Data, period_at
from distopt.problems.mill.methods.anneal.draft import Draft, changed_times, lay_out, splice
from distopt.problems.mill.methods.anneal.flows import Flows, follow, recoverable_cost
from distopt.problems.mill.methods.anneal.lanes import Lanes, campaign_before, copy_lane
from distopt.problems.mill.methods.anneal.moves import propose
from distopt.problems.mill.methods.anneal.steps import Controls, Steps, cut_periods
from distopt.problems.mill.methods.anneal.stocks import (
    Stocks,
    book,
    price_draft,
    price_extra,
    settle_stocks,
)

RETUNE = -1
BATCH = 256  # moves at one temperature


class Climate(NamedTuple):
    """How readily worse plans are accepted, and the price of a faulty hour and of a spilled ton."""

    temperature: float
    fault_price: float
    spill_price: float


class Stage(NamedTuple):
    """A run of moves in periods `first` to `last`, while the climate changes geometrically."""

    moves: int
    start: Climate
    end: Climate
    first: int
    last: int
    exact: bool
    menu: Ints  # each move, as often as it is to be drawn


class Workspace(NamedTuple):
    trial: Lanes
    trial_controls: Controls
    draft: Draft
    stocks: Stocks
    steps: Steps
    flows: Flows


@kernel
def anneal(
    data: Data, lanes: Lanes, controls: Controls, space: Workspace, stage: Stage, rng: Generator
) -> float:
    """Changes lanes and controls in place. Gives their cost on paper, above that of making nothing.

    The workspace comes in with copies of them and the stocks of making nothing. It leaves with
    their stocks, sub-periods and levels.
    """
    cost, last = 0.0, data.plant.periods - 1
    for machine in range(len(lanes.count)):
        lane = lanes.campaign[machine]
        cost += book(data, space.stocks, machine, lane, 0, lanes.count[machine], lane[0].grade, 1.0)
    cost += price_extra(data, space.stocks)
    settle_stocks(space.stocks, True)
    _try_plant(data, space, stage.exact, stage.start, 0, last, math.inf)
    for done in range(0, stage.moves, BATCH):
        climate = _between(stage.start, stage.end, done / stage.moves)
        machine = below(rng, len(lanes.count))
        low = campaign_before(lanes, machine, data.period[stage.first].start + INSTANT)
        high = campaign_before(lanes, machine, data.period[stage.last + 1].start)
        for _ in range(BATCH):
            allowance = -climate.temperature * math.log(1 - rng.random())
            move = stage.menu[below(rng, len(stage.menu))]
            if move == RETUNE:
                _try_controls(data, controls, space, stage, climate, rng, allowance)
                continue
            i = min(low + below(rng, high - low + 1), lanes.count[machine] - 1)
            propose(data, lanes, space.stocks, space.draft, rng, move, machine, i)
            if lay_out(data, lanes, space.draft, rng.random()):
                cost += _try_draft(data, lanes, space, stage, climate, allowance)
    _try_plant(data, space, stage.exact, stage.end, 0, last, math.inf)
    return cost


@inlined
def _between(start: Climate, end: Climate, share: float) -> Climate:
    return Climate(
        start.temperature * (end.temperature / start.temperature) ** share,
        start.fault_price * (end.fault_price / start.fault_price) ** share,
        start.spill_price * (end.spill_price / start.spill_price) ** share,
    )


@inlined
def _try_draft(
    data: Data, lanes: Lanes, space: Workspace, stage: Stage, climate: Climate, allowance: float
) -> float:
    """Gives the change in the cost on paper, which is 0 if the draft is refused."""
    earliest, latest = changed_times(lanes, space.draft)
    opens, closes = data.period[stage.first].start, data.period[stage.last + 1].start
    if earliest == math.inf or earliest < opens or latest > closes:
        return 0.0
    first, last = period_at(data, earliest - INSTANT), period_at(data, latest + INSTANT)
    cost = price_draft(data, lanes, space.draft, space.stocks)
    hope = climate.fault_price * _faults(space.steps, first, last)
    hope += recoverable_cost(space.flows, first, last, climate.spill_price)
    accepted = False
    if cost - hope < allowance:
        splice(lanes, space.draft, space.trial)
        accepted = _try_plant(data, space, stage.exact, climate, first, last, allowance - cost)
        for machine in range(len(lanes.count)):
            stretch = space.draft.stretch[machine]
            if stretch.size:
                source, target = (space.trial, lanes) if accepted else (lanes, space.trial)
                copy_lane(source, target, machine, stretch.first)
    settle_stocks(space.stocks, accepted)
    return cost if accepted else 0.0


@inlined
def _try_controls(
    data: Data,
    controls: Controls,
    space: Workspace,
    stage: Stage,
    climate: Climate,
    rng: Generator,
    allowance: float,
) -> None:
    first, trial = stage.first + below(rng, stage.last - stage.first + 1), space.trial_controls
    last = retune(data, trial, space.steps, rng, first)
    accepted = _try_plant(data, space, True, climate, first, last, allowance)
    source, target = (trial, controls) if accepted else (controls, trial)
    copy_controls(source, target, first, last)


@called
def _try_plant(
    data: Data,
    space: Workspace,
    exact: bool,
    climate: Climate,
    first: int,
    last: int,
    allowance: float,
) -> bool:
    """Keeps the trial's sub-periods and levels if their cost rises by at most the allowance."""
    steps = space.steps
    flows = space.flows
    controls = space.trial_controls
    price = climate.spill_price
    faults = cut_periods(data, space.trial, controls, steps, first, last, exact)
    if allowance < math.inf:
        allowance -= climate.fault_price * (faults - _faults(steps, first, last))
    if not allowance + recoverable_cost(flows, first, last, price) >= 0:
        return False
    cost, followed = follow(data, controls, steps, flows, first, last, exact, price, allowance)
    if cost > allowance:
        return False
    for period in range(first, last + 1):
        steps.side[period] ^= 1
    for period in range(first, followed + 1):
        flows.levels[period + 1] = flows.trial[period + 1]
    return True


@inlined
def _faults(steps: Steps, first: int, last: int) -> float:
    faults = 0.0
    for period in range(first, last + 1):
        faults += steps.day[period, steps.side[period]].fault
    return faults
