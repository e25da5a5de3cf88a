"""One method at work on one instance."""

import signal
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from typing import Any

from distopt.core.result import Result
from distopt.core.run import Run
from distopt.core.stop import Rule
from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.runs.instances import Instance
from distopt.runs.setup import Setup
from distopt.runtime.pool import Pool


class Search:
    """Its clock starts when it is made, so `setup.prepare` should have run."""

    def __init__(
        self,
        instance: Instance,
        setup: Setup,
        start: Tables | None = None,
        more_rules: Mapping[str, Rule] | None = None,
        pool: Pool[Any] | None = None,
    ) -> None:
        self.instance, self.setup = instance, setup
        check = partial(instance._definition.check, instance._data)
        self.run = Run(
            check, setup.budget, setup.stop.rules() | dict(more_rules or {}), setup.seed, start
        )
        self.pool = pool or _pool_for(instance, setup)

    def go(self) -> None:
        run = self.run
        with self.pool:
            try:
                if run.start is not None:
                    run.offer(run.start)
                self.setup.method.solve(self.instance._data, run, self.pool)
            except Exception:
                run.stopped_by = "error"
                raise
            finally:
                run.finish()

    def result(self) -> Result:
        run, setup = self.run, self.setup
        standing, verdict = run.standing(), run.verdict or Verdict()
        return Result(
            problem=self.instance.problem,
            method=setup.method_name,
            status=run.status,
            objective=standing.objective,
            bound=standing.bound,
            gap=standing.gap,
            seconds=standing.seconds,
            seed=setup.seed,
            workers=self.pool.most_workers,
            iterations=standing.iterations,
            stopped_by=run.stopped_by or "error",
            reason=run.reason if run.plan is None else None,
            costs=verdict.costs,
            indicators=verdict.indicators,
            units=dict(self.pool.counts),
            nodes=dict(sorted(self.pool.nodes.items())),
            busy=self.pool.busy,
            resumed_at=run.resumed_at,
            plan=run.plan,
            trace=run.trace(),
            logs=run.logs,
            **run.extras,
        )


@contextmanager
def ready_pool(instance: Instance, setup: Setup) -> Iterator[Pool[Any]]:
    """Compiles, and joins a remote cluster, before a search's clock starts."""
    with _pool_for(instance, setup) as pool:
        pool.connect(meanwhile=partial(setup.prepare, instance._data))
        yield pool


def _pool_for(instance: Instance, setup: Setup) -> Pool[Any]:
    return Pool(instance._data, setup.cluster, setup.workers, setup.prepare)


@contextmanager
def on_signals(interrupt: Callable[[], None]) -> Iterator[None]:
    """Ctrl-C and SIGTERM call this instead of ending the process."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = {
        number: signal.signal(number, lambda *_: interrupt())
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in before.items():
            signal.signal(number, signal.SIG_DFL if handler is None else handler)
