"""A mill from `now` on. A decision is that a machine makes a grade in a period."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.problems.mill.check import check, replay
from distopt.problems.mill.instance import Mill, build_mill
from distopt.problems.mill.methods.settling import solve_residual
from distopt.problems.mill.plan import Pattern, Schedule, to_tables
from distopt.problems.mill.schema import TANK_LIMITS, TANKS
from distopt.problems.mill.stability import MADE, TRACE, making
from distopt.problems.replanning import Row, before, by_key, edited, joined, keyed, onward, overlaid
from distopt.problems.stability import Choice, Decisions, Subject
from distopt.tables.schema import Column, Dataset, Schema, Table, text

LEVELS = Table("tanks", (Column("tank", str, choices=TANKS),), (Column("level"),), optional=True)
_TONS = Column("stock_t", default=0.0), Column("backlog_t", default=0.0)
STOCKS = Table("stocks", (text("grade"),), _TONS, optional=True)
MACHINES = Table("machines", (text("machine"),), (text("grade"),), optional=True)
DIGESTER = Table("digester", (), (Column("rpm"),), optional=True)
STATE = ACTUALS = Schema((LEVELS, STOCKS, MACHINES, DIGESTER))
# Replans are short and start near a good plan, which suits many brief reheats.
AUTO = {"population": 8, "exploration": 0.25, "reheat_effort": 170, "bound_share": 0.08}
join = joined


def last_period(dataset: Dataset) -> int:
    return dataset.tables["periods"].num_rows


def split(plan: Tables, now: int) -> tuple[Tables, Tables]:
    return before(plan, now), onward(plan, now)


def restarted(plan: Tables, state: Tables, now: int) -> Tables:
    return onward(plan, now)


def judge_past(dataset: Dataset, past: Tables, now: int) -> Verdict:
    return check(_so_far(dataset, now), past)


def _so_far(dataset: Dataset, now: int) -> Mill:
    return build_mill(replace(dataset, tables=before(dataset.tables, now)))


def state(dataset: Dataset, past: Tables, now: int) -> Tables:
    mill = build_mill(dataset)
    levels, net, grades = mill.tank_opening, mill.opening_net_stock, list(mill.initial_grade)
    rpm = mill.rpm[mill.initial_speed]
    if now > 1 and (played := replay(_so_far(dataset, now), past)).steps:
        levels, net, last = played.tank_levels[-1], played.net_stock[:, -1], played.steps[-1]
        grades, rpm = [last.runs[m][0] for m in range(len(grades))], last.row["digester_rpm"]
    return {
        LEVELS.name: keyed(LEVELS, dict(zip(TANKS, levels.clip(0), strict=True))),
        STOCKS.name: STOCKS.from_rows(zip(mill.grades, net.clip(0), (-net).clip(0), strict=True)),
        MACHINES.name: MACHINES.from_rows(
            zip(mill.machines, (mill.grades[grade] for grade in grades), strict=True)
        ),
        DIGESTER.name: DIGESTER.from_rows([[rpm]]),
    }


def measured(dataset: Dataset, state: Tables, actuals: Tables) -> Tables:
    return overlaid(STATE, state, actuals)


def remainder(dataset: Dataset, state: Tables, now: int, afresh: bool) -> Dataset:
    tables, mill = onward(dataset.tables, now), build_mill(dataset)
    levels = by_key(state[LEVELS.name], "tank", value="level")
    stocks = {row["grade"]: row for row in state[STOCKS.name].to_pylist()}
    running = by_key(state[MACHINES.name], "machine", value="grade")
    recipes = by_key(tables["machine_grades"], "machine", "grade", value="t_per_hour")

    def opening_stock(row: Row) -> Row:
        own = stocks.get(row["grade"])
        return {f"opening_{name}": own[name] for name in ("stock_t", "backlog_t")} if own else {}

    def opening_grade(row: Row) -> Row:
        grade = running.get(row["machine"])
        return {"initial_grade": grade} if (row["machine"], grade) in recipes else {}

    limits = zip(TANKS, mill.tank_minimum, mill.tank_maximum, strict=True)
    tables["tanks"] = TANK_LIMITS.from_rows((*row, levels[row[0]]) for row in limits)
    tables["grades"] = edited(tables["grades"], opening_stock)
    tables["machines"] = edited(tables["machines"], opening_grade)
    speed = np.abs(mill.rpm - state[DIGESTER.name]["rpm"][0].as_py()).argmin()
    return Dataset(tables, {**dataset.settings, "digester_initial_rpm": float(mill.rpm[speed])})


def decisions(mill: Mill, plan: Tables) -> Decisions:
    rows = (row for row in plan["production"].to_pylist() if row["tons"] > TRACE)
    return {making(row["machine"], row["grade"], row["period"]): MADE for row in rows}


def choices(mill: Mill) -> dict[Subject, list[Choice]]:
    return {
        making(mill.machines[machine], mill.grades[grade], period + 1): [MADE]
        for machine, grade in np.argwhere(mill.can_make)
        for period in range(mill.periods)
    }


def mended(mill: Mill, plan: Tables) -> Tables:
    """A machine stays on its grade where the old plan has none that it can make."""
    old = by_key(plan["production"], "period", "subperiod", "machine", value="grade")
    steps = defaultdict(list)
    for row in sorted(plan["subperiods"].to_pylist(), key=lambda row: row["subperiod"]):
        steps[row["period"]].append(row)
    grade, speed, rows, hours = mill.initial_grade.copy(), mill.initial_speed, [], []
    for period in range(mill.periods):
        own = steps[period + 1][: mill.max_subperiods[period]]
        own = own or [{"subperiod": 0, "hours": 1, "digester_rpm": mill.rpm[speed]}]
        total = sum(row["hours"] for row in own) or 1
        for row in own:
            for m, machine in enumerate(mill.machines):
                name = old.get((period + 1, row["subperiod"], machine))
                if name in mill.grades and mill.can_make[m, mill.grades.index(name)]:
                    grade[m] = mill.grades.index(name)
            step = np.abs(mill.rpm - row["digester_rpm"]).argmin() - speed
            speed += int(np.clip(step, -mill.max_speed_change, mill.max_speed_change))
            rows.append([period, speed, *grade])
            hours.append(row["hours"] * mill.period_hours[period] / total)
    columns = np.array(rows, dtype=np.int64).T
    pattern = Pattern(columns[0], columns[1], columns[2:])
    sketch = Schedule(pattern, np.array(hours), *np.zeros((3, len(hours))))
    return to_tables(mill, solve_residual(mill, pattern).schedule or sketch)


def figures(old: Tables, new: Tables) -> dict[str, float]:
    return {}
