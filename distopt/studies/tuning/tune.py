"""`distopt.tune`."""

import logging
from collections.abc import Mapping
from contextlib import closing
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import yaml

from distopt.core.errors import DistoptError, InputError, require_choice, require_range
from distopt.core.files import write_text
from distopt.runs.config import compose, flatten, nested, typed
from distopt.runs.instances import Place
from distopt.studies.analysis.pairs import compare
from distopt.studies.analysis.scores import excess_over_best
from distopt.studies.axes import axes_of, swept
from distopt.studies.cases import Case, Cases
from distopt.studies.runner import Runner
from distopt.studies.store import Entry, Store
from distopt.studies.study import sum_up
from distopt.studies.sweeping import first_name, folder_for, means_of
from distopt.studies.trials import Recipe, Trial, recipe_of, seeds_of
from distopt.studies.tuning.candidates import Candidates
from distopt.studies.tuning.racing import DEFAULTS, Races, Rules
from distopt.studies.tuning.space import read_space
from distopt.tables.schema import FORMAT_VERSION

log = logging.getLogger(__name__)
BEST = "best.yaml"
TEST_SEEDS = 1_000_000  # from here on, so that no race has seen them
KEPT_OUT = 3  # one instance in so many


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """`options` are the winner's keys, for `solve`. The rest is from the instances kept out."""

    folder: Path
    options: dict[str, Any]
    saving: float | None  # the winner's mean saving against the defaults, as a share of the best
    p_value: float
    verdict: str
    results: pa.Table = field(repr=False)


def tune(
    instance: Any,
    *,
    method: str = "auto",
    trials: int = 50,
    time_limit: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    test_instance: Any = None,
    space: Place | Mapping[str, Any] | None = None,
    options: Mapping[str, Any] | None = None,
    out: Place | None = None,
    workers: int | None = None,
    cluster: str = "local",
    timeout: float | None = None,
) -> Tuning:
    """Races `trials` candidates, the defaults among them, and writes the winner to `best.yaml`.

    Without `test_instance`, a third of the instances is kept out of the races. The same call goes
    on with a tuning that was cut short, and one with more trials adds to it.
    """
    keys = {"time_limit": time_limit, "iterations": iterations, **dict(flatten(options or {}))}
    means = means_of(keys, cluster, workers=workers, timeout=timeout)
    race = {
        key.removeprefix("race."): keys.pop(key) for key in list(keys) if key.startswith("race.")
    }
    rules, (seed,) = typed(Rules, compose("race", {}, race), "race."), seeds_of([seed])
    require_range("trials", trials if isinstance(trials, int) else 0, 1)
    axes = axes_of(keys)
    sources = axes_of({"instance": instance})["instance"]
    store = Store(folder_for(out, f"tune-{method}-{first_name(sources)}"))
    with store, closing(Cases(axes, store.put_instance)) as cases:
        if several := swept(axes):
            raise InputError(f"{several[0]}: give one value. To vary it, put it in the space.")
        training, testing = _split(cases, sources, test_instance, seed)
        problem, fixed = training[0].problem, {key: value for key, (value,) in axes.items()}
        require_choice("method", method, problem.methods)
        ranges = {k: own for k, own in read_space(problem, method, space).items() if k not in fixed}
        candidates = Candidates(
            ranges,
            rules,
            seed,
            lambda values, name: recipe_of(problem, method, fixed | dict(values), name),
        )
        with Runner(store, means, progress=False) as runner:
            course = _Course(runner, candidates.recipes, training, seed, list(ranges))
            races = Races(rules, len(training), course.costs)
            _run_races(races, candidates, trials)
            tested = course.test(races.survivors[0], testing, rules.test_seeds)
        return _conclude(store, races, course, tested, is_apart=testing is not training)


def _split(cases: Cases, sources: list[Any], test: Any, seed: int) -> tuple[list[Case], list[Case]]:
    """What-if variants of one instance stay on one side."""
    found = cases.of(sources)
    found = [found[i] for i in np.random.default_rng(seed).permutation(len(found))]
    names = list(dict.fromkeys(case.name for case in found))
    training, testing = found, found
    if test is not None:
        testing = cases.of(axes_of({"test_instance": test})["test_instance"])
        if shared := [c.name for c in testing if c.digest in {case.digest for case in found}]:
            raise InputError(f"test_instance: {shared[0]} is also tuned on. Give others.")
    elif len(names) > 1:
        kept_out = names[: max(len(names) // KEPT_OUT, 1)]
        training, testing = ([c for c in found if (c.name in kept_out) == side] for side in (0, 1))
    if len({case.problem.name for case in (*training, *testing)}) > 1:
        raise InputError("instance: they are of several problems. Tune one problem at a time.")
    return training, testing


def _run_races(races: Races, candidates: Candidates, trials: int) -> None:
    while newcomers := candidates.ask(min(races.rules.size, trials - len(candidates.recipes))):
        races.race(newcomers)
        for candidate in newcomers:
            candidates.tell(candidate, races.score(candidate))
        best = races.survivors[0]
        figures = (
            len(candidates.recipes),
            trials,
            candidates.recipes[best].variant,
            100 * races.score(best),
        )
        log.info("%d of %d candidates. The best is %s, at %+.2f%% to the defaults.", *figures)


@dataclass
class _Course:
    """Turns the numbers of candidates and blocks into runs."""

    runner: Runner
    recipes: dict[int, Recipe]
    cases: list[Case]
    seed: int
    keys: list[str]

    def costs(self, wanted: list[tuple[int, int]]) -> list[float | None]:
        cases = self.cases
        return self._run(
            [Trial(cases[b % len(cases)], self.recipes[c], self.seed + b) for c, b in wanted]
        )

    def test(self, winner: int, cases: list[Case], seeds: int) -> np.ndarray:
        """The costs by side (the winner's first), case and seed."""
        recipes, first = (self.recipes[winner], self.recipes[DEFAULTS]), TEST_SEEDS + self.seed
        trials = [Trial(c, r, first + s) for r in recipes for c in cases for s in range(seeds)]
        return np.array(self._run(trials), dtype=float).reshape(2, len(cases), seeds)

    def _run(self, trials: list[Trial]) -> list[float | None]:
        store = self.runner.store
        if new := {trial.id for trial in trials} - {entry.run for entry in store.entries}:
            store.enter((Entry.of(trial) for trial in trials if trial.id in new), self.keys)
        if not self.runner.run(trials):
            raise DistoptError(f"Interrupted. The same command goes on from {store.path}.")
        return [store.summary(trial.id)["objective"] for trial in trials]


def _conclude(
    store: Store, races: Races, course: _Course, tested: np.ndarray, is_apart: bool
) -> Tuning:
    winner, defaults = course.recipes[races.survivors[0]], course.recipes[DEFAULTS]
    config = {key: value for key, value in winner.config.items() if key.startswith("method.")}
    heading = "# To use it: distopt solve config=THIS_FILE instance=PATH\n"
    stored = {"format_version": FORMAT_VERSION, **nested(config)}
    write_text(store.path / BEST, heading + yaml.safe_dump(stored, sort_keys=False))
    case = np.indices(tested.shape)[1]
    excess = excess_over_best(tested.ravel(), case.ravel()).reshape(2, -1)
    comparison = compare(excess[0], excess[1], case[0].ravel())
    saving = None if comparison.difference is None else -comparison.difference
    place = "instances kept out of the races" if is_apart else "new seeds (there is one instance)"
    verdict = "No candidate beat the defaults."
    if winner is not defaults:
        amount = "cannot be priced against" if saving is None else f"saves {saving:.2%} against"
        verdict = (
            f"On {place}, {winner.variant} {amount} the defaults: {comparison.wins} wins and "
            f"{comparison.losses} losses in {comparison.pairs} {comparison.unit}, "
            f"p = {comparison.p:.2g}."
        )
    rows = [
        {
            "candidate": recipe.variant,
            "blocks": len(races.losses[number]),
            "score": races.score(number),
        }
        | {key: recipe.config[key] for key in course.keys}
        for number, recipe in course.recipes.items()
        if number in races.losses
    ]
    notes = {
        "verdict": verdict,
        "winner": winner.variant,
        "first_test_seed": TEST_SEEDS + course.seed,
    }
    store.enter((), tuning=notes | {"candidates": rows})
    options = {key: value for key, value in config.items() if key != "method.name"}
    return Tuning(
        folder=store.path,
        options=options,
        saving=saving,
        p_value=comparison.p,
        verdict=verdict,
        results=sum_up(store),
    )
