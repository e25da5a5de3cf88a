"""The tables of a forest with its mills, and of its plan."""

from collections.abc import Iterator

from distopt.core.errors import suggest
from distopt.problems.bucking.stems import BREAST_HEIGHT, yields_of
from distopt.tables.schema import Column, Dataset, RowFault, Schema, Size, Table, refers, text

_PERIOD = Column("period", int, least=1)
_SITE, _MILL, _SPECIES, _LOG_TYPE = text("site"), text("mill"), text("species"), text("log_type")
_LIST, _VOLUME = text("priority_list"), Column("volume_m3")
_ON_SITE, _AT_MILL = refers("sites", "site"), refers("mills", "mill")

SETTINGS = (
    Column("capacity_mode", str, "variable", choices=("variable", "fixed")),
    Column("max_active_sites", int, None),
    Column("product_count_exponent", default=0.0),
    Column("capacity_change_cost_per_m3", default=0.0),
    Column("production_loss_cost_per_m3", default=0.0),
    Column("stump_height_m", default=0.3, positive=True),
)
PERIODS = Table(
    "periods",
    key=(Column("period", int, least=1, counts=True),),
    values=(
        Column("harvest_capacity_m3", default=None),
        Column("haul_capacity_m3", default=None),
        Column("forest_stock_cost_per_m3", default=0.0),
        Column("mill_stock_cost_per_m3", default=0.0),
    ),
    needs_rows=True,
)
CATEGORIES = Table(
    "categories", (text("category"),), (Column("capacity_m3", int, positive=True),), needs_rows=True
)
SITES = Table(
    "sites",
    key=(_SITE,),
    values=(
        _VOLUME,
        Column("harvest_cost_per_m3"),
        Column("min_share", default=0.01),
        Column("opening_capacity_m3", default=0.0),
    ),
    needs_rows=True,
)
YIELDS = Table(
    "yields",
    (_SITE, _SPECIES, _LIST, _LOG_TYPE),
    (_VOLUME,),
    (_ON_SITE,),
    optional=True,
    derived=True,
)
HARVEST_COSTS = Table(
    "harvest_costs", (_SITE, _SPECIES, _LIST), (Column("cost_per_m3"),), (_ON_SITE,), optional=True
)
COMMITTED = Table("committed_lists", (_SITE, _SPECIES), (_LIST,), (_ON_SITE,), optional=True)
PILES = Table("forest_stock", (_SITE, _SPECIES, _LOG_TYPE), (_VOLUME,), (_ON_SITE,), optional=True)
MILLS = Table("mills", (_MILL,), (Column("yard_capacity_m3", default=None),))
MILL_PRODUCTS = Table(
    "mill_products",
    key=(_MILL, _SPECIES, _LOG_TYPE),
    values=(
        Column("shortage_cost_per_m3"),
        Column("haul_factor", default=1.0),
        Column("opening_stock_m3", default=0.0),
    ),
    references=(_AT_MILL,),
)
DEMAND = Table(
    "demand",
    key=(_MILL, _SPECIES, _LOG_TYPE, _PERIOD),
    values=(_VOLUME,),
    references=(
        refers("mill_products", "mill", "species", "log_type"),
        refers("periods", "period"),
    ),
)
ROUTES = Table("routes", (_SITE, _MILL), (Column("cost_per_m3"),), (_ON_SITE, _AT_MILL))

SPECIES = Table("species", (_SPECIES,), (Column("taper_b2", least=2),), optional=True)
STANDS = Table(
    "stands",
    key=(),
    values=(_SITE, _SPECIES, Column("dbh_cm"), Column("height_m"), Column("stems")),
    references=(_ON_SITE, refers("species", "species")),
    optional=True,
)
LOG_TYPES = Table(
    "log_types", (_LOG_TYPE,), (Column("length_m", positive=True), Column("min_top_cm")), (), True
)
PRIORITY_LISTS = Table(
    "priority_lists",
    key=(_LIST, Column("rank", int)),
    values=(_LOG_TYPE,),
    references=(refers("log_types", "log_type"),),
    optional=True,
)
MOST_LOGS = 1_000  # from one stem


def _row_faults(dataset: Dataset) -> Iterator[RowFault]:
    if faults := list(_stem_faults(dataset)):
        yield from faults
        return
    yields = yields_of(dataset)
    if not yields and any(dataset.tables[SITES.name]["volume_m3"].to_pylist()):
        mend = "Add table yields, or tables species, stands, log_types and priority_lists."
        yield SITES.name, 0, "site", f"no site yields any log. {mend}"
        return
    for i, row in enumerate(dataset.tables[COMMITTED.name].to_pylist()):
        site, species, name = row.values()
        if (site, species, name) not in yields:
            lists = [key[2] for key in yields if key[:2] == (site, species)]
            mend = suggest(name, lists) if lists else "Remove the row."
            yield COMMITTED.name, i, "priority_list", f"{name!r} yields nothing here. {mend}"


def _stem_faults(dataset: Dataset) -> Iterator[RowFault]:
    tables = dataset.tables
    for i, taper in enumerate(tables[SPECIES.name]["taper_b2"].to_pylist()):
        if taper >= 3:
            yield SPECIES.name, i, "taper_b2", f"{taper:g} is too large. It must be under 3."
    shortest = min(tables[LOG_TYPES.name]["length_m"].to_pylist(), default=float("inf"))
    for i, height in enumerate(tables[STANDS.name]["height_m"].to_pylist()):
        if height <= BREAST_HEIGHT:
            yield STANDS.name, i, "height_m", f"{height:g} is too small. It must be above 1.3."
        elif height > MOST_LOGS * shortest:
            yield STANDS.name, i, "height_m", f"{height:g} is over {MOST_LOGS} logs. Is it metres?"


def _sizes(dataset: Dataset) -> Iterator[Size]:
    sites, periods = dataset.count("sites"), dataset.count("periods")
    yield 100_000_000, [sites, dataset.count("mill_products"), periods]
    yield 100_000_000, [sites, periods, periods]
    if not dataset.tables[YIELDS.name].num_rows:
        lists = len(dataset.tables[PRIORITY_LISTS.name]["priority_list"].unique()), "priority lists"
        yield 10_000_000, [(dataset.count("stands")[0], "rows of stands"), lists]


INSTANCE = Schema(
    (
        *(PERIODS, CATEGORIES, SITES, YIELDS, HARVEST_COSTS, COMMITTED, PILES),
        *(MILLS, MILL_PRODUCTS, DEMAND, ROUTES, SPECIES, STANDS, LOG_TYPES, PRIORITY_LISTS),
    ),
    SETTINGS,
    rows_rule=_row_faults,
    sizes=_sizes,
)

BUCKING = Table("bucking", (_SITE, _SPECIES), (_LIST,))
HARVEST = Table("harvest", (_SITE, _PERIOD), (_VOLUME, Column("capacity_m3")))
SHIPMENTS = Table("shipments", (_SITE, _MILL, _SPECIES, _LOG_TYPE, _PERIOD), (_VOLUME,))
PLAN = Schema((BUCKING, HARVEST, SHIPMENTS))
