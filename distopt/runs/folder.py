"""The run folder."""

import functools
import json
import logging
import traceback
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import fields
from importlib.metadata import version
from pathlib import Path
from typing import Any, Self

import yaml

from distopt.core.errors import InputError
from distopt.core.files import held, numbered, staged_contents, write_text
from distopt.core.result import Result
from distopt.core.types import Tables
from distopt.core.views import View
from distopt.reports.workbook import plan_tabs
from distopt.runs.checkpoint import CHECKPOINT, read_identity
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
DIGESTS = ("instance", "start")  # keys of an identity whose values mean nothing to a user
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
    """Entered before the search, so that a folder that cannot be used costs no search.

    It `resumes` if it holds a checkpoint with this identity.
    """

    def __init__(self, path: Path, overwrite: bool, identity: Mapping[str, Any] | None = None):
        self._path, self._overwrite, self._identity = path, overwrite, identity
        self.checkpoint, self.resumes = path / CHECKPOINT, False
        self._stack = ExitStack()

    def __enter__(self) -> Self:
        with ExitStack() as stack:
            stack.enter_context(held(self._path))
            if self.checkpoint.exists():
                self._compare_checkpoint()
            if refusal := self._refusal(self._path):
                raise InputError(f"out: {refusal}")
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def _compare_checkpoint(self) -> None:
        try:
            theirs, ours = read_identity(self.checkpoint), self._identity or {}
        except InputError:
            if not self._overwrite:
                raise
            return
        # A key that a later version has added is not in the checkpoint.
        other = next((key for key in theirs if theirs[key] != ours.get(key)), None)
        self.resumes = other is None
        if not (self.resumes or self._overwrite):
            what = f"another {other}" if other in DIGESTS else f"{other}={theirs[other or '']}"
            raise InputError(
                f"out: {self._path} holds an unfinished run with {what}. "
                "Repeat its command to resume it, give another out=, or add overwrite=true."
            )

    def _refusal(self, path: Path) -> str | None:
        taken = [name for name in CONTENTS if (path / name).exists()]
        if path == self._path and (self.resumes or (self._overwrite and self.checkpoint.exists())):
            return None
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
        """Earlier results stay until all the new ones are on the disk. The summary comes last."""
        from distopt.reports.page import render_page  # the plotting library is slow to import

        path = self._free_path()
        with staged_contents(path, CONTENTS) as stage:
            if result.plan is not None:
                write_csv_folder(result.plan, stage / "plan")
            write_csv_folder(instance.tables, stage / "input" / "instance")
            if start is not None:
                write_csv_folder(start, stage / "input" / "start")
            config = _config_text(path, instance, setup, start is not None, more.config(path))
            write_text(stage / "config.yaml", config)
            more.write(stage)
            write_parquet(result.trace, stage / "trace.parquet")
            for name, table in result.logs.items():
                write_parquet(table, stage / "logs" / f"{name}.parquet")
            summary = summary_of(instance, result) | more.summary()
            write_text(stage / SUMMARY, json.dumps(summary, indent=2) + "\n")
            try:
                leading, views = more.views(stage, instance, result, summary)
                page = render_page(instance.name, result, views, leading)
            except Exception:  # a fault in a problem's views must not cost the plan
                trace = traceback.format_exc()
                log.warning("The report cannot be drawn, so it shows the figures alone.\n%s", trace)
                leading, views, page = [], [], render_page(instance.name, result, [], [])
            if result.plan is not None:
                write_workbook(
                    plan_tabs(instance.name, result, leading + views), stage / "plan.xlsx"
                )
            write_text(stage / "report.html", page)
        return path

    def _free_path(self) -> Path:
        """Something else may have filled the folder during the search."""
        if not self._refusal(self._path):
            return self._path
        path = next(path for path in numbered(self._path.absolute()) if not self._refusal(path))
        log.warning("%s was filled during the search, so this run goes to %s.", self._path, path)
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
