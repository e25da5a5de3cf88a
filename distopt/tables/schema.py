"""Declarations of tables. Reading, validation and writing all follow from them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa

REQUIRED: Any = object()
FORMAT_VERSION = 1
ARROW_TYPES = {str: pa.string(), int: pa.int64(), float: pa.float64()}


@dataclass(frozen=True)
class Column:
    """A column, or one named setting. Numbers are finite."""

    name: str
    kind: type = float  # or int, or str
    default: Any = REQUIRED  # for an empty cell
    least: float = 0  # so a column that may be negative has to say so
    positive: bool = False
    at_least: str | None = None  # another column of the row
    at_most: str | None = None
    choices: tuple[str, ...] = ()
    counts: bool = False  # the values are 1, 2, ... with no gaps


@dataclass(frozen=True)
class Reference:
    """The values of `columns` must be the key of a row of `table`."""

    table: str
    columns: tuple[str, ...]


@dataclass(frozen=True)
class Table:
    """No two rows have the same `key`. An `optional` table may be left out."""

    name: str
    key: tuple[Column, ...]
    values: tuple[Column, ...] = ()
    references: tuple[Reference, ...] = ()
    optional: bool = False
    needs_rows: bool = False
    derived: bool = False  # computed from other tables when it has no rows, and then not stored

    @property
    def columns(self) -> tuple[Column, ...]:
        return self.key + self.values

    def from_columns(self, columns: Mapping[str, Any]) -> pa.Table:
        schema = pa.schema({column.name: ARROW_TYPES[column.kind] for column in self.columns})
        return pa.table({name: columns[name] for name in schema.names}, schema=schema)

    def from_rows(self, rows: Iterable[Sequence[Any]]) -> pa.Table:
        """Each row has its cells in the order of the columns."""
        listed = list(rows)
        return self.from_columns(
            {column.name: [row[i] for row in listed] for i, column in enumerate(self.columns)}
        )


SettingsRule = Callable[[Mapping[str, Any]], Iterable[tuple[str, str]]]
RowFault = tuple[str, int, str, str]  # table, position of the row, column and message
RowsRule = Callable[["Dataset"], Iterable[RowFault]]
Size = tuple[int, Sequence[tuple[int, str]]]  # a limit on the product of some named counts


@dataclass(frozen=True)
class Schema:
    """The tables of an instance or of a plan.

    `settings_rule` gets valid settings and yields (setting, message) for each further fault.
    `rows_rule` does the same for a dataset that has passed all else. `sizes` keeps a small file
    from asking for a model that would fill the memory.
    """

    tables: tuple[Table, ...]
    settings: tuple[Column, ...] = ()
    settings_rule: SettingsRule | None = None
    rows_rule: RowsRule | None = None
    sizes: Callable[["Dataset"], Iterable[Size]] | None = None


@dataclass(frozen=True)
class Dataset:
    """Valid, typed tables and settings, with the defaults filled in.

    A part of a horizon has in `carried` what no column can say of the periods around it.
    """

    tables: Mapping[str, pa.Table]
    settings: Mapping[str, Any]
    carried: Mapping[str, Any] = field(default_factory=dict)

    def count(self, table: str) -> tuple[int, str]:
        return self.tables[table].num_rows, table.replace("_", " ")


SETTINGS = Table("settings", key=(Column("name", str),), values=(Column("value", str, None),))
DECIMAL_MARK = Column("decimal_mark", str, None, choices=("point", "comma"))


def text(name: str) -> Column:
    return Column(name, str)


def refers(table: str, *columns: str) -> Reference:
    return Reference(table, columns)
