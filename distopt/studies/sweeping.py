"""`distopt.sweep`."""

import heapq
import re
from collections.abc import Mapping
from contextlib import closing, nullcontext
from pathlib import Path
from typing import Any

import pyarrow as pa

from distopt.core.errors import InputError, require_choice, suggest
from distopt.runs.config import compose, flatten, group_choices, typed
from distopt.runs.instances import Place, as_path
from distopt.runtime.pool import ClusterError
from distopt.studies.axes import axes_of, shown, swept
from distopt.studies.cases import Cases
from distopt.studies.experiment import read_experiment
from distopt.studies.results import CURVE, gather
from distopt.studies.runner import Means, Runner
from distopt.studies.store import Entry, Store
from distopt.studies.study import PENDING, Study, sum_up
from distopt.studies.trials import Trial, trials_of

STUDIES = Path("studies")


def sweep(
    instance: Any = None,
    *,
    method: Any = None,
    time_limit: Any = None,
    iterations: Any = None,
    seed: Any = None,
    options: Mapping[str, Any] | None = None,
    experiment: Place | None = None,
    size: str = "full",
    out: Place | None = None,
    workers: int | None = None,
    cluster: str = "local",
    timeout: float | None = None,
    retry_failed: bool = False,
    dry_run: bool = False,
    progress: bool = False,
) -> Study:
    """Runs every combination of the keys that the study folder does not hold yet.

    The first five and each of the `options` take one value, a list or range, or text in Hydra's
    sweep syntax. They win over the experiment's. Ctrl-C or SIGTERM ends the sweep early, and the
    same call goes on with it.
    """
    named = {"instance": instance, "method": method, "seed": seed}
    named |= {"time_limit": time_limit, "iterations": iterations}
    keys = {key: value for key, value in named.items() if value is not None}
    keys |= flatten(options or {})
    means = means_of(keys, cluster, workers=workers, timeout=timeout, retry_failed=retry_failed)
    design, given = read_experiment(experiment, size), axes_of(keys)
    limits = {"time_limit", "iterations"} if {"time_limit", "iterations"} & set(given) else set()
    axes = {key: values for key, values in design.axes.items() if key not in limits} | given
    variants = {
        name: {key: values for key, values in own.items() if key not in given.keys() | limits}
        for name, own in design.variants.items()
    }
    if not (sources := axes.pop("instance", None)):
        raise InputError("instance is missing. Add it, as in instance=example:mill, or experiment=")
    varied = [*swept(axes), *(key for own in variants.values() for key in own)]
    store = Store(folder_for(out, design.name or first_name(sources)))
    keep = (lambda *_: None) if dry_run else store.put_instance
    with nullcontext() if dry_run else store, closing(Cases(axes, keep)) as cases:
        trials = trials_of(cases.of(sources), axes, variants)
        _require_baseline(design.notes.get("baseline"), trials, bool(given))
        if dry_run:
            return _study(store, gather(store).drop_columns(CURVE), means, trials)
        with Runner(store, means, progress) as runner:
            store.enter(map(Entry.of, trials), varied, **design.notes)
            try:
                runner.run(trials)
            except ClusterError:
                sum_up(store)
                raise
            done = {"new_runs": runner.runs, "busy": runner.busy if runner.runs else None}
        return _study(
            store, sum_up(store), means, [t for t in trials if not store.has(t.id)], **done
        )


def means_of(keys: dict[str, Any], cluster: str, **named: Any) -> Means:
    """Takes the cluster's keys out of the others."""
    require_choice("cluster", cluster, group_choices("cluster"))
    own = {key: keys.pop(key) for key in list(keys) if key.startswith("cluster.")}
    values = compose("study", {"cluster": cluster}, named | own)
    # A run in the driver could not be stopped, and would be timed against Ray's start.
    values["cluster"]["work_in_driver"] = cluster == "inline"
    return typed(Means, values)


def folder_for(out: Place | None, name: str) -> Path:
    return STUDIES / re.sub(r"[^\w-]+", "-", name).strip("-") if out is None else as_path(out)


def first_name(sources: list[Any]) -> str:
    first = sources[0]
    return Path(first).stem if isinstance(first, str | Path) else getattr(first, "name", "study")


def _require_baseline(baseline: str | None, trials: list[Trial], may_be_dropped: bool) -> None:
    variants = dict.fromkeys(trial.recipe.variant for trial in trials)
    if baseline and baseline not in variants and not may_be_dropped:
        raise InputError(f"baseline: {baseline!r} is no variant. {suggest(baseline, variants)}")


def _study(
    store: Store, results: pa.Table, means: Means, trials: list[Trial], **done: Any
) -> Study:
    missing = means.missing(trials, store)
    rows = [
        {
            "instance": trial.case.name,
            "changes": " ".join(
                f"{key}={shown(value)}" for key, value in trial.case.changes.items()
            ),
            "variant": trial.recipe.variant,
            "seed": trial.seed,
            "workers": trial.recipe.setup.workers,
            "time_limit": trial.recipe.setup.budget.time_limit,
            "run": trial.id,
        }
        for trial in missing
    ]
    return Study(
        folder=store.path,
        results=results,
        pending=pa.Table.from_pylist(rows, schema=PENDING),
        expected_seconds=_expected_seconds(rows, results, means.width) if means.width else None,
        **done,
    )


def _expected_seconds(rows: list[dict[str, Any]], results: pa.Table, workers: int) -> float | None:
    """A run is taken to use its time limit. One without takes the mean of its variant so far."""
    means = results.group_by("variant").aggregate([("seconds", "mean")]).to_pydict()
    usual, ends = dict(zip(means["variant"], means["seconds_mean"], strict=True)), [0.0] * workers
    for row in rows:
        if (
            seconds := usual.get(row["variant"]) if row["time_limit"] is None else row["time_limit"]
        ) is None:
            return None
        start = max(heapq.heappop(ends) for _ in range(row["workers"]))
        for _ in range(row["workers"]):
            heapq.heappush(ends, start + seconds)
    return max(ends)
