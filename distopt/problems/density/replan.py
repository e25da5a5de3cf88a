"""A yard from `now` on. The decisions are each area's load and each load's level."""

from dataclasses import replace

import numpy as np

from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.problems.density.check import check
from distopt.problems.density.conflicts import find_conflict
from distopt.problems.density.instance import Yard, build_yard
from distopt.problems.density.methods.anneal import transport
from distopt.problems.density.plan import levels_of
from distopt.problems.density.stability import level_of, slots
from distopt.problems.replanning import Row, before, by_key, edited, joined, keyed, onward, overlaid
from distopt.problems.stability import Choice, Decisions, Subject
from distopt.tables.schema import Column, Dataset, Schema, Table, text

AREAS = Table(
    "areas", (text("area"),), (Column("used", str, choices=("yes", "no")),), optional=True
)
STATE = ACTUALS = Schema((AREAS,))
AUTO: dict[str, float] = {}


def last_period(dataset: Dataset) -> int:
    return max(dataset.tables["demand"]["period"].to_pylist(), default=1)


def split(plan: Tables, now: int) -> tuple[Tables, Tables]:
    return before(plan, now), onward(plan, now)


def join(past: Tables, rest: Tables, now: int) -> Tables:
    """An area that is planned again was not really used."""
    again = set(rest["assignments"]["area"].to_pylist())
    used = edited(past["assignments"], lambda row: None if row["area"] in again else {})
    return joined({**past, "assignments": used}, rest, now)


def restarted(plan: Tables, state: Tables, now: int) -> Tables:
    return onward(plan, now)


def judge_past(dataset: Dataset, past: Tables, now: int) -> Verdict:
    tables, used = before(dataset.tables, now), set(past["assignments"]["area"].to_pylist())

    def not_yet_due(row: Row) -> Row:
        is_open = (row["use_by"] or 0) >= now and row["area"] not in used
        return {"use_by": None} if is_open else {}

    tables["areas"] = edited(tables["areas"], not_yet_due)
    return check(build_yard(replace(dataset, tables=tables)), past)


def state(dataset: Dataset, past: Tables, now: int) -> Tables:
    used = [*dataset.carried.get("used", ()), *past["assignments"]["area"].to_pylist()]
    return {AREAS.name: keyed(AREAS, dict.fromkeys(used, "yes"))}


def measured(dataset: Dataset, state: Tables, actuals: Tables) -> Tables:
    return overlaid(STATE, state, actuals)


def remainder(dataset: Dataset, state: Tables, now: int, afresh: bool) -> Dataset:
    tables, told = onward(dataset.tables, now), by_key(state[AREAS.name], "area", value="used")
    used = dict.fromkeys(area for area, answer in told.items() if answer == "yes")

    def from_now(row: Row) -> Row | None:
        periods = ("first_period", "last_period", "use_by")
        counted = {name: row[name] - now + 1 for name in periods if row[name] is not None}
        # A use_by of 0 would read as none.
        overdue = {"use_by": -1} if counted.get("use_by") == 0 else {}
        return None if row["area"] in used else counted | overdue

    tables["areas"] = edited(tables["areas"], from_now)
    return Dataset(tables, dataset.settings, {"used": tuple(used)})


def decisions(yard: Yard, plan: Tables) -> Decisions:
    rows = plan["assignments"].to_pylist()
    areas = {Subject("area", row["area"]): Choice(row["cooker"], row["period"]) for row in rows}
    fed = set(areas.values())
    levels = by_key(plan["cooker_levels"], "cooker", "period", value="level")
    return areas | {level_of(*slot): Choice(name) for slot, name in levels.items() if slot in fed}


def choices(yard: Yard) -> dict[Subject, list[Choice]]:
    loads, is_open = slots(yard), yard.is_open[:, yard.period]
    areas = {
        Subject("area", name): [loads[load] for load in np.flatnonzero(own)]
        for name, own in zip(yard.areas, is_open, strict=True)
    }
    return areas | {level_of(*slot): list(map(Choice, yard.levels)) for slot in loads}


def mended(yard: Yard, plan: Tables) -> Tables:
    """With the old levels, and as few areas moved as can be."""
    if find_conflict(yard):
        return plan
    seating = transport.seated(transport.supply_of(yard), levels_of(yard, plan))
    return transport.plan_of(yard, seating)


def figures(old: Tables, new: Tables) -> dict[str, float]:
    return {}
