"""Why an instance has no plan, and the least change that gives it one.

The problem supplies a quick proof of conflict and the cells that can be eased. Of those, as few as
can be are eased, each as little as can be. A short search then confirms that a plan exists.
"""

import math
import time
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import pyarrow as pa

from distopt.core.errors import InputError
from distopt.core.result import Result
from distopt.problems.advice import Limit
from distopt.runs.instances import Instance, load_tables
from distopt.runs.search import Search
from distopt.runs.setup import resolve
from distopt.tables.schema import SETTINGS, Column, Dataset
from distopt.tables.write import as_text, settings_table

MOST_SECONDS = 20.0
TRIAL_SECONDS = 2.0
MOST_REMEDIES = 3
MOST_CELLS_SHOWN = 60
DIGITS = 3
MARGINS = (0, 0.05, 0.3, 1)  # the proof is a relaxation, so a plan may need a little more
Changes = dict[Limit, float | None]


class _OutOfTimeError(Exception):
    pass


def explained(instance: Instance, result: Result) -> Result:
    """For a search that ended with no plan."""
    if not instance._definition.advice:
        return result
    easing = _Easing(instance)
    if not (conflict := easing.conflict({})):
        return result
    return replace(result, status="infeasible", reason=conflict, remedies=easing.remedies())


class _Easing:
    def __init__(self, instance: Instance) -> None:
        self.problem, self.dataset = instance._definition, instance._dataset
        self.advice = self.problem.load_advice()
        self.deadline = time.monotonic() + MOST_SECONDS

    def conflict(self, changes: Changes) -> str | None:
        if time.monotonic() > self.deadline:
            raise _OutOfTimeError
        return self.advice.conflict(self.problem.build(_changed(self.dataset, changes)))

    def remedies(self) -> list[str]:
        """Each leaves alone the columns that the earlier ones change."""
        limits, found = list(self.advice.limits(self.dataset)), list[tuple[bool, float, str]]()
        with suppress(_OutOfTimeError):
            while len(found) < MOST_REMEDIES and not self.conflict(_loosest(limits)):
                changes = _loosest(self._needed([], limits))
                for limit in changes:
                    changes[limit] = self._least(limit, changes)
                tried = self._confirmed(changes)
                ending = "A plan was found with this change." if tried else "More may be needed."
                words = f"{self._in_words(tried or changes)}. {ending}"
                found.append((not tried, _size(tried or changes), words))
                used = {(limit.table, limit.column) for limit in changes}
                limits = [limit for limit in limits if (limit.table, limit.column) not in used]
        return [words for *_, words in sorted(found)]

    def _needed(self, eased: list[Limit], limits: list[Limit]) -> list[Limit]:
        """Junker's QuickXplain. With `eased` alone there is a conflict, and with all none."""
        if len(limits) == 1:
            return limits
        first, second = limits[: len(limits) // 2], limits[len(limits) // 2 :]
        later = self._needed(eased + first, second) if self._binds(eased + first) else []
        if later and not self._binds(eased + later):
            return later
        return self._needed(eased + later, first) + later

    def _binds(self, eased: list[Limit]) -> bool:
        return self.conflict(_loosest(eased)) is not None

    def _least(self, limit: Limit, changes: Changes) -> float | None:
        if limit.removable and self.conflict(changes | {limit: limit.loosest}):
            return None
        tight, loose, whole = limit.value, limit.loosest, self._column(limit).kind is int
        while (middle := _between(tight, loose, whole)) is not None:
            if self.conflict(changes | {limit: middle}):
                tight = middle
            else:
                loose = middle
        return loose

    def _confirmed(self, changes: Changes) -> Changes | None:
        keys = {"time_limit": TRIAL_SECONDS, "stop.target": 1e300}
        setup = resolve(self.problem, "auto", "inline", keys)
        tried: list[Changes] = []
        for margin in MARGINS:
            more = {limit: self._beyond(limit, new, margin) for limit, new in changes.items()}
            if more in tried or (tried and time.monotonic() > self.deadline):
                continue
            tried.append(more)
            dataset = _changed(self.dataset, more)
            tables = {"settings": settings_table(self.problem.name, dataset.settings)}
            with suppress(InputError):
                instance = load_tables(self.problem, {**tables, **dataset.tables})
                started = time.monotonic()
                setup.prepare(instance._data)
                self.deadline += time.monotonic() - started  # it may have had to compile
                (search := Search(instance, setup)).go()
                if search.run.plan is not None:
                    return more
        return None

    def _beyond(self, limit: Limit, new: float | None, margin: float) -> float | None:
        if new is None or not margin:
            return new
        more = new + math.copysign(margin * max(new, abs(new - limit.value)), new - limit.value)
        more = round(more) if self._column(limit).kind is int else float(f"{more:.{DIGITS}g}")
        return sorted([new, more, limit.loosest])[1]

    def _column(self, limit: Limit) -> Column:
        schema = self.problem.instance_schema
        columns = {table.name: table.columns for table in schema.tables}
        return next(c for c in columns.get(limit.table, schema.settings) if c.name == limit.column)

    def _in_words(self, changes: Changes) -> str:
        keys = {table.name: table.key for table in self.problem.instance_schema.tables}
        groups: dict[str, list[str]] = {}
        for limit, new in list(changes.items())[:MOST_CELLS_SHOWN]:
            step = f"from {as_text(limit.value)} to {'empty' if new is None else as_text(new)}"
            if limit.table == SETTINGS.name:
                groups[f"setting {limit.column}"] = [step]
                continue
            if limit.row is None:
                floor = f"to {as_text(new)} wherever it is less"
                groups[f"{limit.column} in table {limit.table}"] = [floor]
                continue
            table = self.dataset.tables[limit.table]
            row = " and ".join(f"{c.name} {table[c.name][limit.row]}" for c in keys[limit.table])
            groups.setdefault(f"{limit.column} in table {limit.table}", []).append(
                f"{step} for {row}"
            )
        words = "; and ".join(f"{what} {', '.join(steps)}" for what, steps in groups.items())
        hidden = len(changes) - MOST_CELLS_SHOWN
        return f"Change {words}" + (f", and {hidden} more cells" if hidden > 0 else "")


def _loosest(limits: Iterable[Limit]) -> Changes:
    return {limit: None if limit.removable else limit.loosest for limit in limits}


def _between(tight: float, loose: float, whole: bool) -> float | None:
    """A round number about halfway, by ratio where they are far apart. None if there is none."""
    low, high = sorted((tight, loose))
    middle = math.sqrt(max(low, 1) * high) if high > 4 * max(low, 1) else (low + high) / 2
    middle = round(middle) if whole else round(float(f"{middle:.{DIGITS}g}"), DIGITS)
    return middle if low < middle < high else None


def _size(changes: Changes) -> float:
    """The sum of the relative changes."""
    return sum(
        1 if new is None else abs(new - limit.value) / max(new, limit.value, 1e-9)
        for limit, new in changes.items()
    )


def _changed(dataset: Dataset, changes: Changes) -> Dataset:
    tables, settings = dict(dataset.tables), dict(dataset.settings)
    columns: dict[tuple[str, str], list[float | None]] = {}
    for limit, new in changes.items():
        if limit.table == SETTINGS.name:
            settings[limit.column] = new
            continue
        if (place := (limit.table, limit.column)) not in columns:
            columns[place] = tables[limit.table][limit.column].to_pylist()
        if limit.row is not None:
            columns[place][limit.row] = new
        else:
            columns[place] = [None if x is None else max(x, new or 0) for x in columns[place]]
    for (name, column), cells in columns.items():
        tables[name] = _with_column(tables[name], column, cells)
    return Dataset(tables, settings)


def _with_column(table: pa.Table, name: str, cells: Sequence[float | None]) -> pa.Table:
    field = table.schema.field(name)
    return table.set_column(table.schema.get_field_index(name), field, pa.array(cells, field.type))
