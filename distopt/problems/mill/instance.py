"""A mill as arrays. Periods, grades, machines and speeds are counted from 0."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from distopt.core.types import Bools, Floats, Ints
from distopt.problems.mill.schema import TANKS
from distopt.problems.stability import Stability
from distopt.tables.arrays import dense
from distopt.tables.schema import Dataset

VIRGIN, RECYCLED, WEAK, STRONG = range(len(TANKS))


@dataclass(frozen=True, eq=False)
class Mill:
    grades: tuple[str, ...]
    machines: tuple[str, ...]
    # by period
    period_hours: Floats
    max_subperiods: Ints
    # by grade; demand also by period
    holding_cost: Floats
    backlog_cost: Floats
    opening_net_stock: Floats
    demand: Floats
    # by machine, then grade; the rate is 0 where the machine cannot make the grade
    initial_grade: Ints
    rate: Floats
    virgin_share: Floats
    recycled_share: Floats
    min_lot: Floats
    # by machine, old grade and new grade; 0 on the diagonal
    changeover_hours: Floats
    changeover_loss: Floats
    changeover_cost: Floats
    # by tank
    tank_minimum: Floats
    tank_maximum: Floats
    tank_opening: Floats
    # the digester; speeds are indices into rpm
    rpm: Floats
    rpm_step: float
    initial_speed: int
    max_speed_change: int
    settle_hours: float
    pulp_per_rpm_hour: float
    liquor_per_rpm_hour: float
    # the recycled pulp plant and the recovery line, per hour
    recycled_min_rate: float
    recycled_max_rate: float
    evaporator_rate: float
    boiler_rate: float
    steam_max_rate: float
    strong_per_weak: float
    steam_per_m3: float
    steam_value: float
    stability: Stability | None = None  # in a replan

    @property
    def periods(self) -> int:
        return len(self.period_hours)

    @property
    def can_make(self) -> Bools:
        return self.rate > 0

    @property
    def period_edges(self) -> Floats:
        """The hour at which each period starts, and last the horizon."""
        return np.concatenate([[0.0], np.cumsum(self.period_hours)])

    @property
    def min_run_hours(self) -> Floats:
        return self.min_lot / np.where(self.can_make, self.rate, 1.0)

    @property
    def burn_rate(self) -> float:
        """The strong liquor that can be burned in an hour, by (31) and (33) together."""
        by_steam = self.steam_max_rate / self.steam_per_m3 if self.steam_per_m3 else math.inf
        return min(self.boiler_rate, by_steam)


def build_mill(dataset: Dataset) -> Mill:
    tables, settings = dataset.tables, dataset.settings
    grades = tuple(tables["grades"]["grade"].to_pylist())
    machines = tuple(tables["machines"]["machine"].to_pylist())
    periods = range(1, tables["periods"].num_rows + 1)

    def of_grade(column: str) -> Floats:
        return dense(tables["grades"], column, grade=grades)

    def of_recipe(column: str) -> Floats:
        return dense(tables["machine_grades"], column, machine=machines, grade=grades)

    def of_changeover(column: str) -> Floats:
        axes: dict[str, Any] = {"machine": machines, "from_grade": grades, "to_grade": grades}
        return dense(tables["changeovers"], column, **axes) * (1 - np.eye(len(grades)))

    slowest, step = settings["digester_min_rpm"], settings["digester_step_rpm"]
    speeds = 1 + math.floor((settings["digester_max_rpm"] - slowest) / step + 1e-6)
    steam_limit = settings["steam_max_t_per_hour"]
    return Mill(
        grades=grades,
        machines=machines,
        period_hours=dense(tables["periods"], "hours", period=periods),
        max_subperiods=dense(tables["periods"], "max_subperiods", period=periods).astype(np.int64),
        holding_cost=of_grade("holding_cost_per_t"),
        backlog_cost=of_grade("backlog_cost_per_t"),
        opening_net_stock=of_grade("opening_stock_t") - of_grade("opening_backlog_t"),
        demand=dense(tables["demand"], "demand_t", grade=grades, period=periods),
        initial_grade=np.array(
            [grades.index(grade) for grade in tables["machines"]["initial_grade"].to_pylist()]
        ),
        rate=of_recipe("t_per_hour"),
        virgin_share=of_recipe("virgin_share"),
        recycled_share=of_recipe("recycled_share"),
        min_lot=of_recipe("min_lot_t"),
        changeover_hours=of_changeover("hours"),
        changeover_loss=of_changeover("loss_t"),
        changeover_cost=of_changeover("cost"),
        tank_minimum=dense(tables["tanks"], "minimum", tank=TANKS),
        tank_maximum=dense(tables["tanks"], "maximum", tank=TANKS),
        tank_opening=dense(tables["tanks"], "opening", tank=TANKS),
        rpm=slowest + step * np.arange(speeds),
        rpm_step=step,
        initial_speed=round((settings["digester_initial_rpm"] - slowest) / step),
        max_speed_change=min(
            speeds - 1, math.floor(settings["digester_max_change_rpm"] / step + 1e-6)
        ),
        settle_hours=settings["digester_settle_hours"],
        pulp_per_rpm_hour=settings["pulp_t_per_rpm_hour"],
        liquor_per_rpm_hour=settings["liquor_m3_per_rpm_hour"],
        recycled_min_rate=settings["recycled_min_t_per_hour"],
        recycled_max_rate=settings["recycled_max_t_per_hour"],
        evaporator_rate=settings["evaporator_m3_per_hour"],
        boiler_rate=settings["boiler_m3_per_hour"],
        steam_max_rate=math.inf if steam_limit is None else steam_limit,
        strong_per_weak=settings["strong_m3_per_weak_m3"],
        steam_per_m3=settings["steam_t_per_m3"],
        steam_value=settings["steam_value_per_t"],
    )
