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
from distopt.runs.resuming import Keeper, identity_of
from distopt.runs.search import Search, on_signals, ready_pool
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
    result holds the best plan so far. The same call with the same `out` then goes on with it.
    """
    instance = as_instance(instance)
    named = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "workers": workers}
    setup = resolve(instance._definition, method, cluster, named | dict(options or {}))
    first_plan = None if start is None else _read_start(instance, start)
    identity = {} if out is None else identity_of(instance, setup, first_plan)
    with nullcontext() if out is None else RunFolder(as_path(out), overwrite, identity) as folder:
        keeper = None
        if folder:
            keeper = Keeper(folder.checkpoint, instance, setup, identity, folder.resumes)
        for slip in likely_slips(instance):
            log.warning("%s", slip)
        with ready_pool(instance, setup) as pool:
            search = Search(instance, setup, first_plan, pool=pool)
            with on_signals(search.run.interrupt):
                if keeper:
                    keeper.start(search.run)
                try:
                    with show_progress(search.run) if progress else nullcontext():
                        search.go()
                finally:  # a plan outlives a failure of the search that found it
                    result = _concluded(search, first_plan, folder, keeper)
    return result


def _concluded(
    search: Search, start: Tables | None, folder: RunFolder | None, keeper: Keeper | None
) -> Result:
    """The checkpoint stays until the results of a finished search are on the disk."""
    instance, result = search.instance, search.result()
    is_finished = result.stopped_by not in ("error", "interrupt")
    if keeper:
        keeper.stop()
    if result.plan is None and is_finished:
        result = explained(instance, result)
    if not (folder and keeper) or (result.plan is None and result.stopped_by == "error"):
        return result
    if not is_finished:
        keeper.write(search.run)
    try:
        path = folder.write(instance, search.setup, start, result, Additions())
    except Exception:
        keeper.write(search.run)
        raise
    if is_finished:
        folder.checkpoint.unlink(missing_ok=True)
    return replace(result, folder=path)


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
