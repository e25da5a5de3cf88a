"""The plans that an island keeps."""

import math
from dataclasses import dataclass

from distopt.problems.mill.plan import Schedule


@dataclass(frozen=True)
class Candidate:
    """A family is a first plan and all that came of it."""

    schedule: Schedule
    cost: float
    violation: float
    family: int
    trouble: int | None = None  # a period in which an infeasible one breaks a rule


def culled(members: list[Candidate], size: int) -> list[Candidate]:
    """The best of each family, best first. Of equal plans the last stays, to cross plateaus."""
    kept: list[Candidate] = []
    newest_first = members[::-1]
    for one in sorted(newest_first, key=lambda m: (m.violation, float(f"{m.cost:.9g}"))):
        if not any(_akin(one, other) for other in kept):
            kept.append(one)
    return kept[:size]


def _akin(one: Candidate, other: Candidate) -> bool:
    return one.family == other.family or math.isclose(one.cost, other.cost, rel_tol=1e-7)
