"""Instances and plans, read from where a user keeps them."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias, cast

from numpy.typing import NDArray

from distopt.core.errors import InputError
from distopt.core.types import Tables
from distopt.problems.definition import Problem
from distopt.problems.registry import CUSTOM, find_example, find_problem, problem_names
from distopt.tables.schema import Dataset
from distopt.tables.sheets import Source
from distopt.tables.sources import arrow_source, open_source
from distopt.tables.validate import read_dataset, read_problem_name
from distopt.tables.write import settings_table

EXAMPLE = "example:"
Place: TypeAlias = str | os.PathLike[str]
AnyPlan: TypeAlias = Place | Tables | NDArray[Any] | Sequence[float]


@dataclass(frozen=True)
class Instance:
    """Valid tables, with defaults filled in. To change one, pass changed tables to `load`."""

    name: str
    problem: str
    tables: Tables = field(repr=False)
    _origin: str | None = field(repr=False)  # what `load` would find it by
    _definition: Problem[Any] = field(repr=False)
    _data: Any = field(repr=False, compare=False)
    _dataset: Dataset = field(repr=False, compare=False)


def load(source: Place | Tables, *, problem: Problem[Any] | None = None) -> Instance:
    """Reads a folder of CSV or Parquet files, a workbook, `example:NAME`, or Arrow tables by name.

    The table `settings` names an installed problem, unless `problem` gives one. Raises an
    InputError that lists every fault in the tables.
    """
    if isinstance(source, Mapping):
        source = {"settings": settings_table(problem.name, {}), **source} if problem else source
        return _read(arrow_source("the tables", source), "instance", None, problem)
    if isinstance(source, str) and source.startswith(EXAMPLE):
        folder = find_example(source.removeprefix(EXAMPLE))
        with open_source(folder) as opened:
            return _read(opened, folder.name, source, problem)
    path = as_path(source)
    whole = Path(os.path.abspath(path))
    with open_source(path) as opened:
        return _read(opened, whole.name if path.is_dir() else whole.stem, str(whole), problem)


def as_instance(instance: Instance | Place) -> Instance:
    if callable(instance):
        raise InputError("instance: that is a function. Pass it to distopt.define first.")
    return instance if isinstance(instance, Instance) else load(instance)


def as_path(place: Place) -> Path:
    if not isinstance(place, str | os.PathLike) or place == "":
        raise InputError(f"{place!r} is no path. Give a folder or a file.")
    return Path(os.path.expanduser(place))


def read_plan(instance: Instance, plan: AnyPlan) -> Tables:
    """A run folder stands for the plan in it, and an array for that of a defined instance."""
    schema = instance._definition.plan_schema
    if instance.problem == CUSTOM and not isinstance(plan, Mapping | str | os.PathLike):
        from distopt.problems.custom.plan import as_plan

        plan = as_plan(plan)
    if isinstance(plan, Mapping):
        return read_dataset(arrow_source("the plan", plan), schema).tables
    path = as_path(cast(Place, plan))
    is_run = (path / "summary.json").exists() and (path / "plan").is_dir()
    with open_source(path / "plan" if is_run else path) as source:
        return read_dataset(source, schema).tables


def load_tables(problem: Problem[Any], tables: Tables) -> Instance:
    return _read(arrow_source("the tables", tables), "instance", None, problem)


def _read(source: Source, name: str, origin: str | None, problem: Problem[Any] | None) -> Instance:
    problem = problem or find_problem(read_problem_name(source, [*problem_names(), CUSTOM]))
    dataset = read_dataset(source, problem.instance_schema)
    tables = {"settings": settings_table(problem.name, dataset.settings), **dataset.tables}
    for table in problem.instance_schema.tables:
        if table.derived and not tables[table.name].num_rows:
            del tables[table.name]
    return Instance(name, problem.name, tables, origin, problem, problem.build(dataset), dataset)
