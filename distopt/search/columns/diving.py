"""A dive: take the choice that the LP likes best, generate columns again, and never go back."""

import math
from typing import Protocol

import numpy as np

from distopt.core.types import Floats
from distopt.search.columns.generation import Generation
from distopt.search.effort import Effort

WHOLE = 1 - 1e-6


class Choices(Protocol):
    """Yes-or-no choices, which act on the master through its bounds."""

    def open_shares(self, values: Floats) -> Floats:
        """How much of each choice the LP takes; 0 for those that are decided."""

    def take(self, choice: int) -> None: ...

    def refuse(self, choice: int) -> None:
        """Undoes `take`, and bans the choice."""


def dive(
    generation: Generation, choices: Choices, effort: Effort, threshold: float, rounds: int
) -> bool:
    """Until no open choice has more than the threshold. False if it runs into a dead end.

    A choice that makes the LP infeasible is refused. Once the effort is spent, the remaining
    choices are taken by their last shares, and nothing says that they go together.
    """
    while (values := generation.solution.values) is not None:
        shares = choices.open_shares(values)
        if shares.max(initial=0) <= threshold:
            return True
        choice = int(np.argmax(shares))
        choices.take(choice)
        if shares[choice] >= WHOLE or effort.spent:
            continue
        if generation.generate(effort, rounds, 0) == math.inf:
            choices.refuse(choice)
            if generation.generate(effort, rounds, 0) == math.inf:
                return False
    return False
