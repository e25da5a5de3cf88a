"""The actuals and the pins that a planner supplies."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from distopt.core.errors import InputError, suggest
from distopt.core.types import Tables
from distopt.problems.stability import Choice, Decisions, Subject
from distopt.runs.instances import Instance, Place, as_path
from distopt.tables.schema import Column, Dataset, RowFault, Schema, Table, text
from distopt.tables.sheets import Source
from distopt.tables.sources import arrow_source, open_source
from distopt.tables.validate import read_dataset

AS_PLANNED, NONE = "planned", "none"
_NEW = Column("new", str, ""), Column("new_period", int, 0, least=1)
PINS = Table("pins", (), (text("decision"), text("name"), Column("part", str, ""), *_NEW))
Pins = dict[Subject, Choice | None]


def read_actuals(instance: Instance, actuals: Place | Tables) -> Tables:
    schema = instance._definition.load_replanning().ACTUALS
    if actuals == AS_PLANNED:
        return {table.name: table.from_rows([]) for table in schema.tables}
    return _read("actuals", actuals, replace(schema, rows_rule=partial(_strange_names, instance)))


def _strange_names(instance: Instance, actuals: Dataset) -> Iterator[RowFault]:
    known: dict[str, set[str]] = defaultdict(set)
    for table in instance.tables.values():
        for name in table.column_names:
            known[name] |= set(table[name].unique().to_pylist())
    for declared in instance._definition.load_replanning().ACTUALS.tables:
        for name in (c.name for c in declared.columns if c.kind is str and not c.choices):
            for i, cell in enumerate(actuals.tables[declared.name][name].to_pylist()):
                if cell is not None and cell not in known[name]:
                    mend = suggest(cell, sorted(filter(None, known[name])))
                    yield declared.name, i, name, f"{cell!r} is not in the instance. {mend}"


def _read(key: str, place: Place | Tables, schema: Schema) -> Tables:
    def read(source: Source) -> Tables:
        names = [table.name for table in schema.tables]
        if len(names) == len(source.sheets) == 1:
            source = Source(source.origin, [replace(source.sheets[0], name=names[0])])
        if not any(map(source.find, names)):
            raise InputError(f"{key}: {source.origin} has none of the tables {', '.join(names)}.")
        return read_dataset(source, schema).tables

    if isinstance(place, Mapping):
        return read(arrow_source(f"the {key}", place))
    with open_source(as_path(place), one_table=True) as source:
        return read(source)


def read_pins(
    place: Place | Tables, old: Decisions, choices: Mapping[Subject, Sequence[Choice]], first: int
) -> tuple[Tables, Pins]:
    """The table as given, and its pins with periods counted from `first`. Blanks are as before."""
    pins: Pins = {}
    dated = {subject.kind for subject in choices if subject.period}

    def faults(dataset: Dataset) -> Iterator[RowFault]:
        for i, row in enumerate(dataset.tables[PINS.name].to_pylist()):
            kind, name, part, value, period = row.values()
            if 0 < period < first:
                yield PINS.name, i, "new_period", f"periods before {first} are frozen."
                continue
            period = period and period - first + 1
            subject = Subject(kind, name, part, period * (kind in dated))
            choice = before = old.get(subject)
            if value or (period and kind not in dated):
                kept = before or Choice()
                choice = Choice(value or kept.value, (period or kept.period) * (kind not in dated))
            pins[subject] = choice = None if value == NONE else choice
            if subject not in choices:
                yield PINS.name, i, *_no_subject(subject, list(choices))
            elif choice and choice not in choices[subject]:
                yield PINS.name, i, "new", _no_choice(choice, choices[subject], first)

    return _read("pins", place, Schema((PINS,), rows_rule=faults)), pins


def _no_subject(subject: Subject, known: list[Subject]) -> tuple[str, str]:
    for i, column in enumerate(("decision", "name", "part")):
        names = sorted({str(other[i]) for other in known if other[:i] == subject[:i]})
        if subject[i] not in names:
            mend = suggest(str(subject[i]), names) if any(names) else "Leave it empty."
            return column, f"{subject[i]!r} is unknown, or already decided. {mend}"
    return "new_period", "give a period in which this is still to be decided."


def _no_choice(choice: Choice, known: Sequence[Choice], first: int) -> str:
    periods = sorted({c.period + first - 1 for c in known if c.value == choice.value})
    if periods:
        return f"this is possible only in the periods {', '.join(map(str, periods))}."
    mend = suggest(choice.value, sorted({other.value for other in known}))
    return f"{choice.value!r} is not possible. {mend}"
