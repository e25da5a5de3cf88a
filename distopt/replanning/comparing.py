"""What differs between two plans, and between two instances."""

from collections.abc import Iterator
from typing import Any

import pyarrow as pa

from distopt.problems.stability import Choice, Decisions, Subject, differences
from distopt.replanning.inputs import NONE
from distopt.runs.instances import Instance
from distopt.tables.schema import SETTINGS, Column, Table, text
from distopt.tables.write import as_text

_NAMES = text("decision"), text("name"), Column("part", str, None)
_SIDES = [(Column(s, str, None), Column(f"{s}_period", int, None)) for s in ("old", "new")]
CHANGES = Table("changes", (), (*_NAMES, *_SIDES[0], *_SIDES[1]))
DATA_CHANGES = Table("data_changes", (), tuple(map(text, ("table", "row", "column", "old", "new"))))


def changes_between(old: Decisions, new: Decisions, first: int) -> pa.Table:
    """In order of time. The decisions count their periods from `first`."""

    def side(subject: Subject, choice: Choice | None) -> tuple[str | None, int | None]:
        period = subject.period or (choice.period if choice else 0)
        return (choice.value or None) if choice else NONE, period + first - 1 if period else None

    rows = [
        (
            *subject[:2],
            subject.part or None,
            *side(subject, old.get(subject)),
            *side(subject, new.get(subject)),
        )
        for subject in sorted(differences(old, new))
    ]
    return CHANGES.from_rows(sorted(rows, key=lambda row: min(row[4] or 1e9, row[6] or 1e9)))


def data_changes(old: Instance, new: Instance) -> pa.Table:
    tables = (SETTINGS, *new._definition.instance_schema.tables)
    return DATA_CHANGES.from_rows(
        (table.name, *change)
        for table in tables
        for change in _table_changes(_rows(table, old), _rows(table, new))
    )


def _rows(table: Table, instance: Instance) -> dict[str, dict[str, Any]]:
    """A table with no key is known by its whole rows."""
    key = [column.name for column in table.key or table.columns]
    rows = instance.tables[table.name].to_pylist() if table.name in instance.tables else []
    return {", ".join(f"{name} {as_text(row.pop(name))}" for name in key): row for row in rows}


def _table_changes(
    old: dict[str, dict[str, Any]], new: dict[str, dict[str, Any]]
) -> Iterator[tuple[str, ...]]:
    for key in old | new:
        if key in old and key in new:
            for column in (column for column in new[key] if new[key][column] != old[key][column]):
                yield key, column, as_text(old[key][column]), as_text(new[key][column])
        else:
            cells = ", ".join(map(as_text, (new if key in new else old)[key].values())) or "a row"
            yield key, "", *((NONE, cells) if key in new else (cells, NONE))
