"""The run folder."""

import functools
import itertools
import json
import logging
from collections.abc import Mapping
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path
from typing import Any

import yaml

from distopt.core.errors import InputError
from distopt.core.files import remove, require_writable, write_text
from distopt.core.result import Result
from distopt.core.types import Tables
from distopt.core.views import View
from distopt.reports.workbook import plan_tabs
from distopt.runs.instances import Instance
from distopt.runs.setup import Setup
from distopt.tables.schema import FORMAT_VERSION
from distopt.tables.write import write_csv_folder, write_parquet, write_workbook

log = logging.getLogger(__name__)
SUMMARY = "summary.json"
CONTENTS = (
    SUMMARY,
    "config.yaml",
    "plan",
    "plan.xlsx",
    "report.html",
    "trace.parquet",
    "logs",
    "input",
    "changes.csv",
    "options.csv",
    "options",
)
Views = tuple[list[View], list[View]]  # those that lead the page, and the others
installed_version = functools.cache(version)
ONLY_IF_COUNTED = ("violation", "evaluations")
NOT_IN_SUMMARY = (
    "plan",
    "trace",
    "logs",
    "folder",
    "solution",
    "changes",
    "options",
    "_as_previous",
)


class Additions:
    """What a command adds to the folder. A solve adds nothing."""

    def write(self, path: Path) -> None:
        pass

    def config(self, path: Path) -> dict[str, Any]:
        return {}

    def summary(self) -> dict[str, Any]:
        return {}

    def views(
        self, path: Path, instance: Instance, result: Result, summary: Mapping[str, Any]
    ) -> Views:
        return [], list(
            instance._definition.views(instance._data, result.plan) if result.plan else []
        )


class RunFolder:
    """Made before the search, so that a folder that cannot be used costs no search."""

    def __init__(self, path: Path, overwrite: bool) -> None:
        self._path, self._overwrite = path, overwrite
        require_writable(path)
        if refusal := self._refusal(path):
            raise InputError(f"out: {refusal}")

    def _refusal(self, path: Path) -> str | None:
        taken = [name for name in CONTENTS if (path / name).exists()]
        if SUMMARY in taken and not self._overwrite:
            return f"{path} holds the results of a run. Give another out=, or add overwrite=true."
        if taken and SUMMARY not in taken:
            return f"{path} is no run folder, and its {taken[0]} would be lost. Give another out=."
        return None

    def write(
        self,
        instance: Instance,
        setup: Setup,
        start: Tables | None,
        result: Result,
        more: Additions,
    ) -> Path:
        """The plan goes first and the summary last, so a folder with a summary is whole."""
        from distopt.reports.page import render_page  # the plotting library is slow to import

        path = self._claim()
        if result.plan is not None:
            write_csv_folder(result.plan, path / "plan")
        write_csv_folder(instance.tables, path / "input" / "instance")
        if start is not None:
            write_csv_folder(start, path / "input" / "start")
        write_text(
            path / "config.yaml",
            _config_text(path, instance, setup, start is not None, more.config(path)),
        )
        more.write(path)
        write_parquet(result.trace, path / "trace.parquet")
        for name, table in result.logs.items():
            write_parquet(table, path / "logs" / f"{name}.parquet")
        summary = summary_of(instance, result) | more.summary()
        leading, views = more.views(path, instance, result, summary)
        if result.plan is not None:
            write_workbook(plan_tabs(instance.name, result, leading + views), path / "plan.xlsx")
        write_text(path / "report.html", render_page(instance.name, result, views, leading))
        write_text(path / SUMMARY, json.dumps(summary, indent=2) + "\n")
        return path

    def _claim(self) -> Path:
        """Another run may have taken the folder during the search."""
        path = self._path
        for number in itertools.count(2):
            if not self._refusal(path):
                break
            path = self._path.absolute().with_name(f"{self._path.absolute().name}-{number}")
        if path != self._path:
            log.warning(
                "%s was filled during the search, so this run goes to %s.", self._path, path
            )
        for name in CONTENTS:
            remove(path / name)
        return path


def _config_text(
    path: Path, instance: Instance, setup: Setup, has_start: bool, more: Mapping[str, Any]
) -> str:
    config = {
        "format_version": FORMAT_VERSION,
        "instance": instance._origin or str(path.absolute() / "input" / "instance"),
        "start": str(path.absolute() / "input" / "start") if has_start else None,
        **more,
        **setup.as_config(),
    }
    heading = f"# To repeat this run: distopt {'replan' if more else 'solve'} config=THIS_FILE\n"
    return heading + yaml.safe_dump(config, sort_keys=False, allow_unicode=True)


def summary_of(instance: Instance, result: Result) -> dict[str, Any]:
    left_out = (*NOT_IN_SUMMARY, *(ONLY_IF_COUNTED if result.evaluations is None else ()))
    names = (field.name for field in fields(result) if field.name not in left_out)
    return {
        "format_version": FORMAT_VERSION,
        "distopt_version": installed_version("distopt"),
        "instance": instance.name,
        **{name: getattr(result, name) for name in names},
    }
