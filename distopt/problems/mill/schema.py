"""The tables of a mill and of its plan."""

from collections.abc import Iterator, Mapping
from typing import Any

from distopt.tables.schema import Column, Dataset, Schema, Size, Table, refers, text

TANKS = ("virgin_pulp", "recycled_pulp", "weak_liquor", "strong_liquor")
MOST_SPEEDS = 10_000
NOISE = -1e-6  # a solver's zero may be printed a trace below zero

PERIODS = Table(
    "periods",
    key=(Column("period", int, least=1, counts=True),),
    values=(Column("hours"), Column("max_subperiods", int, least=1)),
    needs_rows=True,
)
GRADES = Table(
    "grades",
    key=(text("grade"),),
    values=(
        Column("holding_cost_per_t"),
        Column("backlog_cost_per_t"),
        Column("opening_stock_t", default=0.0),
        Column("opening_backlog_t", default=0.0),
    ),
    needs_rows=True,
)
MACHINES = Table(
    "machines",
    key=(text("machine"),),
    values=(text("initial_grade"),),
    references=(refers("machine_grades", "machine", "initial_grade"),),
    needs_rows=True,
)
MACHINE_GRADES = Table(
    "machine_grades",
    key=(text("machine"), text("grade")),
    values=(
        Column("t_per_hour", positive=True),
        Column("virgin_share"),
        Column("recycled_share", default=0.0),
        Column("min_lot_t", default=0.0),
    ),
    references=(refers("machines", "machine"), refers("grades", "grade")),
    needs_rows=True,
)
CHANGEOVERS = Table(
    "changeovers",
    key=(text("machine"), text("from_grade"), text("to_grade")),
    values=tuple(Column(name, default=0.0) for name in ("hours", "loss_t", "cost")),
    references=(
        refers("machines", "machine"),
        refers("grades", "from_grade"),
        refers("grades", "to_grade"),
    ),
    optional=True,
)
DEMAND = Table(
    "demand",
    key=(text("grade"), Column("period", int, least=1)),
    values=(Column("demand_t"),),
    references=(refers("grades", "grade"), refers("periods", "period")),
)
TANK_LIMITS = Table(
    "tanks",
    key=(Column("tank", str, choices=TANKS),),
    values=(
        Column("minimum", default=0.0),
        Column("maximum", default=0.0, at_least="minimum"),
        Column("opening", default=0.0),
    ),
)
SETTINGS = (
    Column("digester_min_rpm"),
    Column("digester_max_rpm", at_least="digester_min_rpm"),
    Column("digester_step_rpm", positive=True),
    Column("digester_initial_rpm", at_least="digester_min_rpm", at_most="digester_max_rpm"),
    Column("digester_max_change_rpm"),
    Column("digester_settle_hours", default=0.0),
    Column("pulp_t_per_rpm_hour"),
    Column("liquor_m3_per_rpm_hour"),
    Column("recycled_min_t_per_hour", default=0.0),
    Column("recycled_max_t_per_hour", default=0.0, at_least="recycled_min_t_per_hour"),
    Column("evaporator_m3_per_hour"),
    Column("strong_m3_per_weak_m3"),
    Column("boiler_m3_per_hour"),
    Column("steam_t_per_m3"),
    Column("steam_max_t_per_hour", default=None),
    Column("steam_value_per_t", default=0.0),
)


def _speed_grid_faults(settings: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    slowest, step = settings["digester_min_rpm"], settings["digester_step_rpm"]
    if settings["digester_max_rpm"] - slowest > MOST_SPEEDS * step:
        yield "digester_step_rpm", f"it gives over {MOST_SPEEDS:,} speeds. Take a larger step."
        return
    on_grid = slowest + step * round((settings["digester_initial_rpm"] - slowest) / step)
    if abs(on_grid - settings["digester_initial_rpm"]) > 1e-6:
        yield "digester_initial_rpm", f"it is off the grid of speeds. The nearest is {on_grid:g}."


def _sizes(dataset: Dataset) -> Iterator[Size]:
    machines, grades = dataset.count("machines"), dataset.count("grades")
    subperiods = sum(dataset.tables["periods"]["max_subperiods"].to_pylist()), "sub-periods"
    yield 100_000, [subperiods]
    yield 5_000_000, [machines, grades, grades]
    yield 20_000_000, [subperiods, machines, grades]


INSTANCE = Schema(
    (PERIODS, GRADES, MACHINES, MACHINE_GRADES, CHANGEOVERS, DEMAND, TANK_LIMITS),
    SETTINGS,
    _speed_grid_faults,
    sizes=_sizes,
)

_SLOT = Column("period", int, least=1), Column("subperiod", int, least=1)
SUBPERIODS = Table(
    "subperiods",
    key=_SLOT,
    values=(
        Column("hours", least=NOISE),
        Column("digester_rpm", least=NOISE),
        Column("recycled_t", default=0.0, least=NOISE),
        Column("evaporated_m3", least=NOISE),
        Column("burned_m3", least=NOISE),
    ),
)
PRODUCTION = Table(
    "production",
    key=(*_SLOT, text("machine")),
    values=(text("grade"), Column("tons", least=NOISE)),
    references=(refers("subperiods", "period", "subperiod"),),
)
PLAN = Schema((SUBPERIODS, PRODUCTION))
