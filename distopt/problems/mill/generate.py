"""Generated mills, since the paper's own are not public.

Sizes, load, opening levels and the cost rules follow section 5.1. All other figures are assumed.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.types import Bools, Floats, Tables
from distopt.problems.knobs import Knobs, Sizes, multiplied
from distopt.problems.mill import schema
from distopt.tables.write import settings_table

# Table 7: machines, periods, grades and sub-periods per period.
CLASSES = tuple(
    f"m{machines}-t{periods}-k{grades}-s{machines * subperiods}"
    for machines in (1, 2)
    for periods, grades in ((7, 8), (7, 16), (15, 8), (15, 16), (30, 16))
    for subperiods in (3, 4)
)
NICKNAMES = {"tiny": "m2-t3-k3-s3", "small": "m1-t7-k8-s3"}
SIZES = Sizes(
    r"m([1-9]\d*)-t([1-9]\d*)-k([1-9]\d*)-s([1-9]\d*)",
    "machines, periods, grades and sub-periods, each at least 1, as in m2-t7-k8-s6",
    NICKNAMES,
    CLASSES,
)
HOURS = 24
NOMINAL_RPM = 14.5
TANK_RANGES = np.array([(50, 200), (30, 210), (200, 700), (60, 150)])  # for each machine


@dataclass(frozen=True)
class _Grades:
    names: list[str]
    kraft: Bools  # kraftliner, or else recycled liner
    grammage: Floats
    price: Floats
    virgin_share: Floats

    @property
    def recycled_share(self) -> Floats:
        return (0.94 - self.virgin_share).round(3)


@dataclass(frozen=True)
class MillGenerator(Knobs):
    load: float | None
    order_density: float
    kraft_share: float
    trend: float
    tank_size: float
    loss: float
    max_speed_change_rpm: float
    unequal_machines: bool

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("load", "tank_size", "loss", "max_speed_change_rpm"):
            require_range(f"generator.{name}", getattr(self, name), 0)
        for name in ("order_density", "kraft_share"):
            require_range(f"generator.{name}", getattr(self, name), 0, 1)
        require_range("generator.trend", self.trend, -1, 1)

    def generate(self, size: str | None, rng: Generator) -> Tables:
        machines, periods, count, subperiods = SIZES.numbers(size or "m2-t7-k8-s6")
        periods, grades = self.scaled(periods), _draw_grades(count, rng)
        rate, loss_factor = self._machines(grades, machines)
        load = rng.uniform(0.65, 0.85) if self.load is None else self.load
        mix = self._demand_mix(grades, periods, rng)
        weight = mix.sum(axis=1)
        # Tons per hour of the whole mill, when it makes this mix.
        output = machines / (weight / (rate.sum(axis=0) / (rate > 0).sum(axis=0))).sum()
        demand = (mix * load * output * HOURS * periods).round()
        names = [f"PM{machine + 1}" for machine in range(machines)]
        initial = [grades.names[rng.choice(np.flatnonzero(its_rate))] for its_rate in rate]
        draws = output * weight @ grades.virgin_share, output * weight @ grades.recycled_share
        tables = {
            schema.PERIODS: [(period + 1, HOURS, subperiods) for period in range(periods)],
            schema.GRADES: _grade_rows(grades, demand.mean(axis=1), rng),
            schema.MACHINES: list(zip(names, initial, strict=True)),
            schema.MACHINE_GRADES: _recipe_rows(grades, names, rate, rng),
            schema.CHANGEOVERS: _changeover_rows(grades, names, rate, loss_factor, rng),
            schema.DEMAND: [
                (grades.names[grade], period + 1, demand[grade, period])
                for grade, period in np.argwhere(demand)
            ],
            schema.TANK_LIMITS: self._tank_rows(machines, rng),
        }
        built = {table.name: table.from_rows(rows) for table, rows in tables.items()}
        settings = settings_table("mill", self._settings(*draws))
        return multiplied({"settings": settings, **built}, self.costs)

    def _machines(self, grades: _Grades, machines: int) -> tuple[Floats, Floats]:
        """Rates by machine and grade, and how much each machine loses in a changeover."""
        grammage = grades.grammage
        rate = np.tile(np.minimum(44, 40 * (grammage / 180) ** 0.3), (machines, 1))
        loss = np.full(machines, self.loss)
        if self.unequal_machines and machines > 1:
            rate[0::2] *= 1.1 * ((grammage > 120) | (grammage == grammage.max()))
            light = (grammage < 225) | (grammage == grammage.min())
            rate[1::2] = 35 * (grammage / 180) ** 0.15 * light
            loss *= np.resize([1.15, 0.85], machines)
        return rate.round(1), loss

    def _demand_mix(self, grades: _Grades, periods: int, rng: Generator) -> Floats:
        """Shares of the whole demand, by grade and period."""
        shape = len(grades.names), periods
        ordered = rng.random(shape) < self.order_density
        ordered[np.arange(shape[0]), rng.integers(periods, size=shape[0])] |= ~ordered.any(axis=1)
        mix = ordered * rng.lognormal(0, 0.6, (shape[0], 1)) * rng.uniform(0.4, 1.6, shape)
        mix *= np.linspace(1 + self.trend, 1 - self.trend, periods).clip(1e-3)
        for family, share in (
            (grades.kraft, self.kraft_share),
            (~grades.kraft, 1 - self.kraft_share),
        ):
            if family.any() and not family.all():
                mix[family] *= share / mix[family].sum()
        return mix / mix.sum()

    def _tank_rows(self, machines: int, rng: Generator) -> list[tuple[Any, ...]]:
        low, high = machines * TANK_RANGES.T
        room = (high - low) * self.tank_size
        opening = low + room / 2 * rng.uniform(0.8, 1.2, len(low))
        return list(zip(schema.TANKS, low, (low + room).round(), opening.round(), strict=True))

    def _settings(self, virgin_draw: float, recycled_draw: float) -> dict[str, float]:
        pulp = virgin_draw / NOMINAL_RPM
        weak = 7.5 * virgin_draw
        return {
            "digester_min_rpm": 11,
            "digester_max_rpm": 18,
            "digester_step_rpm": 0.5,
            "digester_initial_rpm": 14,
            "digester_max_change_rpm": self.max_speed_change_rpm,
            "digester_settle_hours": 1,
            "pulp_t_per_rpm_hour": round(pulp, 3),
            "liquor_m3_per_rpm_hour": round(7.5 * pulp, 3),
            "recycled_min_t_per_hour": round(0.4 * recycled_draw, 1),
            "recycled_max_t_per_hour": round(1.45 * recycled_draw, 1),
            "evaporator_m3_per_hour": round(1.05 * weak, 1),
            "strong_m3_per_weak_m3": 0.18,
            "boiler_m3_per_hour": round(1.03 * 0.18 * weak, 1),
            "steam_t_per_m3": 3.2,
            "steam_max_t_per_hour": round(1.01 * 3.2 * 0.18 * weak, 1),
            "steam_value_per_t": 0.05,
        }


def _draw_grades(count: int, rng: Generator) -> _Grades:
    kraft_count = max(round(count * 5 / 8), 1)
    drawn = []
    for size, lightest, heaviest in ((kraft_count, 115, 300), (count - kraft_count, 120, 240)):
        step = min(5, (heaviest - lightest) / max(size, 1))
        choices = np.arange(lightest, heaviest + step / 2, step).round(2)
        drawn.append(np.sort(rng.choice(choices, size, replace=False, p=_thinning(choices))))
    grammage, kraft = np.concatenate(drawn), np.arange(count) < kraft_count
    virgin = np.where(kraft, 0.83, 0.53) + 0.06 * np.log(grammage / 180)
    return _Grades(
        names=[f"{'KL' if k else 'RL'}{g:g}" for k, g in zip(kraft, grammage, strict=True)],
        kraft=kraft,
        grammage=grammage,
        price=np.where(kraft, 560, 460) * (180 / grammage) ** 0.1 * rng.uniform(0.98, 1.02, count),
        virgin_share=(virgin + rng.uniform(-0.01, 0.01, count)).round(3),
    )


def _thinning(grammages: Floats) -> Floats:
    """Mills sell more light grades than heavy ones."""
    return grammages**-2.0 / (grammages**-2.0).sum()


def _grade_rows(grades: _Grades, daily: Floats, rng: Generator) -> list[tuple[Any, ...]]:
    holding, count = (0.25 * grades.price / 365).round(4), len(daily)
    behind = rng.random(count) < 0.2
    stock = (~behind * rng.uniform(0, 1.6, count) * daily).round()
    backlog = (behind * rng.uniform(0.3, 1, count) * daily).round()
    return list(zip(grades.names, holding, (10 * holding).round(3), stock, backlog, strict=True))


def _recipe_rows(
    grades: _Grades, machines: list[str], rate: Floats, rng: Generator
) -> list[tuple[Any, ...]]:
    lots = 10 * rng.integers(6, 11, len(grades.names))
    virgin, recycled = grades.virgin_share, grades.recycled_share
    return [
        (machines[m], grades.names[g], rate[m, g], virgin[g], recycled[g], lots[g])
        for m, g in np.argwhere(rate)
    ]


def _changeover_rows(
    grades: _Grades, machines: list[str], rate: Floats, loss_factor: Floats, rng: Generator
) -> list[tuple[Any, ...]]:
    step = np.log(grades.grammage / grades.grammage[:, None])
    tons = 1.5 + np.maximum(8 * step, -11 * step) + 12 * step**2
    tons += 7 * (grades.kraft != grades.kraft[:, None])
    tons *= 0.7 * rng.uniform(0.9, 1.1, tons.shape)
    rows = []
    for m, old, new in np.argwhere(rate[:, :, None] * rate[:, None, :]):
        if old != new:
            loss = round(tons[old, new] * loss_factor[m], 1)
            hours, cost = 0.1 + loss / rate[m, new], 0.25 * loss * grades.price[new]
            change = machines[m], grades.names[old], grades.names[new]
            rows.append((*change, round(hours, 2), loss, round(cost, 1)))
    return rows
