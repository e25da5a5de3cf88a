"""A plan as arrays by sub-period, and its way to and from the plan tables."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from distopt.core.types import Bools, Floats, Ints, Tables
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.schema import PRODUCTION, SUBPERIODS

DECIMALS = 9


@dataclass(frozen=True)
class Pattern:
    """The discrete half of a plan: for each sub-period its period, speed and grade per machine."""

    period: Ints
    speed: Ints
    grade: Ints  # by machine and sub-period

    def grade_before(self, mill: Mill) -> Ints:
        return np.column_stack([mill.initial_grade, self.grade])[:, :-1]

    def changes_speed(self, mill: Mill) -> Bools:
        return np.diff(self.speed, prepend=mill.initial_speed) != 0

    def changes_nothing(self, mill: Mill) -> Bools:
        return ~self.changes_speed(mill) & (self.grade == self.grade_before(mill)).all(axis=0)

    def opens_period(self) -> Bools:
        return np.diff(self.period, prepend=-1) != 0

    def rank(self) -> Ints:
        """Each sub-period's place in its period, from 0."""
        return np.arange(len(self.period)) - np.searchsorted(self.period, self.period)

    def padded(self, mill: Mill, sizes: Ints) -> "Pattern":
        """With this many sub-periods in each period. Those added change nothing."""
        period = np.repeat(np.arange(mill.periods), sizes)
        rank = np.arange(len(period)) - np.searchsorted(period, period)
        first, end = (np.searchsorted(self.period, period, side) for side in ("left", "right"))
        source = np.minimum(first + rank + 1, end)  # 0 is the state before the plan
        speed = np.append(mill.initial_speed, self.speed)[source]
        return Pattern(period, speed, np.column_stack([mill.initial_grade, self.grade])[:, source])

    def select(self, kept: Bools) -> "Pattern":
        return Pattern(self.period[kept], self.speed[kept], self.grade[:, kept])


@dataclass(frozen=True)
class Schedule:
    """A whole plan."""

    pattern: Pattern
    hours: Floats
    recycled: Floats
    evaporated: Floats
    burned: Floats

    def merged(self, mill: Mill) -> "Schedule":
        """The same plan, with each sub-period that changes nothing joined to the one before."""
        starts = self.pattern.opens_period() | ~self.pattern.changes_nothing(mill)
        amounts = (self.hours, self.recycled, self.evaporated, self.burned)
        sums = (np.bincount(np.cumsum(starts) - 1, amount).astype(float) for amount in amounts)
        return Schedule(self.pattern.select(starts), *sums)


def to_tables(mill: Mill, schedule: Schedule) -> Tables:
    schedule = schedule.merged(mill)
    pattern, machines = schedule.pattern, np.arange(len(mill.machines))[:, None]
    lost_hours = mill.changeover_hours[machines, pattern.grade_before(mill), pattern.grade]
    tons = (schedule.hours - lost_hours) * mill.rate[machines, pattern.grade]
    slot = {"period": pattern.period + 1, "subperiod": pattern.rank() + 1}
    subperiods = {
        "hours": _rounded(schedule.hours),
        "digester_rpm": _rounded(mill.rpm[pattern.speed]),
        "recycled_t": _rounded(schedule.recycled),
        "evaporated_m3": _rounded(schedule.evaporated),
        "burned_m3": _rounded(schedule.burned),
    }
    production: dict[str, Any] = {
        **{name: np.repeat(values, len(machines)) for name, values in slot.items()},
        "machine": list(mill.machines) * len(schedule.hours),
        "grade": [mill.grades[grade] for grade in pattern.grade.T.ravel()],
        "tons": _rounded(tons.T.ravel()),
    }
    return {
        SUBPERIODS.name: SUBPERIODS.from_columns(
            {name: values.tolist() for name, values in (slot | subperiods).items()}
        ),
        PRODUCTION.name: PRODUCTION.from_columns(
            {name: list(values) for name, values in production.items()}
        ),
    }


def from_tables(mill: Mill, plan: Tables) -> Schedule:
    """For a plan that the checker could price, feasible or not."""
    rows = sorted(plan["subperiods"].to_pylist(), key=lambda row: (row["period"], row["subperiod"]))
    place = {(row["period"], row["subperiod"]): s for s, row in enumerate(rows)}
    grade = np.zeros((len(mill.machines), len(rows)), dtype=np.int64)
    for row in plan["production"].to_pylist():
        where = mill.machines.index(row["machine"]), place[row["period"], row["subperiod"]]
        grade[where] = mill.grades.index(row["grade"])

    def column(name: str) -> Floats:
        return np.array([row[name] for row in rows], dtype=float).clip(0)

    speed = np.abs(column("digester_rpm")[:, None] - mill.rpm).argmin(axis=1)
    pattern = Pattern(column("period").astype(np.int64) - 1, speed, grade)
    return Schedule(pattern, *map(column, ("hours", "recycled_t", "evaporated_m3", "burned_m3")))


def _rounded(amounts: Floats) -> Floats:
    return np.round(amounts.clip(0), DECIMALS) + 0.0  # adding zero turns -0.0 into 0.0
