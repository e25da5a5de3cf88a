"""The tables of a wood yard and of its plan."""

from collections.abc import Iterator

from distopt.tables.schema import Column, Dataset, Schema, Size, Table, text

_PERIOD = Column("period", int, least=1)
AREAS = Table(
    "areas",
    key=(text("area"),),
    values=(
        Column("density_kg_m3"),
        Column("first_period", int, least=1),
        Column("last_period", int, least=1, at_least="first_period"),
        Column("use_by", int, default=None, least=1),
    ),
)
LEVELS = Table("levels", key=(text("level"),), values=(Column("density_kg_m3"),), needs_rows=True)
DEMAND = Table("demand", key=(text("cooker"), _PERIOD), values=(Column("areas", int),))


def _sizes(dataset: Dataset) -> Iterator[Size]:
    yield 100_000_000, [dataset.count("areas"), (dataset.count("demand")[0], "rows of demand")]
    yield 10_000_000, [dataset.count("areas"), dataset.count("levels")]


INSTANCE = Schema((AREAS, LEVELS, DEMAND), sizes=_sizes)

ASSIGNMENTS = Table("assignments", key=(text("area"),), values=(text("cooker"), _PERIOD))
COOKER_LEVELS = Table("cooker_levels", key=(text("cooker"), _PERIOD), values=(text("level"),))
PLAN = Schema((ASSIGNMENTS, COOKER_LEVELS))
