"""Values as bytes, for the way to a worker and back. Nothing packed is ever stored."""

import inspect
import io
import marshal
import pickle
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from types import CodeType
from typing import Any, Generic, TypeVar

import cloudpickle

from distopt.core.errors import InputError

Value = TypeVar("Value")
LONGEST_TRAIL = 12


def pack(value: object) -> bytes:
    """Code that a worker cannot import, such as a script's or a lambda, goes along by value."""
    with suppress(Exception):
        packed = pickle.dumps(value, pickle.HIGHEST_PROTOCOL)  # several times as fast
        if b"__main__" not in packed:
            return packed
    try:
        _ByValue(stream := io.BytesIO()).dump(value)
        return stream.getvalue()
    except Exception as error:
        raise InputError(
            f"{_culprit(value)} cannot be sent to a worker ({error}). "
            "Make it inside the function that uses it."
        ) from None


unpack = pickle.loads


class _ByValue(cloudpickle.Pickler):  # type: ignore[misc]
    def reducer_override(self, value: object) -> Any:
        if isinstance(value, CodeType):  # cloudpickle drops its file's name, which tracebacks need
            return marshal.loads, (marshal.dumps(value),)
        return super().reducer_override(value)


@dataclass(frozen=True)
class Sealed(Generic[Value]):
    """A value as it was. It can be kept and passed on at the cost of its bytes alone."""

    packed: bytes

    def open(self) -> Value:
        """Gives a new copy each time."""
        return unpack(self.packed)


def seal(value: Value) -> Sealed[Value]:
    return Sealed(pack(value))


def _culprit(value: object) -> str:
    """Follows the parts that cannot be packed, and names the last of them as its owner does."""
    seen, name, owner = {id(value)}, "An object", ""
    for _ in range(LONGEST_TRAIL):
        faulty = ((n, p) for n, p in _parts(value) if id(p) not in seen and not _can_pack(p))
        if (found := next(faulty, None)) is None:
            break
        if found[0]:
            kind = value if inspect.isfunction(value) else type(value)
            name, owner = f"`{found[0]}`", f" of `{kind.__name__}`"
        seen.add(id(value := found[1]))
    return f"{name}{owner} (a {type(value).__name__})"


def _parts(value: Any) -> Iterator[tuple[str, object]]:
    value = getattr(value, "py_func", value)  # Numba's wrapper
    if inspect.isfunction(value):
        with suppress(ValueError):
            used = inspect.getclosurevars(value)
            yield from (*used.nonlocals.items(), *used.globals.items())
    elif inspect.ismethod(value):
        yield from (("", value.__self__), ("", value.__func__))
    elif isinstance(value, partial):
        yield from (("", part) for part in (value.func, *value.args, *value.keywords.values()))
    elif isinstance(value, Mapping):
        yield from (("", part) for part in value.values())
    elif isinstance(value, list | tuple | set):
        yield from (("", part) for part in value)
    else:
        yield from getattr(value, "__dict__", {}).items()


def _can_pack(value: object) -> bool:
    with suppress(Exception):
        return bool(cloudpickle.dumps(value))
    return False
