"""Changed instances: `scale.TABLE.COLUMN=FACTOR` and `set.TABLE.COLUMN=VALUE`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import pyarrow as pa

from distopt.core.errors import InputError, require_choice
from distopt.problems.registry import CUSTOM
from distopt.runs.instances import Instance, load_tables
from distopt.studies.axes import shown
from distopt.tables.schema import SETTINGS, Column
from distopt.tables.write import as_text

PREFIXES = ("scale.", "set.")


def changed(instance: Instance, changes: Mapping[str, Any]) -> Instance:
    """In table `settings`, a setting's name stands for the column."""
    if not changes:
        return instance
    if instance.problem == CUSTOM:
        mend = "Call distopt.define for each variant, and sweep the list of them."
        raise InputError(
            f"{next(iter(changes))}: the data of {instance.name} is in no table. {mend}"
        )
    tables = dict(instance.tables)
    for key, value in changes.items():
        action, table, column = _place(instance, key, value)
        cells = tables[table].to_pydict()
        if table == SETTINGS.name:
            settings = dict(zip(cells["name"], cells["value"], strict=True))
            settings[column.name] = _cell(action, settings.get(column.name), value, column)
            cells = {"name": list(settings), "value": list(settings.values())}
        else:
            cells[column.name] = [_cell(action, old, value, column) for old in cells[column.name]]
        tables[table] = pa.table(cells)
    origin = f"{instance.name} with " + ", ".join(f"{k}={shown(v)}" for k, v in changes.items())
    try:
        return replace(load_tables(instance._definition, tables), name=instance.name)
    except InputError as error:
        raise InputError(f"{origin}: {error}") from None


def _place(instance: Instance, key: str, value: Any) -> tuple[str, str, Column]:
    action, *names = key.split(".")
    if len(names) != 2:
        raise InputError(f"{key}: write {action}.TABLE.COLUMN or {action}.settings.NAME.")
    schema = instance._definition.instance_schema
    columns = {
        table.name: table.columns for table in schema.tables if table.name in instance.tables
    }
    columns[SETTINGS.name] = schema.settings
    require_choice(key, names[0], columns)
    by_name = {column.name: column for column in columns[names[0]]}
    require_choice(key, names[1], by_name)
    if action == "scale" and by_name[names[1]].kind is str:
        raise InputError(f"{key}: that is text, which cannot be scaled. Use set.")
    if action == "scale" and (isinstance(value, bool) or not isinstance(value, int | float)):
        raise InputError(f"{key}: {value!r} is no factor. Give a number, such as 0.9.")
    return action, names[0], by_name[names[1]]


def _cell(action: str, old: Any, value: Any, column: Column) -> str:
    if action == "set":
        return shown(value) if isinstance(value, bool) else as_text(value)
    if old in (None, ""):
        return ""
    return as_text(round(float(old) * value) if column.kind is int else float(old) * value)
