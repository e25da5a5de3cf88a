"""One plan up to a midnight, and another from then on."""

import numpy as np
from scipy.optimize import linear_sum_assignment

from distopt.problems.mill.instance import Mill
from distopt.problems.mill.plan import Pattern, Schedule


def spliced(mill: Mill, head: Schedule, tail: Schedule, period: int) -> Schedule:
    """Stocks and tanks will not match at the seam. Alike machines swap tails if that is cheaper."""
    before, after = head.pattern.period < period, tail.pattern.period >= period
    if not (before.any() and after.any()):
        return head
    ending, starting = head.pattern.grade[:, before][:, -1], tail.pattern.grade[:, after][:, 0]
    alike = (mill.rate[:, None] == mill.rate).all(axis=2)
    cost = mill.changeover_cost[np.arange(len(ending)), ending][:, starting]
    order = linear_sum_assignment(np.where(alike, cost, np.inf))[1]

    def joined(first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return np.concatenate([first[..., before], second[..., after]], axis=-1)

    pattern = Pattern(
        joined(head.pattern.period, tail.pattern.period),
        joined(head.pattern.speed, tail.pattern.speed),
        joined(head.pattern.grade, tail.pattern.grade[order]),
    )
    amounts = ("hours", "recycled", "evaporated", "burned")
    return Schedule(
        pattern, *(joined(getattr(head, name), getattr(tail, name)) for name in amounts)
    )
