"""The run that a replan starts from, and the copy of it in the replan's folder."""

from dataclasses import dataclass
from pathlib import Path

from distopt.core.errors import InputError
from distopt.core.files import write_text
from distopt.core.result import Result
from distopt.core.types import Tables
from distopt.runs.instances import Instance, Place, as_path, load, read_plan
from distopt.runs.stored_config import read_config
from distopt.tables.schema import FORMAT_VERSION, Column, Schema
from distopt.tables.sources import open_source
from distopt.tables.validate import read_dataset
from distopt.tables.write import settings_table, write_csv_folder

MEASURED = Path("input", "measured")


@dataclass(frozen=True)
class Measured:
    """The state before `period`, with actuals laid over it. Nothing earlier is judged again."""

    period: int
    state: Tables

    def write(self, problem: str, run: Path) -> None:
        settings = settings_table(problem, {"period": self.period})
        write_csv_folder({"settings": settings, **self.state}, run / MEASURED)


@dataclass(frozen=True)
class Previous:
    instance: Instance
    plan: Tables
    measured: Measured | None = None

    def write(self, folder: Path) -> None:
        write_csv_folder(self.plan, folder / "plan")
        write_csv_folder(self.instance.tables, folder / "input" / "instance")
        if self.measured:
            self.measured.write(self.instance.problem, folder)
        config = f"format_version: {FORMAT_VERSION}\ninstance: input/instance\n"
        write_text(folder / "config.yaml", config)


def read_previous(instance: Instance, previous: Place | Result) -> Previous:
    """A plan with no run folder around it is taken to be for the new instance."""
    if isinstance(previous, Result):
        if previous.plan is None:
            raise InputError("previous: that run has no plan.")
        _require_problem(instance, previous.problem)
        return getattr(previous, "_as_previous", None) or Previous(instance, previous.plan)
    path = as_path(previous)
    if not (path / "config.yaml").exists():
        return Previous(instance, read_plan(instance, path))
    if not (path / "plan").is_dir():
        raise InputError(f"previous: the run in {path} has no plan. Give one that has.")
    copy = path / "input" / "instance"
    old = load(copy if copy.is_dir() else read_config(path / "config.yaml")["instance"])
    _require_problem(instance, old.problem)
    return Previous(old, read_plan(old, path / "plan"), read_measured(old, path))


def read_measured(instance: Instance, run: Path) -> Measured | None:
    if not (run / MEASURED).is_dir():
        return None
    tables = instance._definition.load_replanning().STATE.tables
    with open_source(run / MEASURED) as source:
        stored = read_dataset(source, Schema(tables, (Column("period", int, least=1),)))
    return Measured(stored.settings["period"], stored.tables)


def _require_problem(instance: Instance, problem: str) -> None:
    if problem != instance.problem:
        raise InputError(f"previous: it is a {problem} run, and the instance a {instance.problem}.")
