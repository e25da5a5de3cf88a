"""A solution as a table, and back."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from distopt.core.errors import InputError
from distopt.core.types import Tables
from distopt.problems.custom.schema import SOLUTION

KNOWN_COST = b"cost"


def as_plan(solution: ArrayLike, cost: float | None = None) -> Tables:
    """`cost` is what the function has just given for it, with no violation.

    It spares the checker a second call, which may take minutes. It stands in the table's metadata,
    which no file has and which reading a user's tables drops.
    """
    try:
        (count,) = (values := np.asarray(solution, dtype=float)).shape
    except (TypeError, ValueError):
        raise InputError("A solution is a flat array, with a number for each gene.") from None
    table = SOLUTION.from_columns({"gene": np.arange(count), "value": values})
    known = None if cost is None else {KNOWN_COST: repr(cost)}
    return {SOLUTION.name: table.replace_schema_metadata(known)}


def known_cost(plan: Tables) -> float | None:
    cost = (plan[SOLUTION.name].schema.metadata or {}).get(KNOWN_COST)
    return None if cost is None else float(cost)


def values_of(plan: Tables) -> NDArray[Any]:
    table = plan[SOLUTION.name]
    return table["value"].to_numpy()[np.argsort(table["gene"].to_numpy())]
