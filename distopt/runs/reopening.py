"""A run folder read back."""

import json
from dataclasses import fields, replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from distopt.core.errors import InputError
from distopt.core.files import write_text
from distopt.core.result import Result
from distopt.runs.folder import NOT_IN_SUMMARY, ONLY_IF_COUNTED, SUMMARY, Additions
from distopt.runs.instances import Instance, load, read_plan
from distopt.runs.stored_config import read_config


def reopen(folder: Path) -> tuple[Instance, Result]:
    instance = load(read_config(folder / "config.yaml")["instance"])
    try:
        summary = dict.fromkeys(ONLY_IF_COUNTED) | json.loads((folder / SUMMARY).read_bytes())
        named = {f.name: summary[f.name] for f in fields(Result) if f.name not in NOT_IN_SUMMARY}
        trace = pq.ParquetFile(folder / "trace.parquet").read()
    except (OSError, ValueError, KeyError, TypeError, pa.ArrowException) as error:
        raise InputError(f"{folder}: this is no whole run folder ({error!r}).") from None
    plan = None if named["objective"] is None else read_plan(instance, folder)
    named["seconds"] = named["seconds"] or 0.0
    result = Result(**named, plan=plan, trace=trace, logs={}, folder=folder)
    return replace(instance, name=str(summary.get("instance"))), result


def write_page_again(folder: Path, more: Additions) -> Path:
    from distopt.reports.page import render_page  # the plotting library is slow to import

    instance, result = reopen(folder)
    leading, views = more.views(
        folder, instance, result, json.loads((folder / SUMMARY).read_bytes())
    )
    write_text(folder / "report.html", render_page(instance.name, result, views, leading))
    return folder / "report.html"
