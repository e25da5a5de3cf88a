"""`distopt solve`."""

import sys
import time
from pathlib import Path
from typing import Any

from distopt.cli.overrides import parse, take, take_switch
from distopt.reports.wording import headline
from distopt.runs.instances import as_path, load
from distopt.runs.solving import solve
from distopt.runs.stored_config import GROUPS, read_config


def run(arguments: list[str]) -> int:
    keys = parse(arguments)
    if config := keys.pop("config", None):
        keys = _over(read_config(as_path(config)), keys)
    instance = load(take(keys, "instance", "example:mill"))
    method, cluster = str(keys.pop("method", "auto")), str(keys.pop("cluster", "local"))
    out = keys.pop("out", None) or Path("runs", f"{instance.name}-{method}-{_now()}")
    start, overwrite = keys.pop("start", None), take_switch(keys, "overwrite")
    result = solve(
        instance,
        method=method,
        cluster=cluster,
        start=start,
        out=out,
        overwrite=overwrite,
        progress=True,
        options=keys,
    )
    print(headline(result), file=sys.stderr if result.plan is None else sys.stdout)
    for number, remedy in enumerate(result.remedies):
        print(f"{'Or:' if number else 'To allow a plan:'} {remedy}", file=sys.stderr)
    if result.folder:
        if result.plan is not None:
            print(f"Plan:   {result.folder / 'plan.xlsx'}")
        print(f"Report: {result.folder / 'report.html'}")
    return int(result.plan is None)


def _over(stored: dict[str, Any], typed: dict[str, Any]) -> dict[str, Any]:
    """Another method or cluster drops the stored one's keys, and another limit the stored limit."""
    dropped = [
        group for group in GROUPS if typed.get(group, stored.get(group)) != stored.get(group)
    ]
    dropped = [group for group in dropped if group in stored]
    if {"time_limit", "iterations"} & set(typed):
        dropped += ["time_limit", "iterations"]
    return {k: value for k, value in stored.items() if k.partition(".")[0] not in dropped} | typed


def _now() -> str:
    return time.strftime("%Y%m%d-%H%M%S")
