"""The mill as the kernels read it."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import inlined, records
from distopt.core.types import Floats, Ints
from distopt.problems.mill.instance import RECYCLED, STRONG, VIRGIN, WEAK, Mill
from distopt.problems.mill.stability import making_prices

INSTANT = 1e-7  # hours; times closer than this are the same
SHORTEST_RUN = 1e-3  # hours; keeps a campaign with no minimum lot apart from the next
TICKS_PER_PERIOD = 4


class Data(NamedTuple):
    recipe: NDArray[Any]  # by machine and grade
    change: NDArray[Any]  # by machine, old grade and new grade
    grade: NDArray[Any]
    period: NDArray[Any]  # with one more entry, which starts at the horizon
    period_by_tick: Ints
    plant: Any  # one record
    making_price: Floats  # by machine, period and grade; empty except in a replan


def pack(mill: Mill) -> Data:
    edges = mill.period_edges
    # More sub-periods than this are of no use, and would only take memory.
    useful = 2 * mill.rate.size + min(len(mill.rpm), 2 * len(mill.grades) + 16)
    subperiods = np.append(mill.max_subperiods.clip(max=useful), 1)
    ticks = np.linspace(0, edges[-1], TICKS_PER_PERIOD * mill.periods + 1)
    fillers = _fillers(mill)
    return Data(
        recipe=records(
            rate=mill.rate,
            min_run=mill.min_run_hours.clip(SHORTEST_RUN),
            virgin=mill.virgin_share,
            recycled=mill.recycled_share,
            filler=fillers,
        ),
        change=records(
            hours=mill.changeover_hours,
            loss=mill.changeover_loss,
            cost=mill.changeover_cost,
            filler=_cheapest_fillers(mill, fillers),
        ),
        grade=records(holding=mill.holding_cost, backlog=mill.backlog_cost),
        period=records(start=edges, subperiods=subperiods),
        period_by_tick=(np.searchsorted(edges, ticks - INSTANT) - 1).clip(0, mill.periods - 1),
        plant=_plant(mill),
        making_price=making_prices(mill),
    )


def _plant(mill: Mill) -> Any:
    horizon, hours = mill.period_edges[-1], mill.period_hours
    strong_value = mill.steam_value * mill.steam_per_m3
    weak_value = strong_value * mill.strong_per_weak
    pulp, liquor = mill.pulp_per_rpm_hour, mill.liquor_per_rpm_hour
    on_a_grid = mill.max_subperiods.max() == 1 and np.ptp(hours) == 0
    tanks = {"virgin": VIRGIN, "recycled": RECYCLED, "weak": WEAK, "strong": STRONG}
    return records(
        periods=[mill.periods],
        horizon=horizon,
        period_hours=hours.mean(),
        ticks_per_hour=TICKS_PER_PERIOD * mill.periods / (horizon or 1.0),
        quantum=hours[0] * on_a_grid,
        typical_rate=mill.rate[mill.can_make].mean(),
        speeds=len(mill.rpm),
        max_speed_change=mill.max_speed_change,
        slowest=float(mill.rpm[0]),
        rpm_step=float(mill.rpm_step),
        settle=float(mill.settle_hours),
        pulp=float(pulp),
        liquor=float(liquor),
        pulp_per_liquor=pulp / liquor if liquor else 0.0,
        recycled_min_rate=float(mill.recycled_min_rate),
        recycled_max_rate=float(mill.recycled_max_rate),
        evaporator_rate=float(mill.evaporator_rate),
        burn_rate=float(mill.burn_rate),
        strong_per_weak=float(mill.strong_per_weak),
        weak_per_strong=1 / max(mill.strong_per_weak, 1e-9),
        # What a unit in each tank is worth as steam.
        virgin_value=weak_value * liquor / pulp if pulp else 0.0,
        weak_value=float(weak_value),
        strong_value=float(strong_value),
        **{f"{name}_min": mill.tank_minimum[tank] for name, tank in tanks.items()},
        **{f"{name}_max": mill.tank_maximum[tank] for name, tank in tanks.items()},
    )[0]


def _fillers(mill: Mill) -> NDArray[np.bool_]:
    """Grades that stand for idling: unwanted, free to hold and alike but for their changeovers."""
    unwanted = (mill.demand.sum(axis=1) <= mill.opening_net_stock) & (mill.holding_cost == 0)
    fillers = mill.can_make & unwanted
    machine, first = np.arange(len(fillers)), fillers.argmax(axis=1)
    for figure in (mill.rate, mill.virgin_share, mill.recycled_share, mill.min_lot):
        fillers &= figure == figure[machine, first][:, None]
    return fillers


def _cheapest_fillers(mill: Mill, fillers: NDArray[np.bool_]) -> Ints:
    """The filler to put between two grades."""
    cheapest = np.zeros(mill.changeover_cost.shape, dtype=np.int64)
    for machine, cost in enumerate(mill.changeover_cost):
        choices = np.flatnonzero(fillers[machine])
        for old in range(len(cost) if len(choices) else 0):
            cheapest[machine, old] = choices[(cost[old, choices, None] + cost[choices]).argmin(0)]
    return cheapest


@inlined
def period_at(data: Data, time: float) -> int:
    """A period's first instant belongs to it, and the horizon to the last period."""
    last = data.plant.periods - 1
    tick = min(max(int(time * data.plant.ticks_per_hour), 0), len(data.period_by_tick) - 1)
    period = data.period_by_tick[tick]
    while period < last and data.period[period + 1].start <= time:
        period += 1
    return period


@inlined
def nearest_midnight(data: Data, time: float) -> float:
    period = period_at(data, time)
    start, end = data.period[period].start, data.period[period + 1].start
    return start if time - start < end - time else end
