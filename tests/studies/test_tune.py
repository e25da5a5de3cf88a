import json

import numpy as np
import optuna
import pytest

import distopt
from distopt.cli.main import run
from distopt.problems.registry import find_problem, problem_names
from distopt.runs.setup import method_keys
from distopt.studies.trials import recipe_of
from distopt.studies.tuning.racing import DEFAULTS, Races, Rules
from distopt.studies.tuning.space import draw, read_space
from tests.studies.bowl import SPACE, Roll, bowl

BOWLS = [bowl(size) for size in (1, 100, 10_000)]


def tune(out, **arguments):
    keys = {"space": SPACE, "options": {"method.noise": 0.05}, "cluster": "inline"}
    return distopt.tune(BOWLS, out=out, **keys | arguments)


def test_a_race_drops_losers_early_whatever_the_scale_of_the_instances():
    rng = np.random.default_rng(0)

    def costs(wanted):
        level = {DEFAULTS: 1.2, 1: 1.0, 2: 1.001, 3: 2.0}
        return [None if c == 4 else 1000 ** (b % 2) * rng.normal(level[c], 0.01) for c, b in wanted]

    races = Races(Rules("tpe", 4, 3, 10, 2, 0.01, 1), 2, costs)
    races.race([1, 2, 3, 4])
    assert sorted(races.survivors) == [1, 2]
    assert [len(races.losses[c]) for c in (1, 3, 4)] == [10, 3, 3]


def test_tuning_finds_the_bowls_floor_tests_it_apart_and_resumes(tmp_path):
    tuning = tune(tmp_path, trials=31)
    winner = Roll(**{key.removeprefix("method."): value for key, value in tuning.options.items()})
    assert winner.height() < Roll().height() / 3 and tuning.saving > 0.15
    rows = tuning.results.to_pylist()
    raced, tested = ({r["instance"] for r in rows if (r["seed"] > 99) == side} for side in (0, 1))
    assert len(raced) == 2 and len(tested) == 1 and not raced & tested
    assert all(row["method.c"] == Roll().c for row in rows if row["method.shape"] == "flat")
    again = tune(tmp_path, trials=31)
    assert again.options == tuning.options and again.results.equals(tuning.results)


def test_the_defaults_win_where_nothing_is_better(tmp_path):
    tuning = tune(tmp_path, trials=5, space={"a": {"float": [0, 0.05]}})
    assert tuning.options["method.a"] == Roll().a and "No candidate" in tuning.verdict


def test_solve_takes_the_winner(tmp_path):
    keys = ["method=v_heuristic", "cluster=inline", "instance_seed=range(3)", "race.blocks=3"]
    assert (
        run(["tune", "instance=generate:density/tiny", "trials=3", f"out={tmp_path}/t", *keys]) == 0
    )
    assert (
        run(
            [
                "solve",
                f"config={tmp_path}/t/best.yaml",
                "instance=example:density",
                f"out={tmp_path}/r",
            ]
        )
        == 0
    )
    assert json.loads((tmp_path / "r" / "summary.json").read_text())["method"] == "v_heuristic"


@pytest.mark.parametrize(
    ("space", "words"),
    [
        ({"shap": {"choice": [1]}}, "Did you mean 'method.shape'"),
        ({"a": {"float": [1, 0]}}, "not understood"),
        ({"a": {"choice": ["x"]}}, "refuses all"),
    ],
)
def test_a_bad_space_is_named(tmp_path, space, words):
    with pytest.raises(distopt.InputError, match=words):
        tune(tmp_path, space=space)


@pytest.mark.parametrize("name", problem_names())
def test_every_method_with_keys_has_a_space_that_it_accepts(name):
    problem = find_problem(name)
    for method in (method for method in problem.methods if method_keys(problem, method)):
        study = optuna.create_study(sampler=optuna.samplers.RandomSampler(0))
        space, defaults = read_space(problem, method, None), recipe_of(problem, method, {}, "")
        drawn = [draw(space, study.ask(), defaults.config) for _ in range(8)]
        assert len({recipe_of(problem, method, values, "").digest for values in drawn}) > 1
