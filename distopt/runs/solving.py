"""`distopt.solve`."""

import logging
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any

from distopt.core.errors import InputError
from distopt.core.result import Result
from distopt.core.run import Run
from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.reports.progress import show_progress
from distopt.runs.folder import RunFolder
from distopt.runs.instances import Instance, Place, as_instance, as_path, read_plan
from distopt.runs.setup import Setup, resolve
from distopt.runtime.pool import Pool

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
    start: Place | Tables | None = None,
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
    prepare = getattr(setup.method, "prepare", _nothing_to_prepare)
    prepare(instance._data)

    check = partial(instance._definition.check, instance._data)
    run = Run(check, setup.budget, setup.stop.rules(), setup.seed, first_plan)
    pool = Pool(instance._data, setup.cluster, setup.workers, prepare)
    with _signals_interrupt(run):
        try:
            with pool, show_progress(run) if progress else nullcontext():
                _search(instance, setup, run, pool)
        finally:  # a plan outlives a failure of the search that found it
            result = _result(instance, setup, run, pool)
            if folder and (run.plan is not None or run.stopped_by != "error"):
                result = replace(result, folder=folder.write(instance, setup, first_plan, result))
    return result


def _search(instance: Instance, setup: Setup, run: Run, pool: Pool[Any]) -> None:
    try:
        if run.start is not None:
            run.offer(run.start)
        setup.method.solve(instance._data, run, pool)
    except Exception:
        run.stopped_by = "error"
        raise
    finally:
        run.finish()


def _nothing_to_prepare(data: object) -> None:
    pass


def _read_start(instance: Instance, start: Place | Tables) -> Tables:
    plan = read_plan(instance, start)
    verdict = instance._definition.check(instance._data, plan)
    if verdict.objective is None:
        shown = "\n  ".join(verdict.violations[:MOST_VIOLATIONS_SHOWN])
        raise InputError(f"start: this is no plan for this instance.\n  {shown}")
    if not verdict.feasible:
        count, first = len(verdict.violations), verdict.violations[0]
        log.warning("The starting plan is to be repaired. Its first fault of %d: %s", count, first)
    return plan


@contextmanager
def _signals_interrupt(run: Run) -> Iterator[None]:
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = {
        number: signal.signal(number, lambda *_: run.interrupt())
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)


def _result(instance: Instance, setup: Setup, run: Run, pool: Pool[Any]) -> Result:
    standing, verdict = run.standing(), run.verdict or Verdict()
    return Result(
        problem=instance.problem,
        method=setup.method_name,
        status=run.status,
        objective=standing.objective,
        bound=standing.bound,
        gap=standing.gap,
        seconds=standing.seconds,
        seed=setup.seed,
        workers=setup.workers,
        iterations=standing.iterations,
        stopped_by=run.stopped_by or "error",
        reason=run.reason if run.plan is None else None,
        costs=verdict.costs,
        indicators=verdict.indicators,
        units=dict(pool.counts),
        plan=run.plan,
        trace=run.trace(),
        logs=run.logs,
    )
