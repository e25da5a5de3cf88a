"""The values that a method's keys may take."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from optuna import Trial
from optuna.distributions import (
    BaseDistribution,
    CategoricalDistribution,
    FloatDistribution,
    IntDistribution,
)

from distopt.core.errors import InputError, require_choice
from distopt.problems.definition import Problem
from distopt.runs.config import CONF
from distopt.runs.instances import Place, as_path
from distopt.runs.setup import method_keys
from distopt.runs.stored_config import read_yaml

FORMS = "{int: [LOW, HIGH]}, {float: [LOW, HIGH], log: true} or {choice: [A, B]}"


@dataclass(frozen=True)
class Range:
    """It is drawn only if each key of `when` has one of its listed values."""

    values: BaseDistribution
    when: dict[str, list[Any]]

    def draw(self, key: str, trial: Trial) -> Any:
        values = self.values
        if isinstance(values, IntDistribution):
            return trial.suggest_int(key, values.low, values.high, log=values.log)
        if isinstance(values, FloatDistribution):
            return float(f"{trial.suggest_float(key, values.low, values.high, log=values.log):.3g}")
        assert isinstance(values, CategoricalDistribution)
        return trial.suggest_categorical(key, values.choices)


Space = dict[str, Range]  # by key, with `method.` in front


def read_space(
    problem: Problem[Any], method: str, given: Place | Mapping[str, Any] | None
) -> Space:
    known = method_keys(problem, method)
    if isinstance(given, Mapping):
        entries = dict(given)
    elif given is not None:
        entries = read_yaml("space", as_path(given))
    elif (path := (problem.conf or CONF) / "space" / problem.name / f"{method}.yaml").exists():
        entries = read_yaml("space", path)
    else:
        mend = "Give one with space=FILE." if known else "It has no keys."
        raise InputError(f"method: {method} has no space to tune in. {mend}")
    space: Space = {}
    for name, entry in entries.items():
        require_choice("space", key := _full(name), known)
        space[key] = _range(key, entry)
        for condition in space[key].when:
            require_choice(f"space: {key}: when", condition, known)
            if condition not in space and condition in map(_full, entries):
                raise InputError(f"space: {key} depends on {condition}, so put it after that.")
    return space


def draw(space: Space, trial: Trial, defaults: Mapping[str, Any]) -> dict[str, Any]:
    drawn: dict[str, Any] = {}
    for key, own in space.items():
        if all(drawn.get(other, defaults[other]) in values for other, values in own.when.items()):
            drawn[key] = own.draw(key, trial)
    return drawn


def _full(name: object) -> str:
    return "method." + str(name).removeprefix("method.")


def _range(key: str, entry: Any) -> Range:
    try:
        entry = dict(entry)
        when, log = entry.pop("when", {}).items(), bool(entry.pop("log", False))
        conditions = {_full(k): v if isinstance(v, list) else [v] for k, v in when}
        ((kind, values),) = entry.items()
        if kind == "choice":
            return Range(CategoricalDistribution(list(values)), conditions)
        low, high = map({"int": int, "float": float}[kind], values)
        return Range(
            (IntDistribution if kind == "int" else FloatDistribution)(low, high, log), conditions
        )
    except (AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"space: {key} is not understood ({error}). Write {FORMS}.") from None
