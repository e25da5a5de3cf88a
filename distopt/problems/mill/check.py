"""Costs and broken rules of a plan, from its tables alone."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from distopt.core.errors import suggest
from distopt.core.types import Floats, Tables
from distopt.core.verdict import Verdict, differs, exceeds
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.schema import TANKS

MINUTES = 60  # times are compared in minutes


@dataclass
class Step:
    """One sub-period: its row, and each machine's (grade, tons)."""

    row: dict[str, Any]
    runs: dict[int, tuple[int, float]] = field(default_factory=dict)

    def __str__(self) -> str:
        return f"Period {self.row['period']}, sub-period {self.row['subperiod']}"


@dataclass
class Replay:
    """What following a plan leads to. The arrays stay empty if the plan is malformed."""

    verdict: Verdict = field(default_factory=Verdict)
    steps: list[Step] = field(default_factory=list)
    tank_levels: Floats = field(default_factory=lambda: np.empty(0))  # by step and tank
    made: Floats = field(default_factory=lambda: np.empty(0))  # by grade and period
    net_stock: Floats = field(default_factory=lambda: np.empty(0))


def check(mill: Mill, plan: Tables) -> Verdict:
    return replay(mill, plan).verdict


def replay(mill: Mill, plan: Tables) -> Replay:
    verdict = Verdict()
    steps = _read_steps(mill, plan, verdict.violations)
    if verdict.violations:
        return Replay(verdict)
    _check_periods(mill, steps, verdict.violations)
    made, draws = _run_machines(mill, steps, verdict)
    cooked = _run_digester(mill, steps, verdict)
    levels = _run_tanks(mill, steps, cooked, draws, verdict.violations)
    net_stock = mill.opening_net_stock[:, None] + np.cumsum(made - mill.demand, axis=1)
    late = (-net_stock).clip(0)
    steam = mill.steam_per_m3 * sum(step.row["burned_m3"] for step in steps)
    verdict.costs |= {
        "holding": float((mill.holding_cost[:, None] * net_stock.clip(0)).sum()),
        "backlog": float((mill.backlog_cost[:, None] * late).sum()),
        "steam": 0.0 - mill.steam_value * steam,
    }
    verdict.indicators |= {
        "subperiods": len(steps),
        "paper_t": float(made.sum()),
        "steam_t": steam,
        "closing_backlog_t": float(late[:, -1].sum()),
    }
    return Replay(verdict, steps, levels, made, net_stock)


def _read_steps(mill: Mill, plan: Tables, broken: list[str]) -> list[Step]:
    """Rule 3: in every sub-period each machine has one grade that it can make."""
    steps = {(row["period"], row["subperiod"]): Step(row) for row in plan["subperiods"].to_pylist()}
    listed = set()
    for row in plan["production"].to_pylist():
        step, machine, grade = steps[row["period"], row["subperiod"]], row["machine"], row["grade"]
        listed.add((row["period"], row["subperiod"], machine))
        if machine not in mill.machines:
            broken.append(f"{step}: {machine} is no machine. {suggest(machine, mill.machines)}")
        elif grade not in mill.grades:
            broken.append(f"{step}: {grade} is no grade. {suggest(grade, mill.grades)}")
        elif not mill.rate[mill.machines.index(machine), mill.grades.index(grade)]:
            broken.append(f"{step}: {machine} cannot make {grade}.")
        else:
            step.runs[mill.machines.index(machine)] = mill.grades.index(grade), row["tons"]
    for (period, number), step in steps.items():
        if period > mill.periods:
            broken.append(f"{step}: the last period is {mill.periods}.")
        if number > 1 and (period, number - 1) not in steps:
            broken.append(f"{step}: sub-period {number - 1} is missing before it.")
        idle = [name for name in mill.machines if (period, number, name) not in listed]
        broken += [f"{step}: {name} has no grade, and machines cannot idle." for name in idle]
    return [steps[slot] for slot in sorted(steps)]


def _check_periods(mill: Mill, steps: list[Step], broken: list[str]) -> None:
    """Rule 1."""
    lengths = defaultdict(list)
    for step in steps:
        lengths[step.row["period"]].append(step.row["hours"])
    for period in range(1, mill.periods + 1):
        count, most = len(lengths[period]), mill.max_subperiods[period - 1]
        total, hours = sum(lengths[period]), mill.period_hours[period - 1]
        if count > most:
            broken.append(f"Period {period} has {count} sub-periods; at most {most} are allowed.")
        if differs(MINUTES * total, MINUTES * hours):
            broken.append(f"Period {period}: its sub-periods last {total:.7g} h, not {hours:g} h.")


def _run_machines(mill: Mill, steps: list[Step], verdict: Verdict) -> tuple[Floats, Floats]:
    """Rules 4 to 6. Gives tons by grade and period, and the draw by step and tank."""
    made, draws = np.zeros_like(mill.demand), np.zeros((len(steps), len(TANKS)))
    cost, changeovers, broken = 0.0, 0, verdict.violations
    for machine, name in enumerate(mill.machines):
        old = mill.initial_grade[machine]
        for s, step in enumerate(steps):
            grade, tons = step.runs[machine]
            change, recipe = (machine, old, grade), (machine, grade)
            running = step.row["hours"] - mill.changeover_hours[change]
            output, least = running * mill.rate[recipe], mill.min_lot[recipe]
            what = f"{step}: {name} makes {tons:.7g} t of {mill.grades[grade]}"
            if exceeds(0, MINUTES * running):
                broken.append(f"{step}: the changeover on {name} does not fit inside it.")
            if differs(tons, output):
                broken.append(f"{what}, but its running hours give {output:.7g} t.")
            if grade != old and exceeds(least, tons):
                broken.append(f"{what} after a changeover; the minimum lot is {least:g} t.")
            gross = tons + mill.changeover_loss[change]
            draws[s, :2] += gross * mill.virgin_share[recipe], gross * mill.recycled_share[recipe]
            made[grade, step.row["period"] - 1] += tons
            cost += float(mill.changeover_cost[change])
            changeovers += int(grade != old)
            old = grade
    verdict.costs["changeover"] = cost
    verdict.indicators["changeovers"] = changeovers
    return made, draws


def _run_digester(mill: Mill, steps: list[Step], verdict: Verdict) -> list[float]:
    """Rule 2. Gives the rpm-hours of each step."""
    cooked, old, changes, broken = [], mill.initial_speed, 0, verdict.violations
    for step in steps:
        rpm, hours = step.row["digester_rpm"], step.row["hours"]
        speed = int(np.abs(mill.rpm - rpm).argmin())
        if differs(rpm, mill.rpm[speed]):
            broken.append(f"{step}: {rpm:g} rpm is no speed; the nearest is {mill.rpm[speed]:g}.")
        if abs(speed - old) > mill.max_speed_change:
            most = mill.max_speed_change * mill.rpm_step
            broken.append(f"{step}: {mill.rpm[old]:g} to {rpm:g} rpm is a change of over {most:g}.")
        if speed != old and exceeds(MINUTES * mill.settle_hours, MINUTES * hours):
            broken.append(f"{step}: a new speed needs {mill.settle_hours:g} h, not {hours:.7g} h.")
        cooked.append(float(mill.rpm[speed]) * hours)
        changes += speed != old
        old = speed
    verdict.indicators["speed_changes"] = changes
    return cooked


def _run_tanks(
    mill: Mill, steps: list[Step], cooked: list[float], draws: Floats, broken: list[str]
) -> Floats:
    """Rules 7 and 8. Gives the closing level by step and tank."""
    levels, level = np.empty_like(draws), mill.tank_opening
    for s, step in enumerate(steps):
        hours, recycled = step.row["hours"], step.row["recycled_t"]
        evaporated, burned = step.row["evaporated_m3"], step.row["burned_m3"]
        if exceeds(least := mill.recycled_min_rate * hours, recycled):
            broken.append(f"{step}: recycled pulp is {recycled:.7g} t; the least is {least:.7g} t.")
        for what, amount, rate in (
            ("recycled pulp", recycled, mill.recycled_max_rate),
            ("evaporated liquor", evaporated, mill.evaporator_rate),
            ("burned liquor", burned, mill.boiler_rate),
            ("steam", burned * mill.steam_per_m3, mill.steam_max_rate),
        ):
            if np.isfinite(rate) and exceeds(amount, rate * hours):
                broken.append(f"{step}: {what} is {amount:.7g}; the most is {rate * hours:.7g}.")
        inflow = (
            mill.pulp_per_rpm_hour * cooked[s],
            recycled,
            mill.liquor_per_rpm_hour * cooked[s] - evaporated,
            mill.strong_per_weak * evaporated - burned,
        )
        levels[s] = level = level + inflow - draws[s]
        limits = zip(TANKS, level, mill.tank_minimum, mill.tank_maximum, strict=True)
        for tank, held, low, high in limits:
            if exceeds(low, held) or exceeds(held, high):
                broken.append(f"{step}: tank {tank} ends at {held:.7g}, outside {low:g}-{high:g}.")
    return levels
