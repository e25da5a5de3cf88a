"""Generated forests, since the paper's own are not public.

The sizes, the ranges of hours and prices and the penalties follow section 7. All else is assumed.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.types import Floats, Tables
from distopt.problems.harvest import schema
from distopt.problems.harvest.landscape import Landscape, draw_landscape
from distopt.problems.knobs import Knobs, Sizes, multiplied
from distopt.tables.schema import Table
from distopt.tables.write import settings_table

NICKNAMES = {"tiny": "t3-s3-h2-k2", "small": "t7-s14-h3-k4", "paper": "t12-s60-h8-k7"}
SIZES = Sizes(
    r"t([1-9]\d*)-s([1-9]\d*)-h([1-9]\d*)-k([1-9]\d*)",
    "periods, subunits, teams and truck schedules, as in t12-s60-h8-k7",
    NICKNAMES,
)
ASSORTMENTS, LENGTHS = ("deciduous", "conifer"), ("32ft", "37ft", "full_tree")
TRUCKS = {
    "b_train": {"32ft": 68},
    "pole_trailer": {"full_tree": 58},
    "hayrack": {"32ft": 54, "37ft": 60},
}
TRUCKS |= {"jeep_pole": {"37ft": 52, "full_tree": 64}, "quad_wagon": {"32ft": 58, "37ft": 50}}
# By month, from September.
THAW, FROZEN, WINTER_ROADS, SUMMER = (7, 8), range(2, 7), range(3, 7), range(9, 12)
TEAM_PACE = np.array([0.9, 0.95, 1.0, 1.05, 1.15, 1.15, 1.1, 0, 0, 0.75, 0.8, 0.85])
FLEET_PACE = np.array([1, 1, 1, 1.4, 1.4, 1.4, 1.4, 0.5, 0.5, 0.8, 0.8, 0.8])
Rows = dict[Table, list[tuple[Any, ...]]]


@dataclass(frozen=True)
class HarvestGenerator(Knobs):
    demand_share: float
    mid_period_moves: bool
    mills: int
    conifer_share: float
    winter_share: float
    fleet_size: float

    def __post_init__(self) -> None:
        super().__post_init__()
        require_range("generator.mills", self.mills, 1)
        for name in ("demand_share", "fleet_size"):
            require_range(f"generator.{name}", getattr(self, name), 0)
        for name in ("conifer_share", "winter_share"):
            require_range(f"generator.{name}", getattr(self, name), 0, 1)

    def generate(self, size: str | None, rng: Generator) -> Tables:
        periods, *counts = SIZES.numbers(size or "paper")
        subunits, teams, schedules = map(self.scaled, counts)
        # A shorter year skips months, so that it keeps the seasons.
        month = (
            np.arange(periods) % 12
            if periods >= 12 or periods < 5
            else np.arange(periods) * 12 // periods
        )
        land = draw_landscape(
            subunits + -(-subunits // 5), self.mills, min(4, 1 + subunits // 12), rng
        )
        typical = 21_000 if subunits > 5 else 250
        volume = (typical * rng.lognormal(-0.1, 0.45, len(land.blocks))).round(-1).clip(10)
        conifer = (volume * rng.normal(self.conifer_share, 0.1, len(volume)).clip(0, 1)).round(-1)
        wood = np.column_stack([volume - conifer, conifer])
        far = land.minutes[land.blocks, land.mills[0]] * rng.lognormal(0, 0.3, len(volume))
        winter = (far.argsort().argsort() >= (1 - self.winter_share) * len(far)) & (periods >= 5)
        winter[0] = False  # where a team is at work

        monthly = self.demand_share * wood.sum(axis=0) / periods
        rows = self._team_rows(land, volume[:subunits], month, teams, rng)
        rows |= _wood_rows(land, wood, subunits, monthly, month, rng)
        rows |= self._fleet_rows(land, monthly.sum(), month, schedules, rng)
        rows[schema.SITE_PERIODS] = _season_rows(land, winter, month, rng)
        rows[schema.SITES] = _site_rows(land, monthly.sum(), _deadline(rows, land, volume[0]), rng)
        rows[schema.TRAVEL] = land.travel_rows()
        settings = {
            "periods": periods,
            "mid_period_moves": "yes" if self.mid_period_moves else "no",
        }
        settings |= {
            "shortage_cost_per_m3": 60,
            "low_stock_cost_per_m3": 50,
            "stale_cost_per_m3": 50,
        }
        tables = {table.name: table.from_rows(rows[table]) for table in schema.INSTANCE.tables}
        return multiplied({"settings": settings_table("harvest", settings), **tables}, self.costs)

    def _team_rows(
        self, land: Landscape, volume: Floats, month: np.ndarray, teams: int, rng: Generator
    ) -> Rows:
        pace = (
            TEAM_PACE[month]
            * rng.lognormal(0, 0.3, (teams, 1))
            * rng.uniform(0.92, 1.08, (teams, len(month)))
        )
        pace[1::2] *= month != rng.choice(SUMMER, (teams // 2, 1))
        capacity = (
            pace / pace.sum() * volume.sum() * (1.15 if self.mid_period_moves else 1.55)
        ).round(-1)
        # The first team goes on in the first subunit, if it can clear it before it is off.
        stretch = capacity[0, : np.argmin(np.append(capacity[0], 0))]
        current = land.names[land.blocks[0]] if stretch.sum() >= volume[0] else None
        return {
            schema.TEAMS: [
                (f"team_{h + 1}", 2 * (h % 8 not in (1, 3, 5)), None if h else current)
                for h in range(teams)
            ],
            schema.TEAM_PERIODS: [
                (f"team_{h + 1}", t + 1, capacity[h, t]) for h, t in np.argwhere(capacity)
            ],
        }

    def _fleet_rows(
        self, land: Landscape, monthly: float, month: np.ndarray, count: int, rng: Generator
    ) -> Rows:
        longest, rate = rng.integers(12, 17, count), rng.integers(70, 101, count)
        trucks = [list(TRUCKS)[k % len(TRUCKS)] for k in range(count)]
        names = [f"schedule_{k + 1}" for k in range(count)]
        cycle = 1.85 * land.minutes[np.ix_(land.blocks, land.mills)].mean() + 50
        hours = (
            self.fleet_size * 1.12 * monthly / 61 * cycle / 60 * rng.dirichlet(np.full(count, 12))
        )
        shifts = np.ceil(FLEET_PACE[month] * (hours / longest)[:, None]).astype(int)
        bases = [land.names[base] for base in rng.choice(land.bases, count)]
        idle = (np.arange(count) % 2 == 0) * longest * rate // 2
        shortest = longest - rng.integers(2, 4, count)
        return {
            schema.SCHEDULES: list(
                zip(names, trucks, shortest, longest, rate, idle, bases, strict=True)
            ),
            schema.SCHEDULE_PERIODS: [
                (names[k], t + 1, shifts[k, t], None) for k, t in np.argwhere(shifts)
            ],
            schema.PAYLOADS: [
                (
                    truck,
                    assortment,
                    length,
                    round(payload * (1.08 if assortment == "conifer" else 1)),
                )
                for truck in dict.fromkeys([*trucks, *list(TRUCKS)[:3]])
                for length, payload in TRUCKS[truck].items()
                for assortment in ASSORTMENTS
            ],
        }


def _wood_rows(
    land: Landscape, wood: Floats, subunits: int, monthly: Floats, month: np.ndarray, rng: Generator
) -> Rows:
    """The blocks beyond the subunits to cut hold roadside piles."""
    rows: Rows = {schema.STANDING: [], schema.STOCKS: [], schema.DEMAND: []}
    for block, a in np.argwhere(wood):
        name, assortment = land.names[land.blocks[block]], ASSORTMENTS[a]
        if block < subunits:
            rows[schema.STANDING].append((name, assortment, wood[block, a]))
        else:
            rows[schema.STOCKS].append(
                (name, assortment, LENGTHS[2 * rng.integers(2)], wood[block, a])
            )
    for assortment, whole in zip(ASSORTMENTS, monthly, strict=True):
        for mill, own in zip(
            land.mills, whole * rng.dirichlet(np.full(len(land.mills), 8)), strict=True
        ):
            rows[schema.STOCKS].append(
                (land.names[mill], assortment, LENGTHS[0], round(0.55 * own))
            )
            for t, m in enumerate(month):
                demand = round(own * rng.uniform(0.93, 1.07) * (0.8 if m == THAW[1] else 1))
                least = round(own * (0.6 if m in (5, 6) else 0.3))
                rows[schema.DEMAND].append(
                    (land.names[mill], assortment, t + 1, demand, least, None, None)
                )
    for pit in land.pits:
        for t in np.flatnonzero(month == 6).tolist():
            rows[schema.DEMAND].append(
                (
                    land.names[pit],
                    ASSORTMENTS[0],
                    t + 1,
                    0,
                    round(0.6 * monthly[0] / len(land.pits)),
                    None,
                    None,
                )
            )
    return rows


def _season_rows(
    land: Landscape, winter: np.ndarray, month: np.ndarray, rng: Generator
) -> list[tuple[Any, ...]]:
    rows = []
    for block, only_frozen in zip(land.blocks, winter, strict=True):
        summer_cost = round(rng.uniform(0.8, 2), 1)
        for t, m in enumerate(month):
            cut, haul = (
                m in months if only_frozen else m not in THAW for months in (FROZEN, WINTER_ROADS)
            )
            if not (cut and haul) or m in SUMMER:
                switches = ("yes" if allowed else "no" for allowed in (cut, haul))
                rows.append(
                    (land.names[block], t + 1, *switches, summer_cost if m in SUMMER else None)
                )
    return rows


def _deadline(rows: Rows, land: Landscape, volume: float) -> int | None:
    """For the subunit under way: a period after its team can have cleared it."""
    if rows[schema.TEAMS][0][2] is None:
        return None
    capacity = [row[2] for row in rows[schema.TEAM_PERIODS] if row[0] == "team_1"]
    return int(np.searchsorted(np.cumsum(capacity), volume)) + 1


def _site_rows(
    land: Landscape, monthly: float, deadline: int | None, rng: Generator
) -> list[tuple[Any, ...]]:
    rows: list[tuple[Any, ...]] = []
    for kind, sites, room, handled in (
        ("mill", land.mills, 1.35, 1.4),
        ("pit", land.pits, 2.4, 1.0),
    ):
        for site in sites:
            # A mill's own share of the demand may be well above the mean.
            own = monthly / len(sites) * (1.5 if kind == "mill" and len(sites) > 1 else 1)
            limits = (round(room * own), np.ceil(handled * own / 58))
            minutes = rng.integers((20, 16), (27, 25))
            holding = round(rng.uniform(0.15, 0.3) + 0.15 * (kind == "mill"), 2)
            rows.append((land.names[site], kind, None, None, *limits, *minutes, holding, None))
    for block, unit in zip(land.blocks, land.unit, strict=True):
        figures = rng.integers(25, 39), 0, round(rng.uniform(0.15, 0.3), 2), None
        rows.append(
            (
                land.names[block],
                "subunit",
                f"unit_{unit + 1}",
                None if len(rows) > len(land.mills) + len(land.pits) else deadline,
                None,
                None,
                *figures,
            )
        )
    return rows + [
        (land.names[base], "base", None, None, None, None, 0, 0, 0, None) for base in land.bases
    ]
