"""Candidates by ask and tell."""

import logging
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import optuna

from distopt.core.errors import InputError
from distopt.studies.trials import Recipe
from distopt.studies.tuning.racing import DEFAULTS, Rules
from distopt.studies.tuning.space import Space, draw

MOST_REFUSALS = 200  # in a row


class Candidates:
    """The sampler is seeded, so the same results lead to the same candidates again."""

    def __init__(
        self,
        space: Space,
        rules: Rules,
        seed: int,
        recipe: Callable[[Mapping[str, Any], str], Recipe],
    ) -> None:
        self._space, self._recipe = space, recipe
        self.recipes = {DEFAULTS: recipe({}, "defaults")}
        self._open: dict[int, optuna.Trial] = {}
        library = logging.getLogger("optuna")
        level = library.level
        library.setLevel(logging.WARNING)
        try:
            self._study = optuna.create_study(sampler=_sampler(rules, seed % 2**32))
        finally:
            library.setLevel(level)

    def ask(self, count: int) -> list[int]:
        """Fewer, if the space has no more. Values that the method refuses are drawn again."""
        asked: list[int] = []
        refusals, fault = 0, None
        while len(asked) < count and refusals < MOST_REFUSALS:
            trial, number = self._study.ask(), len(self.recipes)
            values = draw(self._space, trial, self.recipes[DEFAULTS].config)
            try:
                recipe = self._recipe(values, f"candidate {number}")
            except InputError as error:
                recipe, fault = self.recipes[DEFAULTS], error
            if any(recipe.digest == other.digest for other in self.recipes.values()):
                self._study.tell(trial, state=optuna.trial.TrialState.FAIL)
                refusals += 1
            else:
                self.recipes[number], self._open[number], refusals = recipe, trial, 0
                asked.append(number)
        if fault and len(self.recipes) == 1:
            raise InputError(f"space: the method refuses all that was drawn from it. {fault}")
        return asked

    def tell(self, candidate: int, score: float) -> None:
        self._study.tell(self._open.pop(candidate), score)


def _sampler(rules: Rules, seed: int) -> optuna.samplers.BaseSampler:
    samplers = optuna.samplers
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", optuna.exceptions.ExperimentalWarning)
        if rules.sampler == "qmc":
            return samplers.QMCSampler(seed=seed, scramble=True, warn_independent_sampling=False)
        if rules.sampler == "random":
            return samplers.RandomSampler(seed)
        joint = {"multivariate": True, "group": True, "constant_liar": True}
        return samplers.TPESampler(n_startup_trials=max(rules.size, 10), seed=seed, **joint)  # type: ignore[arg-type]
