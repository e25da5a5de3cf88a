"""`distopt.solve`."""

import logging
from collections.abc import Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import Any

from distopt.core.errors import InputError
from distopt.core.result import Result
from distopt.core.types import Tables
from distopt.reports.progress import show_progress
from distopt.runs.checking import likely_slips
from distopt.runs.folder import Additions, RunFolder
from distopt.runs.instances import AnyPlan, Instance, Place, as_instance, as_path, read_plan
from distopt.runs.remedies import explained
from distopt.runs.search import Search, on_signals
from distopt.runs.setup import resolve

log = logging.getLogger(__name__)
MOST_VIOLATIONS_SHOWN = 10


def solve(
    instance: Instance | Place,
    *,
    method: str = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    cluster: str = "local",
    start: AnyPlan | None = None,
    out: Place | None = None,
    overwrite: bool = False,
    progress: bool = False,
    options: Mapping[str, Any] | None = None,
) -> Result:
    """Searches for the best plan, for 60 seconds unless a limit is given.

    `options` sets any other key, as in `{"stop.gap": 0.05, "method.islands.count": 8}`. A run
    folder is written only if `out` is given. Ctrl-C or SIGTERM ends the search early, and the
    result holds the best plan so far.
    """
    instance = as_instance(instance)
    named = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "workers": workers}
    setup = resolve(instance._definition, method, cluster, named | dict(options or {}))
    first_plan = None if start is None else _read_start(instance, start)
    folder = None if out is None else RunFolder(as_path(out), overwrite)
    for slip in likely_slips(instance):
        log.warning("%s", slip)
    setup.prepare(instance._data)
    search = Search(instance, setup, first_plan)
    with on_signals(search.run.interrupt):
        try:
            with show_progress(search.run) if progress else nullcontext():
                search.go()
        finally:  # a plan outlives a failure of the search that found it
            result = search.result()
            if result.plan is None and result.stopped_by not in ("error", "interrupt"):
                result = explained(instance, result)
            if folder and (result.plan is not None or result.stopped_by != "error"):
                result = replace(
                    result, folder=folder.write(instance, setup, first_plan, result, Additions())
                )
    return result


def _read_start(instance: Instance, start: AnyPlan) -> Tables:
    plan = read_plan(instance, start)
    verdict = instance._definition.check(instance._data, plan)
    if verdict.objective is None:
        shown = "\n  ".join(verdict.violations[:MOST_VIOLATIONS_SHOWN])
        raise InputError(f"start: this is no plan for this instance.\n  {shown}")
    if not verdict.feasible:
        count, first = len(verdict.violations), verdict.violations[0]
        log.warning("The starting plan is to be repaired. Its first fault of %d: %s", count, first)
    return plan
