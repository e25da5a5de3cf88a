"""Cost and broken rules of a plan, from the tables alone."""

from collections import defaultdict
from dataclasses import dataclass, field
from statistics import fmean
from typing import Any

from distopt.core.errors import suggest
from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.problems.density.instance import Yard

Slot = tuple[str, int]  # cooker and period


@dataclass
class Load:
    level: str | None = None
    target: float = 0.0
    areas: dict[str, float] = field(default_factory=dict)  # with their densities

    @property
    def mean(self) -> float:
        return fmean(self.areas.values())

    def spread(self, about: float) -> float:
        return sum((density - about) ** 2 for density in self.areas.values())


def check(yard: Yard, plan: Tables) -> Verdict:
    verdict = Verdict()
    loads = read_loads(yard, plan, verdict.violations)
    if verdict.violations:
        return verdict
    _check_windows(yard, plan, verdict.violations)
    _check_demand(yard, loads, verdict.violations)
    fed = [load for load in loads.values() if load.areas and load.level is not None]
    verdict.costs["deviation"] = float(sum(load.spread(load.target) for load in fed))
    verdict.indicators["variance_objective"] = float(sum(load.spread(load.mean) for load in fed))
    verdict.indicators["areas_used"] = plan["assignments"].num_rows
    return verdict


def read_loads(yard: Yard, plan: Tables, broken: list[str]) -> dict[Slot, Load]:
    densities, targets = _densities(yard, "areas", "area"), _densities(yard, "levels", "level")
    loads: dict[Slot, Load] = defaultdict(Load)
    for table, name, known in (
        ("cooker_levels", "level", targets),
        ("assignments", "area", densities),
    ):
        for row in plan[table].to_pylist():
            slot, value = (row["cooker"], row["period"]), row[name]
            if value not in known:
                broken.append(f"{_show(slot)}: {value} is no {name}. {suggest(value, known)}")
            elif name == "level":
                loads[slot].level, loads[slot].target = value, known[value]
            else:
                loads[slot].areas[value] = known[value]
    return loads


def _densities(yard: Yard, table: str, key: str) -> dict[str, float]:
    return {row[key]: row["density_kg_m3"] for row in yard.tables[table].to_pylist()}


def _check_windows(yard: Yard, plan: Tables, broken: list[str]) -> None:
    """(5) and (7). The plan's key already holds (6)."""
    used_in = {row["area"]: row["period"] for row in plan["assignments"].to_pylist()}
    for row in yard.tables["areas"].to_pylist():
        area = row["area"]
        first = row["first_period"]
        last = row["last_period"]
        use_by = row["use_by"]
        period = used_in.get(area)
        if period is not None and not first <= period <= last:
            broken.append(f"Area {area} is used in period {period}, outside {first}-{last}.")
        if use_by is not None and (period is None or period > use_by):
            broken.append(f"Area {area} is not used by period {use_by}.")


def _check_demand(yard: Yard, loads: dict[Slot, Load], broken: list[str]) -> None:
    """(2) and (8)."""
    rows: list[dict[str, Any]] = yard.tables["demand"].to_pylist()
    demand = {(row["cooker"], row["period"]): row["areas"] for row in rows}
    for slot in sorted(demand.keys() | loads.keys()):
        load, wanted = loads.get(slot, Load()), demand.get(slot, 0)
        if len(load.areas) != wanted:
            broken.append(f"{_show(slot)}: its demand is {wanted}, but it gets {len(load.areas)}.")
        if load.areas and load.level is None:
            broken.append(f"{_show(slot)}: it is fed, but has no level.")
        if load.level is not None and slot not in demand:
            broken.append(f"{_show(slot)}: it has a level, but no row in table demand.")


def _show(slot: Slot) -> str:
    return f"Cooker {slot[0]}, period {slot[1]}"
