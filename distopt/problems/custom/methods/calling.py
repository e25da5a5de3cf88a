"""A cost function behind a C function, which the compiled loop can call by its address."""

import ctypes
import functools
import math
import time
from collections.abc import Callable
from typing import Any, NoReturn

import numba
import numpy as np
from numba import types
from numba.core.errors import NumbaError
from numpy.typing import NDArray

from distopt.core.errors import InputError
from distopt.core.types import Floats
from distopt.problems.custom.cost import Cost
from distopt.problems.custom.methods.steps.machine import copy
from distopt.problems.custom.methods.steps.state import FAILED, GO_ON, PAUSE

CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_void_p, ctypes.c_void_p)
_numba: Any = numba  # its stubs leave out what is used here


class Caller:
    """Holds the trials and their scores. A Python function pauses the loop at the `deadline`."""

    def __init__(self, cost: Cost, dtype: type, size: int, batch: int) -> None:
        self.cost, self.deadline = cost, math.inf
        # A compiled function gets its own copy of the trial, in the row after it.
        self.trials: NDArray[Any] = np.zeros((batch + 1, size), dtype)[:batch]
        self.scores: Floats = np.zeros((batch, 2))
        self._error: BaseException | None = None
        if cost.is_compiled:
            self._function = compiled(cost, dtype, size)
            self.address = self._function.address
        else:
            self._function = CALLBACK(self._batch_call() if cost.batched else self._single_call())
            self.address = ctypes.cast(self._function, ctypes.c_void_p).value

    def raise_failure(self) -> NoReturn:
        cost, solution = self.cost, self.trials[0]
        if isinstance(self._error, Exception):
            raise self._error
        if self._error:
            raise RuntimeError(f"The cost function {cost.name} tried to exit.") from self._error
        cost.require_numbers(self.trials, self.scores)
        # Compiled code has no traceback, so the same solution is tried in Python first.
        with np.errstate(divide="raise", invalid="raise"):  # as Numba does
            getattr(cost.function, "py_func", cost.function)(solution.copy(), *cost.args)
        cost.of(solution)
        raise InputError(f"The cost function {cost.name} failed for {solution}, but not again.")

    def _single_call(self) -> Callable[[int, int], int]:
        """It runs for every evaluation, so it looks up nothing that it can hold."""
        function, args, pair = self.cost.function, self.cost.args, self.cost.pair
        own_copy, scores, now = self.trials[0].copy, self.scores[0].data, time.monotonic

        def call(_: int, __: int) -> int:
            try:
                returned = function(own_copy(), *args) if args else function(own_copy())
                try:
                    if type(returned) is tuple:
                        scores[0], scores[1] = returned
                    else:
                        scores[0], scores[1] = returned, 0.0
                except (TypeError, ValueError):
                    self.scores[0] = pair(returned)
            except BaseException as error:
                self._error = error
                return FAILED
            return PAUSE if now() > self.deadline else GO_ON

        return call

    def _batch_call(self) -> Callable[[int, int], int]:
        def call(_: int, __: int) -> int:
            try:
                self.cost.score_batch(self.trials, self.scores)
            except BaseException as error:
                self._error = error
                return FAILED
            return PAUSE if time.monotonic() > self.deadline else GO_ON

        return call


@functools.lru_cache(maxsize=8)
def compiled(cost: Cost, dtype: type, size: int) -> Any:
    """The args become constants of the compiled code, so their arrays cannot be written to."""
    function: Any = cost.function
    args, gene = cost.args, _numba.from_dtype(np.dtype(dtype))
    if not function._can_compile:  # it has signatures, which read-only arrays would not fit
        function = _numba.jit(**function.targetoptions, locals=function.locals)(function.py_func)

    def call(trials: Any, scores: Any) -> int:
        rows = _numba.carray(trials, (2, size))
        copy(rows[0], rows[1])
        arguments = (rows[1],) + args  # noqa: RUF005 (Numba lacks the other form)
        try:
            scores[0], scores[1] = _as_pair(function(*arguments))
        except Exception:
            return FAILED
        return GO_ON

    signature = types.int64(types.CPointer(gene), types.CPointer(types.float64))
    try:
        return _numba.cfunc(signature)(call)
    except (NumbaError, NotImplementedError) as error:
        raise InputError(
            f"Numba cannot compile the cost function {cost.name} for a solution of "
            f"{np.dtype(dtype)}. It must return a number, or a tuple of two: the cost and the "
            "violation. Its args must be numbers, arrays that it only reads, or tuples of those."
            f"\n{error}"
        ) from None


def _as_pair(returned: Any) -> Any:
    raise NotImplementedError("It exists only in compiled code.")


def _typed_as_pair(returned: Any) -> Any:
    if isinstance(returned, types.BaseTuple):
        return lambda returned: returned
    return lambda returned: (returned, 0.0)


_numba.extending.overload(_as_pair, strict=False)(_typed_as_pair)
