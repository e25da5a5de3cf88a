"""The tables of a forest and of its plan."""

from collections.abc import Iterator

from distopt.core.errors import suggest
from distopt.tables.schema import Column, Dataset, RowFault, Schema, Size, Table, refers, text

KINDS = ("mill", "pit", "subunit", "base")
_PERIOD = Column("period", int, least=1)
_PRODUCT = text("assortment"), text("length")
_VOLUME = (Column("volume_m3"),)


def _optional(*names: str, default: float | None = None) -> tuple[Column, ...]:
    return tuple(Column(name, default=default) for name in names)


def _switch(name: str, default: str) -> Column:
    return Column(name, str, default, choices=("yes", "no"))


SITES = Table(
    "sites",
    key=(text("site"),),
    values=(
        Column("kind", str, choices=KINDS),
        Column("unit", str, None),
        Column("clear_by_period", int, None, least=1),
        *_optional("max_stock_m3", "loads_per_period"),
        *_optional("load_minutes", "unload_minutes", "holding_cost_per_m3", default=0.0),
        *_optional("stale_cost_per_m3"),
    ),
    needs_rows=True,
)
SITE_PERIODS = Table(
    "site_periods",
    key=(text("site"), _PERIOD),
    values=(
        _switch("can_harvest", "yes"),
        _switch("can_haul", "yes"),
        *_optional("holding_cost_per_m3"),
    ),
    references=(refers("sites", "site"),),
    optional=True,
)
STANDING = Table(
    "standing", (text("subunit"), text("assortment")), _VOLUME, (refers("sites", "subunit"),)
)
STOCKS = Table(
    "stocks", (text("site"), *_PRODUCT), _VOLUME, (refers("sites", "site"),), optional=True
)
DEMAND = Table(
    "demand",
    key=(text("site"), text("assortment"), _PERIOD),
    values=(
        *_optional("demand_m3", "min_stock_m3", default=0.0),
        *_optional("shortage_cost_per_m3", "low_stock_cost_per_m3"),
    ),
    references=(refers("sites", "site"),),
)
TEAMS = Table(
    "teams",
    key=(text("team"),),
    values=(Column("shortfall_cost_per_m3", default=0.0), Column("current_subunit", str, None)),
    references=(refers("sites", "current_subunit"),),
)
TEAM_PERIODS = Table(
    "team_periods", (text("team"), _PERIOD), (Column("capacity_m3"),), (refers("teams", "team"),)
)
SCHEDULES = Table(
    "schedules",
    key=(text("schedule"),),
    values=(
        text("truck"),
        Column("min_hours", default=0.0),
        Column("max_hours", at_least="min_hours"),
        Column("cost_per_hour"),
        Column("idle_cost_per_shift", default=0.0),
        text("base"),
    ),
    references=(refers("sites", "base"),),
)
SCHEDULE_PERIODS = Table(
    "schedule_periods",
    key=(text("schedule"), _PERIOD),
    values=(Column("shifts", int), Column("base", str, None)),
    references=(refers("schedules", "schedule"), refers("sites", "base")),
)
PAYLOADS = Table("payloads", (text("truck"), *_PRODUCT), (Column("payload_m3"),), needs_rows=True)
TRAVEL = Table(
    "travel",
    key=(text("origin"), text("destination")),
    values=_optional("loaded_minutes", "empty_minutes"),
    references=(refers("sites", "origin"), refers("sites", "destination")),
)
SETTINGS = (
    Column("periods", int, least=1),
    _switch("mid_period_moves", "no"),
    *_optional("shortage_cost_per_m3", "low_stock_cost_per_m3", "stale_cost_per_m3", default=0.0),
)
# Table, the column that names a site, the column that must be set, and the kinds that may set it.
_KIND_RULES = (
    ("standing", "subunit", "volume_m3", ("subunit",)),
    ("teams", "current_subunit", "current_subunit", ("subunit",)),
    ("sites", "site", "clear_by_period", ("subunit",)),
    ("demand", "site", "demand_m3", ("mill",)),
    ("demand", "site", "min_stock_m3", ("mill", "pit")),
    ("stocks", "site", "volume_m3", ("mill", "pit", "subunit")),
)


def _row_faults(dataset: Dataset) -> Iterator[RowFault]:
    rows = {name: table.to_pylist() for name, table in dataset.tables.items()}
    kinds = {row["site"]: row["kind"] for row in rows["sites"]}
    periods = dataset.settings["periods"]
    for name, site, column, allowed in _KIND_RULES:
        for i, row in enumerate(rows[name]):
            if row[column] and kinds[row[site]] not in allowed:
                cause = f"{row[site]} is a {kinds[row[site]]}, and only a {' or '.join(allowed)}"
                yield name, i, column, f"{cause} can have this. Correct the kind or this row."
    for name, its_rows in rows.items():
        for i, row in enumerate(its_rows):
            if row.get("period", 0) > periods:
                yield name, i, "period", f"the last period is {periods}, by the settings."
    for name, columns in (
        ("standing", ["assortment"]),
        ("demand", ["assortment"]),
        ("stocks", ["assortment", "length"]),
        ("schedules", ["truck"]),
    ):
        known = sorted({" ".join(row[c] for c in columns) for row in rows["payloads"]})
        for i, row in enumerate(rows[name]):
            if (value := " ".join(row[c] for c in columns)) not in known:
                yield (
                    name,
                    i,
                    columns[-1],
                    f"{value!r} is not in table payloads. {suggest(value, known)}",
                )


def _sizes(dataset: Dataset) -> Iterator[Size]:
    sites, periods = dataset.count("sites"), (dataset.settings["periods"], "periods")
    payloads = dataset.tables["payloads"].to_pydict()
    products = len(set(zip(payloads["assortment"], payloads["length"], strict=True))), "products"
    yield 1_000, [periods]
    yield 3_000, [sites]
    yield 10_000_000, [sites, products, periods]
    yield 50_000_000, [sites, dataset.count("teams"), periods]


INSTANCE = Schema(
    (
        SITES,
        SITE_PERIODS,
        STANDING,
        STOCKS,
        DEMAND,
        TEAMS,
        TEAM_PERIODS,
        SCHEDULES,
        SCHEDULE_PERIODS,
        PAYLOADS,
        TRAVEL,
    ),
    SETTINGS,
    rows_rule=_row_faults,
    sizes=_sizes,
)

_LANE = text("origin"), text("destination")
_ENDS = Column("first_period", int, least=1), Column("last_period", int, at_least="first_period")
ASSIGNMENTS = Table("assignments", (text("subunit"),), (text("team"), *_ENDS))
HARVEST = Table("harvest", (text("subunit"), text("team"), *_PRODUCT, _PERIOD), _VOLUME)
ROUTES = Table("routes", (text("route"),), (text("schedule"), _PERIOD, Column("shifts", int)))
LEGS = Table(
    "legs",
    key=(text("route"), Column("position", int, least=1)),
    values=(*_LANE, *_PRODUCT),
    references=(refers("routes", "route"),),
)
HAULS = Table("hauls", (*_LANE, *_PRODUCT, _PERIOD), _VOLUME)
CONSUMPTION = Table("consumption", (text("mill"), *_PRODUCT, _PERIOD), _VOLUME)
PLAN = Schema((ASSIGNMENTS, HARVEST, ROUTES, LEGS, HAULS, CONSUMPTION))
