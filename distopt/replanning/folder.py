"""What a replan adds to a run folder."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from distopt.core.files import staged
from distopt.core.types import Tables
from distopt.replanning.comparing import CHANGES
from distopt.replanning.previous import Previous
from distopt.replanning.result import Replan
from distopt.replanning.views import OPTIONS, PREVIOUS, ReplanViews
from distopt.runs.instances import Instance
from distopt.tables.write import csv_bytes, write_csv_folder


@dataclass(frozen=True)
class ReplanFiles(ReplanViews):
    instance: Instance
    result: Replan
    previous: Previous
    keys: Mapping[str, Any]
    inputs: Mapping[str, Tables]  # the actuals and the pins

    def write(self, path: Path) -> None:
        result, tables = self.result, {CHANGES.name: self.result.changes}
        if result.options:
            tables[OPTIONS.name] = OPTIONS.from_rows(
                (number, one.change_cost, one.objective, one.changes.num_rows)
                for number, one in enumerate(result.options, 1)
            )
        for name, table in tables.items():
            with staged(path / f"{name}.csv") as stage:
                stage.write_bytes(csv_bytes(table))
        self.previous.write(path / PREVIOUS)
        for name, given in self.inputs.items():
            write_csv_folder(given, path / "input" / name)
        if result._as_previous and result._as_previous.measured:
            result._as_previous.measured.write(self.instance.problem, path)

    def config(self, path: Path) -> dict[str, Any]:
        places = {
            name: str(path.absolute() / "input" / name) for name in ("previous", *self.inputs)
        }
        return {**places, **self.keys}

    def summary(self) -> dict[str, Any]:
        return {"changes": self.result.changes.num_rows}
