"""`distopt.replan`."""

import logging
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from distopt.core.errors import require_range
from distopt.core.result import Result
from distopt.core.types import Tables
from distopt.replanning.folder import ReplanFiles
from distopt.replanning.horizon import Horizon, cut
from distopt.replanning.inputs import Pins, read_actuals, read_pins
from distopt.replanning.judge import Judge, judge_of
from distopt.replanning.ladder import Ladder
from distopt.replanning.previous import read_previous
from distopt.replanning.result import Finisher, Replan
from distopt.reports.progress import show_progress
from distopt.runs.checking import likely_slips
from distopt.runs.config import typed
from distopt.runs.folder import RunFolder
from distopt.runs.instances import Instance, Place, as_instance, as_path
from distopt.runs.search import Search, on_signals, ready_pool
from distopt.runs.setup import Setup, resolve

log = logging.getLogger(__name__)
MOST_OPTIONS = 20


@dataclass(frozen=True)
class Keys:
    now: int
    change_cost: float | None
    max_changes: int | None
    freeze: int
    options: int | None

    def __post_init__(self) -> None:
        for name in ("change_cost", "max_changes", "freeze"):
            require_range(name, getattr(self, name), 0)
        require_range("options", self.options, 2, MOST_OPTIONS)


def replan(
    instance: Instance | Place,
    previous: Place | Result,
    now: int,
    *,
    actuals: Place | Tables | None = None,
    change_cost: float | None = None,
    max_changes: int | None = None,
    freeze: int = 0,
    pins: Place | Tables | None = None,
    method: str = "auto",
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    cluster: str = "local",
    out: Place | None = None,
    overwrite: bool = False,
    progress: bool = False,
    options: int | Mapping[str, Any] | None = None,
) -> Replan:
    """Plans the periods from `now` on again, and keeps what `previous` did before them.

    `previous` is a run folder, a plan or a result. `options` is a number of stability levels to
    solve, or further keys as for `solve`, which may have that number under `options`.
    """
    instance = as_instance(instance)
    more = dict(options) if isinstance(options, Mapping) else {"options": options}
    own = {"now": now, "change_cost": change_cost, "max_changes": max_changes, "freeze": freeze}
    keys = typed(Keys, own | {"options": more.pop("options", None)})
    named = {"time_limit": time_limit, "iterations": iterations, "seed": seed, "workers": workers}
    usual = instance._definition.load_replanning().AUTO if method == "auto" else {}
    named |= {f"method.{key}": value for key, value in usual.items()}
    setup = resolve(instance._definition, method, cluster, named | more)
    inputs = {} if actuals is None else {"actuals": read_actuals(instance, actuals)}
    horizon = cut(
        instance, read_previous(instance, previous), keys.now, inputs.get("actuals"), keys.freeze
    )
    old, pinned = horizon.rules.decisions(horizon.rest._data, horizon.old), Pins()
    if pins is not None:
        choices = horizon.rules.choices(horizon.rest._data)
        inputs["pins"], pinned = read_pins(pins, old, choices, horizon.first)
    with nullcontext() if out is None else RunFolder(as_path(out), overwrite) as folder:
        for slip in likely_slips(instance):
            log.warning("%s", slip)

        def store(result: Replan) -> Path | None:
            files = ReplanFiles(instance, result, horizon.previous, asdict(keys), inputs)
            return _write(folder, setup, files) if folder else None

        setup.prepare(horizon.rest._data)
        judge = judge_of(horizon, old, pinned, keys.max_changes)
        result = _search(instance, horizon, judge, setup, keys, progress, store)
    if result.status == "no_plan" and (pinned or keys.max_changes is not None):
        log.warning("The pins or max_changes may be what leaves no plan.")
    return result


def _search(
    instance: Instance,
    horizon: Horizon,
    judge: Judge,
    setup: Setup,
    keys: Keys,
    progress: bool,
    store: Callable[[Replan], Path | None],
) -> Replan:
    price = judge.default_price if keys.change_cost is None else keys.change_cost
    rest, ladder = judge.instance(price), Ladder(judge, setup, price, keys.options)
    mended = horizon.rules.mended(judge.instance(judge.scale)._data, horizon.old)
    cluster = setup.cluster.for_brief_run(setup.budget.time_limit, setup.workers)
    has_levels = keys.options or keys.max_changes is not None
    placed = replace(setup, cluster=cluster, method=ladder if has_levels else setup.method)
    if progress:
        log.info(
            "Progress shows the cost from period %d on, with the price of changes.", horizon.first
        )
    with ready_pool(rest, placed) as pool:
        search = Search(rest, placed, mended, pool=pool)
        with on_signals(search.run.interrupt):
            try:
                with show_progress(search.run) if progress else nullcontext():
                    search.go()
            finally:  # a plan outlives a failure of the search that found it
                found = _explained(horizon, search.result())
                finisher = Finisher(instance, judge, found, keys.now, mended)
                result = finisher.replan(search.run.plan, price)
                if keys.options and result.plan is not None:
                    result = replace(result, options=_options(finisher, ladder))
                if result.plan is not None or result.stopped_by != "error":
                    result = replace(result, folder=store(result))
    return result


def _options(finisher: Finisher, ladder: Ladder) -> tuple[Replan, ...]:
    levels = [(ladder.best(level), level) for level in ladder.option_prices]
    alone = replace(finisher, judge=replace(finisher.judge, most_changes=None))
    return tuple(alone.replan(best.plan, price) for best, price in levels if best)


def _explained(horizon: Horizon, result: Result) -> Result:
    problem = horizon.rest._definition
    if result.plan is not None or not problem.advice or result.stopped_by == "interrupt":
        return result
    conflict = problem.load_advice().conflict(horizon.rest._data)
    return replace(result, status="infeasible", reason=conflict) if conflict else result


def _write(folder: RunFolder, setup: Setup, files: ReplanFiles) -> Path:
    path = folder.write(files.instance, setup, None, files.result, files)
    folder.checkpoint.unlink(missing_ok=True)  # of a solve that this has overwritten
    for number, option in enumerate(files.result.options, 1):
        keys = {
            **files.keys,
            "change_cost": option.change_cost,
            "options": None,
            "max_changes": None,
        }
        own = RunFolder(path / "options" / str(number), overwrite=True)
        own.write(files.instance, setup, None, option, replace(files, result=option, keys=keys))
    return path
