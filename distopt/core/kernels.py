"""Numba decorators, with a disk cache that follows every source file of a kernel's folder."""

import functools
import hashlib
import inspect
import logging
import os
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from filelock import FileLock
from numba.core import event
from numba.extending import register_jitable
from numpy.typing import ArrayLike, DTypeLike, NDArray

Function = TypeVar("Function", bound=Callable[..., Any])
log = logging.getLogger(__name__)
_numba: Any = numba  # its stubs leave out the settings and options used here


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls. It may not allocate, frees the GIL and is cached."""
    users_folder = _numba.config.CACHE_DIR
    # Numba reads this setting while it decorates, so a user's own kernels are not affected.
    _numba.config.CACHE_DIR = str(_cache_folder(Path(inspect.getfile(function)).parent))
    try:
        options = {"cache": True, "nogil": True, "no_cfunc_wrapper": True, "_nrt": False}
        return cast(Function, _numba.njit(error_model="numpy", **options)(function))
    finally:
        _numba.config.CACHE_DIR = users_folder


def inlined(function: Function) -> Function:
    """Compiles a function into the kernels that call it. It may not allocate arrays.

    Without reference counts and calls, a named tuple of arrays costs nothing to pass.
    """
    return cast(Function, _compile_into_callers(function, forceinline=True))


def called(function: Function) -> Function:
    """Like `inlined`, but compiled once for all callers: for a long function with many of them."""
    return cast(Function, _compile_into_callers(function))


def vectorised(function: Function) -> Function:
    """Like `inlined`, but sums may be reordered, so the last digits depend on the processor."""
    return cast(Function, _compile_into_callers(function, fastmath=True))


def _compile_into_callers(function: Function, **options: bool) -> Any:
    # Python never calls these, and their wrappers would take most of the time to compile.
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True, "_nrt": False}
    return register_jitable(error_model="numpy", **options)(function)


def blank_records(shape: int | tuple[int, ...], **kinds: DTypeLike) -> NDArray[Any]:
    """Kernels read a record's fields as attributes, and find them side by side in memory."""
    return np.zeros(shape, np.dtype(list(kinds.items()), align=True))


def records(**fields: ArrayLike) -> NDArray[Any]:
    arrays = dict(zip(fields, np.broadcast_arrays(*fields.values()), strict=True))
    shape = next(iter(arrays.values())).shape
    filled = blank_records(shape, **{name: array.dtype for name, array in arrays.items()})
    for name, array in arrays.items():
        filled[name] = array
    return filled


@contextmanager
def compiling(source_file: str) -> Iterator[None]:
    """Wraps a first call of kernels, so that one process compiles and the others wait for it."""
    lock = FileLock(_cache_folder(Path(source_file).parent) / "lock")
    with lock, event.install_listener("numba:compile", _Announcer()):
        yield


class _Announcer(event.Listener):
    announced = False

    def on_start(self, _: event.Event) -> None:
        if not self.announced:
            log.info("Compiling the search. This happens once, and is not counted as search time.")
        self.announced = True

    def on_end(self, _: event.Event) -> None:
        pass


@functools.cache
def _cache_folder(sources: Path) -> Path:
    """Numba watches a kernel's own file alone, and would miss a change in what it calls."""
    digest = hashlib.sha256()
    for path in [
        Path(__file__),
        Path(__file__).with_name("draws.py"),
        *sorted(sources.glob("*.py")),
    ]:
        digest.update(path.read_bytes())
    users_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    for root in (_numba.config.CACHE_DIR, sources / "__pycache__", users_cache / "distopt"):
        folder = Path(root) / f"kernels-{digest.hexdigest()[:16]}"
        if root:
            with suppress(OSError):
                folder.mkdir(parents=True, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return Path(tempfile.mkdtemp(prefix="distopt-kernels-"))
