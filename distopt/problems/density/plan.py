"""A plan as arrays, and its way to and from the plan tables."""

import numpy as np

from distopt.core.types import Ints, Tables
from distopt.problems.density.instance import Yard
from distopt.problems.density.schema import ASSIGNMENTS, COOKER_LEVELS

UNUSED = -1


def to_tables(yard: Yard, level: Ints, load: Ints) -> Tables:
    """From each load's level and each area's load."""
    slots = list(zip(yard.cooker, yard.period_number[yard.period].tolist(), strict=True))
    used = (area for area in np.argsort(load, kind="stable") if load[area] != UNUSED)
    return {
        ASSIGNMENTS.name: ASSIGNMENTS.from_rows((yard.areas[a], *slots[load[a]]) for a in used),
        COOKER_LEVELS.name: COOKER_LEVELS.from_rows(
            (*slot, yard.levels[its_level]) for slot, its_level in zip(slots, level, strict=True)
        ),
    }


def levels_of(yard: Yard, plan: Tables) -> Ints:
    """Each load's level. One that the plan leaves out gets the middle level."""
    rows = [row for row in plan[COOKER_LEVELS.name].to_pylist() if row["level"] in yard.levels]
    chosen = {(row["cooker"], row["period"]): yard.levels.index(row["level"]) for row in rows}
    slots = zip(yard.cooker, yard.period_number[yard.period].tolist(), strict=True)
    return np.array([chosen.get(slot, len(yard.levels) // 2) for slot in slots], dtype=np.int64)
