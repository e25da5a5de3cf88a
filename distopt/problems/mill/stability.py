"""The price of changing an old plan, as a mill's search sees it."""

import numpy as np

from distopt.core.types import Bools, Floats
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.plan import Pattern, Schedule
from distopt.problems.stability import Choice, Decisions, Subject

MADE = Choice("made")
TRACE = 1e-6  # tons; no more than this is not made


def making(machine: str, grade: str, period: int) -> Subject:
    return Subject("grade", machine, grade, period)


def making_prices(mill: Mill) -> Floats:
    """By machine, period and grade; below 0 where the old plan makes it. Empty with no old plan."""
    if not mill.stability:
        return np.empty((0, 0, 0))
    prices = np.zeros((len(mill.machines), mill.periods, len(mill.grades)))
    for machine, period, grade in np.ndindex(prices.shape):
        subject = making(mill.machines[machine], mill.grades[grade], period + 1)
        prices[machine, period, grade] = mill.stability.extra(subject, MADE)
    return prices


def is_wanted(mill: Mill, pattern: Pattern) -> Bools:
    """By machine and sub-period: whether the old plan makes that grade in that period."""
    wanted = mill.stability.wanted if mill.stability else {}
    return np.array([[subject in wanted for subject in own] for own in _subjects(mill, pattern)])


def price_of_changes(mill: Mill, schedule: Schedule) -> float:
    if not mill.stability:
        return 0.0
    pattern, machine = schedule.pattern, np.arange(len(mill.machines))[:, None]
    lost_hours = mill.changeover_hours[machine, pattern.grade_before(mill), pattern.grade]
    tons = (schedule.hours - lost_hours) * mill.rate[machine, pattern.grade]
    subjects = _subjects(mill, pattern)
    made: Decisions = {subjects[m][step]: MADE for m, step in np.argwhere(tons > TRACE)}
    return mill.stability.total(made)


def _subjects(mill: Mill, pattern: Pattern) -> list[list[Subject]]:
    periods = pattern.period.tolist()
    return [
        [making(name, mill.grades[g], t + 1) for g, t in zip(grades, periods, strict=True)]
        for name, grades in zip(mill.machines, pattern.grade, strict=True)
    ]
