"""`distopt.define`."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from distopt.core.errors import InputError
from distopt.problems.custom import PROBLEM
from distopt.problems.custom.cost import Cost
from distopt.problems.custom.encodings import Encoding
from distopt.problems.custom.fingerprint import fingerprint as fingerprint_of
from distopt.problems.custom.instance import Task
from distopt.problems.custom.schema import BOUNDS
from distopt.runs.instances import Instance, load_tables
from distopt.tables.write import settings_table


def define(
    encoding: Encoding,
    cost: Callable[..., Any],
    *,
    args: tuple[Any, ...] = (),
    batched: bool = False,
    name: str | None = None,
    fingerprint: str | None = None,
) -> Instance:
    """An instance of your own, for `solve`, `check`, `sweep` and `tune`.

    `cost(x, *args)` gets a solution as a NumPy array of its own. It returns the cost to minimise,
    or a tuple of the cost and a violation: how far the constraints are from being kept. A solution
    is feasible if its violation is at most 0 and its cost is finite. A function under `numba.njit`
    is called with no Python in the loop. With `batched`, `x` has a row for each of many solutions,
    and the function returns arrays.

    Studies and checkpoints know the instance by a digest of the function's code and of the data
    that it reaches now. Give a `fingerprint` of your own where that is wrong: when the function
    reads a file, runs a program, or keeps a cache.
    """
    if not isinstance(encoding, Encoding):
        raise InputError(
            f"encoding: {encoding!r} is none. Give Permutation(size), Integer(size, low, high), "
            "Binary(size) or Real(size, low, high)."
        )
    if not callable(cost):
        raise InputError(f"cost: a {type(cost).__name__} is no function. Give the function itself.")
    if not isinstance(args, tuple):
        raise InputError("args: it must be a tuple. For one argument, write args=(value,).")
    _require_signature(function := Cost(cost, args, bool(batched)))
    identity = (cost, args, function.batched) if fingerprint is None else fingerprint
    settings = {"encoding": encoding.kind, "fingerprint": f"f{fingerprint_of(identity)}"}
    bounds = {"gene": np.arange(encoding.size), "low": encoding.low, "high": encoding.high}
    tables = {
        "settings": settings_table(PROBLEM.name, settings),
        BOUNDS.name: BOUNDS.from_columns(bounds),
    }
    name = name or function.name.strip("<>")
    return replace(load_tables(PROBLEM, tables), name=name, _data=Task(encoding, function))


def _require_signature(cost: Cost) -> None:
    try:
        signature = inspect.signature(cost.function, follow_wrapped=cost.is_compiled)
    except ValueError:  # a built-in function may not tell it
        return
    try:
        signature.bind(None, *cost.args)
    except TypeError as error:
        raise InputError(
            f"cost: {cost.name}{signature} cannot be called with a solution and "
            f"{len(cost.args)} args: {error}."
        ) from None
