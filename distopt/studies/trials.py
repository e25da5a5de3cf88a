"""The runs that a study calls for. A trial is a case, a recipe and a seed."""

import hashlib
import json
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from distopt.core.errors import InputError, require_choice, suggest
from distopt.problems.definition import Problem
from distopt.runs.config import flatten
from distopt.runs.digests import DIGITS
from distopt.runs.setup import Setup, method_keys, resolve
from distopt.studies.axes import Axes, combinations, shown, swept
from distopt.studies.cases import Case

RUN_WORKERS = "run_workers"


@dataclass(frozen=True)
class Recipe:
    """All that decides a run but its instance and seed. `config` has dotted keys."""

    variant: str
    setup: Setup = field(repr=False)
    config: dict[str, Any] = field(repr=False)
    digest: str


class Trial(NamedTuple):
    case: Case
    recipe: Recipe
    seed: int

    @property
    def id(self) -> str:
        name = f"{self.case.digest} {self.recipe.digest} {self.seed}"
        return hashlib.sha256(name.encode()).hexdigest()[:DIGITS]

    def __str__(self) -> str:
        changes = "".join(f" {key}={shown(value)}" for key, value in self.case.changes.items())
        return f"{self.case.name}{changes}, {self.recipe.variant}, seed {self.seed}"


def recipe_of(
    problem: Problem[Any], method: str, options: Mapping[str, Any], variant: str
) -> Recipe:
    """A run with several workers gets a cluster of its own, as a solve would."""
    options = dict(options)
    options["workers"] = workers = options.pop(RUN_WORKERS, 1)
    setup = resolve(problem, method, "inline" if workers == 1 else "local", options)
    config = dict(flatten(setup.as_config()))
    del config["seed"]
    content = json.dumps([problem.name, config], sort_keys=True).encode()
    return Recipe(variant, setup, config, hashlib.sha256(content).hexdigest()[:DIGITS])


def seeds_of(values: list[Any]) -> list[int]:
    for seed in values:
        if isinstance(seed, bool) or not isinstance(seed, int) or not 0 <= seed < 2**63:
            raise InputError(f"seed: {seed!r} is no seed. Give whole numbers from 0.")
    return list(dict.fromkeys(values))


def trials_of(cases: list[Case], axes: Axes, variants: Mapping[str, Axes]) -> list[Trial]:
    """A method or a method's key applies wherever it exists, and must exist somewhere."""
    problems = {case.problem.name: case.problem for case in cases}
    recipes: dict[str, list[tuple[Recipe, list[int]]]] = {name: [] for name in problems}
    for name, own in (variants or {"": {}}).items():
        keys: Axes = {"method": ["auto"], "seed": [0], **axes, **own}
        seeds, methods = seeds_of(keys.pop("seed")), keys.pop("method")
        _require_known(list(problems.values()), methods, keys)
        for problem in problems.values():
            found = _recipes(problem, methods, keys, name)
            recipes[problem.name] += [(recipe, seeds) for recipe in found]
    return [
        Trial(case, recipe, seed)
        for case in cases
        for recipe, seeds in recipes[case.problem.name]
        for seed in seeds
    ]


def _recipes(problem: Problem[Any], methods: list[str], axes: Axes, name: str) -> Iterator[Recipe]:
    for method in (method for method in dict.fromkeys(methods) if method in problem.methods):
        known = method_keys(problem, method)
        own = {k: values for k, values in axes.items() if k in known or not k.startswith("method.")}
        title = [name, method] if name and len(methods) > 1 else [name or method]
        for options in combinations(own):
            varied = (f"{key.removeprefix('method.')}={shown(options[key])}" for key in swept(own))
            yield recipe_of(problem, method, options, " ".join([*title, *varied]))


def _require_known(problems: list[Problem[Any]], methods: list[str], axes: Axes) -> None:
    for method in methods:
        require_choice("method", str(method), dict.fromkeys(m for p in problems for m in p.methods))
    known = [key for p in problems for m in methods if m in p.methods for key in method_keys(p, m)]
    for key in axes:
        if key.startswith("method.") and key not in known:
            raise InputError(f"{key}: no method here has such a key. {suggest(key, known)}")
