"""What a problem's `replan` module gives, and the cutting of tables in time that they share.

The rest of the horizon is an instance of its own, whose periods count from 1 again. The *state* is
all that it needs to know of the past, as tables that measured values can be laid over.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Protocol

import pyarrow as pa
import pyarrow.compute as pc

from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.problems.stability import Choice, Decisions, Subject
from distopt.tables.schema import Dataset, Schema, Table

Row = dict[str, Any]


class Replanning(Protocol):
    STATE: Schema
    ACTUALS: Schema
    AUTO: Mapping[str, Any]  # the keys in which `auto` differs from its defaults in a replan

    def last_period(self, dataset: Dataset) -> int: ...

    def split(self, plan: Tables, now: int) -> tuple[Tables, Tables]:
        """The frozen rows, and the others with their periods counted from `now`."""

    def join(self, past: Tables, rest: Tables, now: int) -> Tables: ...

    def restarted(self, plan: Tables, state: Tables, now: int) -> Tables:
        """The rest of a plan, for a remainder that starts afresh."""

    def judge_past(self, dataset: Dataset, past: Tables, now: int) -> Verdict: ...

    def state(self, dataset: Dataset, past: Tables, now: int) -> Tables:
        """For a past that can be priced."""

    def measured(self, dataset: Dataset, state: Tables, actuals: Tables) -> Tables: ...

    def remainder(self, dataset: Dataset, state: Tables, now: int, afresh: bool) -> Dataset:
        """Unless it starts afresh, its plans keep the rules that span the past and the rest."""

    def decisions(self, data: Any, plan: Tables) -> Decisions:
        """Of the remainder. The plan may be an old one, with names that are gone."""

    def choices(self, data: Any) -> Mapping[Subject, Sequence[Choice]]: ...

    def mended(self, data: Any, plan: Tables) -> Tables:
        """The old plan fitted to the remainder: a start, and if it can be a feasible plan."""

    def figures(self, old: Tables, new: Tables) -> dict[str, float]:
        """What to report beside the number of changes."""


def before(tables: Tables, now: int) -> dict[str, pa.Table]:
    """Tables with no column `period` stay whole, here and below."""
    return _dated(tables, lambda table: table.filter(pc.field("period") < now))


def onward(tables: Tables, now: int) -> dict[str, pa.Table]:
    return shifted(_dated(tables, lambda table: table.filter(pc.field("period") >= now)), 1 - now)


def shifted(tables: Tables, by: int) -> dict[str, pa.Table]:
    def shift(table: pa.Table) -> pa.Table:
        place = table.schema.get_field_index("period")
        return table.set_column(place, "period", pc.add(table["period"], by))

    return _dated(tables, shift)


def joined(past: Tables, rest: Tables, now: int) -> dict[str, pa.Table]:
    later = shifted(rest, now - 1)
    return {name: pa.concat_tables([past[name], later[name]]) for name in rest}


def _dated(tables: Tables, change: Callable[[pa.Table], pa.Table]) -> dict[str, pa.Table]:
    return {name: change(t) if "period" in t.column_names else t for name, t in tables.items()}


def edited(table: pa.Table, change: Callable[[Row], Row | None]) -> pa.Table:
    """`change` gives a row's new cells, or None to drop it."""
    rows = ((row, change(row)) for row in table.to_pylist())
    return pa.Table.from_pylist([row | new for row, new in rows if new is not None], table.schema)


def by_key(table: pa.Table, *key: str, value: str) -> dict[Any, Any]:
    keys = zip(*(table[name].to_pylist() for name in key), strict=True)
    cells = zip(keys, table[value].to_pylist(), strict=True)
    return {own if len(own) > 1 else own[0]: cell for own, cell in cells}


def keyed(table: Table, cells: Mapping[Any, Any]) -> pa.Table:
    """The opposite of `by_key`."""
    return table.from_rows((*(k if isinstance(k, tuple) else [k]), v) for k, v in cells.items())


def overlaid(schema: Schema, state: Tables, actuals: Tables) -> dict[str, pa.Table]:
    """A measured row takes the place of the one with its key."""
    tables = dict(state)
    for table in (table for table in schema.tables if table.name in actuals):
        rows = (*state[table.name].to_pylist(), *actuals[table.name].to_pylist())
        newest = {tuple(row[column.name] for column in table.key): row for row in rows}
        tables[table.name] = table.from_rows([*row.values()] for row in newest.values())
    return tables
