"""Likely slips in a mill's data, and what can leave it without a plan."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from distopt.core.verdict import exceeds
from distopt.problems.advice import Limit, column_limits, far_above
from distopt.problems.mill.instance import RECYCLED, VIRGIN, Mill
from distopt.problems.mill.model import build_model, model_size
from distopt.problems.mill.plant import add_plant_by_period
from distopt.problems.mill.schema import TANKS
from distopt.solvers.highs import is_infeasible
from distopt.solvers.model import Model
from distopt.tables.schema import Dataset

NO_PATTERN = "No choice of grades and speeds keeps every tank within its limits."
EXACT_MODEL = 600  # columns
WIDEST = 1e7


def slips(mill: Mill) -> Iterator[str]:
    wanted = (mill.demand.sum(axis=1) - mill.opening_net_stock).clip(0)
    most = mill.rate.max(axis=1).sum() * mill.period_hours.sum()
    yield from far_above("The demand", wanted.sum(), "what the machines can make", most, "t")
    if 0 < 10 * mill.demand.sum() < most:
        yield (
            f"The demand is {mill.demand.sum():,.0f} t, but the machines never stop and can make "
            f"{most:,.0f} t. Check the units."
        )
    for grade in np.flatnonzero((wanted > 0) & ~mill.can_make.any(axis=0)):
        yield f"Grade {mill.grades[grade]} has orders, but no row in table machine_grades."
    for machine, grade in np.argwhere(mill.virgin_share + mill.recycled_share > 2)[:1]:
        yield (
            f"A ton of {mill.grades[grade]} on {mill.machines[machine]} takes over 2 t of pulp. "
            "Shares are not percentages."
        )
    for machine, old, new in np.argwhere(mill.changeover_hours > mill.period_hours.max())[:1]:
        yield (
            f"The changeover from {mill.grades[old]} to {mill.grades[new]} on "
            f"{mill.machines[machine]} is longer than a period. Is it in minutes?"
        )
    tanks = zip(TANKS, mill.tank_opening, mill.tank_minimum, mill.tank_maximum, strict=True)
    for tank, level, low, high in tanks:
        if exceeds(low, level) or exceeds(level, high):
            yield f"Tank {tank} opens at {level:g}, outside its limits."


def conflict(mill: Mill) -> str | None:
    if _is_unbalanced(mill):
        return _unbalanced_tanks(mill)
    exact = model_size(mill) <= EXACT_MODEL and is_infeasible(build_model(mill).program)
    return NO_PATTERN if exact else None


def _unbalanced_tanks(mill: Mill) -> str:
    """Lifts each limit that the conflict can do without."""
    kept = []
    for tank, name in enumerate(TANKS):
        for side, lifted in (("minimum", -np.inf), ("maximum", np.inf)):
            levels = getattr(mill, f"tank_{side}").copy()
            limit, levels[tank] = levels[tank], lifted
            if _is_unbalanced(without := replace(mill, **{f"tank_{side}": levels})):
                mill = without
            else:
                kept.append(f"tank {name} at or {'above' if lifted < 0 else 'below'} {limit:,g}")
    return f"No choice of grades and speeds keeps {' and '.join(kept)} (table tanks)."


def _is_unbalanced(mill: Mill) -> bool:
    """Even if each period could be any mixture of speeds, grades and changeovers."""
    model = Model()
    balance = add_plant_by_period(model, mill)
    busy = model.equations((len(mill.machines), mill.periods), mill.period_hours)
    machine, grade = np.nonzero(mill.can_make)
    running, entered = model.variables((2, len(machine), mill.periods))
    model.add(busy[machine], running)
    model.add(model.constraints(busy.shape, upper=mill.max_subperiods)[machine], entered)
    lots = model.constraints(running.shape, lower=0)
    model.add(lots, running)
    model.add(lots, entered, -mill.min_run_hours[machine, grade, None])
    # A change to a grade takes and spoils anything up to the most that one does.
    changing, spoiled = model.variables((2, *running.shape))
    model.add(busy[machine], changing)
    for amount, table in ((changing, mill.changeover_hours), (spoiled, mill.changeover_loss)):
        at_most = model.constraints(running.shape, upper=0)
        model.add(at_most, amount)
        model.add(at_most, entered, -table.max(axis=1)[machine, grade, None])
    for tank, shares in ((VIRGIN, mill.virgin_share), (RECYCLED, mill.recycled_share)):
        share = shares[machine, grade, None]
        model.add(balance[tank], running, -share * mill.rate[machine, grade, None])
        model.add(balance[tank], spoiled, -share)
    return is_infeasible(model.build())


def limits(dataset: Dataset) -> Iterator[Limit]:
    for name in ("evaporator_m3_per_hour", "boiler_m3_per_hour", "steam_max_t_per_hour"):
        yield from column_limits(dataset, "settings", name, WIDEST)
    yield from column_limits(dataset, "settings", "recycled_max_t_per_hour", WIDEST)
    yield from column_limits(dataset, "settings", "recycled_min_t_per_hour", 0)
    settings = dataset.settings
    span = settings["digester_max_rpm"] - settings["digester_min_rpm"]
    if settings["digester_max_change_rpm"] < span:
        yield from column_limits(dataset, "settings", "digester_max_change_rpm", span)
    yield from column_limits(dataset, "settings", "digester_settle_hours", 0)
    top = settings["digester_max_rpm"] + max(span, 20 * settings["digester_step_rpm"])
    yield from column_limits(dataset, "settings", "digester_max_rpm", top)
    yield from column_limits(dataset, "tanks", "minimum", 0)
    yield from column_limits(dataset, "tanks", "maximum", WIDEST)
    yield from column_limits(dataset, "machine_grades", "min_lot_t", 0)
