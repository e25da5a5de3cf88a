"""`distopt solve`."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path
from typing import Any

from distopt.cli.overrides import parse, take, take_switch
from distopt.core.files import new_folder
from distopt.core.result import Result
from distopt.reports.wording import headline
from distopt.runs.checkpoint import CHECKPOINT
from distopt.runs.instances import as_path, load
from distopt.runs.solving import solve
from distopt.runs.stored_config import GROUPS, read_config


def run(arguments: list[str]) -> int:
    keys = read_keys(arguments)
    instance, start = load(take(keys, "instance", "example:mill")), keys.pop("start", None)
    with search_keys(keys, f"{instance.name}-{keys.get('method', 'auto')}") as common:
        return announce(solve(instance, start=start, options=keys, **common))


def read_keys(arguments: list[str]) -> dict[str, Any]:
    keys = parse(arguments)
    config = keys.pop("config", None)
    return _over(read_config(as_path(config)), keys) if config else keys


@contextmanager
def search_keys(keys: dict[str, Any], name: str) -> Iterator[dict[str, Any]]:
    """Takes out those that are arguments of every search, and makes the default folder."""
    given = keys.pop("out", None)
    with nullcontext(given) if given else new_folder(Path("runs", f"{name}-{_now()}")) as out:
        yield {
            "method": str(keys.pop("method", "auto")),
            "cluster": str(keys.pop("cluster", "local")),
            "out": out,
            "overwrite": take_switch(keys, "overwrite"),
            "progress": True,
        }


def announce(result: Result) -> int:
    """Gives the exit status."""
    print(headline(result), file=sys.stderr if result.plan is None else sys.stdout)
    for number, remedy in enumerate(result.remedies):
        print(f"{'Or:' if number else 'To allow a plan:'} {remedy}", file=sys.stderr)
    if result.folder:
        if result.plan is not None:
            print(f"Plan:   {result.folder / 'plan.xlsx'}")
        print(f"Report: {result.folder / 'report.html'}")
        if (result.folder / CHECKPOINT).exists():
            print(f"The same command with out={result.folder} goes on.", file=sys.stderr)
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
