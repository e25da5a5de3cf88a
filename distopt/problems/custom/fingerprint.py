"""A digest of a function with the code and data that it reaches, the same in every process.

File names, line numbers, comments and addresses do not count. Installed libraries count by name.
"""

import functools
import hashlib
import inspect
import site
import sys
import sysconfig
from collections.abc import Iterator, Mapping
from types import CodeType, FunctionType, ModuleType
from typing import Any

import numpy as np

DIGITS = 20
PLAIN = (type(None), bool, int, float, complex, str, range, type(...))


def fingerprint(value: object) -> str:
    return _Walk().digest(value).hex()[:DIGITS]


class _Walk:
    def __init__(self) -> None:
        self._seen: dict[int, tuple[object, bytes]] = {}  # holding each object keeps its id its own

    def digest(self, value: Any) -> bytes:
        if type(value) in PLAIN or isinstance(value, np.generic):
            return f"{value!r},".encode(errors="backslashreplace")
        if id(value) not in self._seen:
            self._seen[id(value)] = value, b"a cycle"
            content = hashlib.sha256(type(value).__name__.encode())
            for part in self._parts(value):
                content.update(part)
            self._seen[id(value)] = value, content.digest()
        return self._seen[id(value)][1]

    def _parts(self, value: Any) -> Iterator[bytes]:
        if isinstance(value, bytes | bytearray):
            yield bytes(value)
        elif type(value) in (set, frozenset):
            yield from sorted(map(self.digest, value))
        else:
            yield from map(self.digest, _contents(value))


def _contents(value: Any) -> Any:
    if type(value) in (list, tuple):
        return value
    if type(value) is dict:
        return value.items()
    if isinstance(value, np.ndarray):
        cells = value.tolist() if value.dtype.hasobject or value.dtype.names else value.tobytes()
        return str(value.dtype), value.shape, cells
    if isinstance(value, CodeType):
        return value.co_code, value.co_consts, value.co_names
    if isinstance(value, ModuleType):
        return [value.__name__]
    if isinstance(value, FunctionType):
        return _function_contents(value)
    if isinstance(value, type):
        if _is_installed(value.__module__):
            return value.__module__, value.__qualname__
        return value.__bases__, [own for name, own in vars(value).items() if _is_code(name, own)]
    if inspect.ismethod(value):
        return value.__func__, value.__self__
    for name in ("py_func", "__wrapped__", "fget"):  # Numba's, a decorator's and a property's
        if inspect.isfunction(inner := getattr(value, name, None)):
            return [inner]
    return _state(value)


def _function_contents(function: FunctionType) -> list[Any]:
    cells = [cell.cell_contents for cell in function.__closure__ or () if cell != type(cell)()]
    if _is_installed(function.__globals__.get("__name__", "")):
        return [function.__module__, function.__qualname__, cells]
    names = list(dict.fromkeys(_names(function.__code__)))
    reached = [function.__globals__[name] for name in names if name in function.__globals__]
    for module in (own for own in [*cells, *reached] if isinstance(own, ModuleType)):
        if not _is_installed(module.__name__):
            reached += [vars(module)[name] for name in names if name in vars(module)]
    return [function.__code__, function.__defaults__, function.__kwdefaults__, cells, reached]


def _names(code: CodeType) -> Iterator[str]:
    """Of the attributes and globals that it reads."""
    yield from code.co_names
    for inner in code.co_consts:
        yield from _names(inner) if isinstance(inner, CodeType) else ()


def _is_code(name: str, member: object) -> bool:
    return inspect.isfunction(member) or not name.startswith(("__", "_abc_"))


def _state(value: Any) -> list[Any]:
    """What a pickle of it would hold. A thing with no pickle counts by its type alone."""
    try:
        reduced = value.__reduce_ex__(4)
    except Exception:
        return list(value.items()) if isinstance(value, Mapping) else []
    if isinstance(reduced, str):
        return [reduced]
    return [list(part) if isinstance(part, Iterator) else part for part in reduced]


@functools.cache
def _is_installed(module: str) -> bool:
    if module.partition(".")[0] in (*sys.stdlib_module_names, "distopt"):
        return True
    folders = sysconfig.get_path("purelib"), site.getusersitepackages(), *site.getsitepackages()
    file = getattr(sys.modules.get(module), "__file__", None) or ""
    return module != "__main__" and file.startswith(folders)
