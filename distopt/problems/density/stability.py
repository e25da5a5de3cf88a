"""The price of changing an old plan, as a yard's search sees it."""

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.density.instance import Yard
from distopt.problems.density.plan import UNUSED
from distopt.problems.stability import Choice, Subject

GONE = -2  # the home of an area whose load no longer exists


def level_of(cooker: str, period: int) -> Subject:
    return Subject("level", cooker, "", period)


def slots(yard: Yard) -> list[Choice]:
    """By load."""
    return list(map(Choice, yard.cooker, yard.period_number[yard.period].tolist()))


def homes(yard: Yard) -> tuple[Ints, Floats]:
    """Each area's load in the old plan, and the price of putting it anywhere else."""
    home, price = np.full(len(yard.areas), UNUSED), np.zeros(len(yard.areas))
    if yard.stability:
        load = {slot: i for i, slot in enumerate(slots(yard))}
        for area, subject in enumerate(Subject("area", name) for name in yard.areas):
            if old := yard.stability.wanted.get(subject):
                home[area] = load.get(old, GONE)
            price[area] = yard.stability.weight(subject)
    return home, price


def level_prices(yard: Yard) -> Floats:
    """By load and level."""
    prices = np.zeros((len(yard.demand), len(yard.levels)))
    if yard.stability:
        for load, slot in enumerate(slots(yard)):
            own = level_of(*slot)
            prices[load] = [yard.stability.price_of(own, Choice(name)) for name in yard.levels]
    return prices
