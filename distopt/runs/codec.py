"""A search's state as JSON and one block of bytes, and back, with no code run from the file.

Plain values stand as they are. Any other is a list that starts with its kind. An object is rebuilt
from its fields without a call to its class, which must belong to one of the given packages.
"""

import importlib
import math
import sys
from collections import Counter, deque
from collections.abc import Callable, Collection
from dataclasses import is_dataclass
from enum import Enum
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.random import Generator, SeedSequence

from distopt.core.packing import Sealed, seal

COLLECTIONS: dict[str, Any] = {"tuple": tuple, "set": set, "frozenset": frozenset}
MAPPINGS: dict[str, Any] = {"dict": dict, "counter": Counter}
BIT_GENERATORS = ("PCG64", "PCG64DXSM", "MT19937", "Philox", "SFC64")
SPARSE = ("csc_array", "csr_array")
SHARED = ("list", "deque", "array", "object", "generator", *MAPPINGS, "set")  # may be changed


class UnstorableError(Exception):
    """The state holds something that a checkpoint has no form for."""


class Encoder:
    """A value that is held in two places is written once, and so stays one value."""

    def __init__(self, packages: Collection[str]) -> None:
        self.block, self._packages = bytearray(), packages
        self._numbers: dict[int, tuple[int, object]] = {}  # the value is held, so its id stays its

    def encode(self, value: Any) -> Any:
        kind = type(value)
        if value is None or kind in (bool, int, str) or (kind is float and math.isfinite(value)):
            return value
        if id(value) in self._numbers:
            return ["same", self._numbers[id(value)][0]]
        name, parts = self._form(value)
        if name in SHARED:
            self._numbers[id(value)] = len(self._numbers), value
        return [name, *parts()]

    def _form(self, value: Any) -> tuple[str, Callable[[], list[Any]]]:
        kind, each = type(value), self._each
        if kind is float:
            return "float", lambda: [repr(value)]
        if kind in (list, *COLLECTIONS.values()):
            return kind.__name__, lambda: each(value)
        if kind in MAPPINGS.values():
            return kind.__name__.lower(), lambda: [each(value), each(value.values())]
        if kind is deque:
            return "deque", lambda: [value.maxlen, each(value)]
        if kind in (range, slice):
            return kind.__name__, lambda: each([value.start, value.stop, value.step])
        if kind is bytes:
            return "bytes", lambda: self._stored(value)
        if kind is np.ndarray or isinstance(value, np.generic):
            return "array" if kind is np.ndarray else "scalar", lambda: self._array(value)
        if kind is Generator:
            seeds = value.bit_generator.seed_seq.state
            return "generator", lambda: each([value.bit_generator.state, seeds])
        if kind is pa.Table:
            return "table", lambda: self._table(value)
        if kind is Sealed:
            return "sealed", lambda: [self.encode(value.open())]
        if kind.__name__ in SPARSE:
            arrays = value.data, value.indices, value.indptr, value.shape
            return "sparse", lambda: [kind.__name__, *each(arrays)]
        return self._own_form(value)

    def _own_form(self, value: Any) -> tuple[str, Callable[[], list[Any]]]:
        kind = type(value)
        name = f"{kind.__module__}:{kind.__qualname__}"
        if "<" in name or not _is_allowed(kind.__module__, self._packages):
            raise UnstorableError(name)
        if isinstance(value, Enum):
            return "enum", lambda: [name, value.name]
        if isinstance(value, tuple) and hasattr(kind, "_fields"):
            return "record", lambda: [name, self._fields(value, kind._fields)]
        if not _is_plain(kind):
            raise UnstorableError(name)
        slots = [slot for base in kind.__mro__ for slot in vars(base).get("__slots__", ())]
        names = [*getattr(value, "__dict__", ()), *(slot for slot in slots if slot[:2] != "__")]
        return "object", lambda: [name, self._fields(value, names)]

    def _each(self, values: Any) -> list[Any]:
        return [self.encode(value) for value in values]

    def _fields(self, value: Any, names: Any) -> dict[str, Any]:
        return {name: self.encode(getattr(value, name)) for name in names}

    def _stored(self, content: bytes) -> list[Any]:
        self.block += content
        return [len(self.block) - len(content), len(content)]

    def _array(self, array: Any) -> list[Any]:
        if array.dtype.hasobject:
            raise UnstorableError("an array of objects")
        order = "F" if array.flags.f_contiguous and not array.flags.c_contiguous else "C"
        return [_dtype_form(array.dtype), array.shape, order, *self._stored(array.tobytes(order))]

    def _table(self, table: pa.Table) -> list[Any]:
        with pa.ipc.new_stream(sink := pa.BufferOutputStream(), table.schema) as writer:
            writer.write_table(table)
        return self._stored(sink.getvalue().to_pybytes())


class Decoder:
    """It has a method for each kind. A damaged form may raise any exception."""

    def __init__(self, packages: Collection[str], block: bytes) -> None:
        self._packages, self._block = packages, block
        self._shared: list[Any] = []

    def decode(self, form: Any) -> Any:
        if not isinstance(form, list):
            return form
        kind, *parts = form
        if kind in SHARED:
            self._shared.append(_UNFINISHED)
        number = len(self._shared) - 1
        if kind in COLLECTIONS:
            value = COLLECTIONS[kind](self._read_list(*parts))
        elif kind in MAPPINGS:
            pairs = zip(*(self._read_list(*part) for part in parts), strict=True)
            value = MAPPINGS[kind](dict(pairs))
        else:
            value = getattr(self, f"_read_{kind}")(*parts)
        if kind in SHARED:
            self._shared[number] = value
        return value

    def _read_same(self, number: int) -> Any:
        if self._shared[number] is _UNFINISHED:
            raise ValueError("a list or a dict holds itself")
        return self._shared[number]

    def _read_float(self, text: str) -> float:
        return float(text)

    def _read_list(self, *items: Any) -> list[Any]:
        return [self.decode(item) for item in items]

    def _read_deque(self, most: int | None, items: list[Any]) -> deque[Any]:
        return deque(self._read_list(*items), most)

    def _read_range(self, *ends: Any) -> range:
        return range(*self._read_list(*ends))

    def _read_slice(self, *ends: Any) -> slice:
        return slice(*self._read_list(*ends))

    def _read_bytes(self, start: int, size: int) -> bytes:
        return self._block[start : start + size]

    def _read_array(self, dtype: Any, shape: list[int], order: Any, *place: int) -> Any:
        flat = np.frombuffer(self._read_bytes(*place), _dtype_of(dtype))  # refuses objects
        return flat.reshape(shape, order=order).copy(order)

    def _read_scalar(self, *parts: Any) -> Any:
        return self._read_array(*parts)[()]

    def _read_generator(self, *parts: Any) -> Generator:
        state, seeds = self._read_list(*parts)
        name = BIT_GENERATORS[BIT_GENERATORS.index(state["bit_generator"])]
        bits = getattr(np.random, name)(SeedSequence(**seeds))
        bits.state = state
        return Generator(bits)

    def _read_table(self, *place: int) -> pa.Table:
        table = pa.ipc.open_stream(self._read_bytes(*place)).read_all()
        table.validate(full=True)
        return table

    def _read_sealed(self, form: Any) -> Sealed[Any]:
        return seal(self.decode(form))

    def _read_sparse(self, name: str, *parts: Any) -> Any:
        *arrays, shape = self._read_list(*parts)
        kind = getattr(importlib.import_module("scipy.sparse"), SPARSE[SPARSE.index(name)])
        return kind(tuple(arrays), shape=shape)

    def _read_enum(self, name: str, member: str) -> Any:
        return self._class(name).__members__[member]

    def _read_record(self, name: str, fields: dict[str, Any]) -> Any:
        kind = self._class(name)
        if tuple(fields) != kind._fields:
            raise ValueError(f"{name} has other fields")
        return tuple.__new__(kind, self._read_list(*fields.values()))

    def _read_object(self, name: str, fields: dict[str, Any]) -> Any:
        kind = self._class(name)
        wanted = getattr(kind, "__dataclass_fields__", {})
        if not _is_plain(kind) or any(n not in fields and not hasattr(kind, n) for n in wanted):
            raise ValueError(f"{name} has other fields")
        value = self._shared[-1] = object.__new__(kind)
        for field, form in fields.items():
            if field.startswith("__") or isinstance(getattr(kind, field, None), property):
                raise ValueError(f"{name} has no field {field}")
            object.__setattr__(value, field, self.decode(form))
        return value

    def _class(self, name: str) -> Any:
        module, _, path = name.partition(":")
        if not _is_allowed(module, self._packages):
            raise ValueError(f"{name} is no class of this problem")
        found: Any = importlib.import_module(module)
        for part in path.split("."):
            found = vars(found)[part]
        if not isinstance(found, type) or found.__module__ != module:
            raise ValueError(f"{name} is no class of this problem")
        return found


_UNFINISHED = object()


def _is_allowed(module: str, packages: Collection[str]) -> bool:
    """To import a package's `__main__` would be to run it."""
    top, *rest = module.split(".")
    return top in packages and top not in sys.stdlib_module_names and "__main__" not in rest


def _is_plain(kind: type) -> bool:
    """Whether its fields are all that there is to it."""
    hooks = ["__del__", "__reduce__", "__reduce_ex__", "__new__"]
    hooks += [] if is_dataclass(kind) else ["__setstate__"]
    return not any(hook in vars(base) for base in kind.__mro__[:-1] for hook in hooks)


def _dtype_form(dtype: np.dtype[Any]) -> Any:
    """Unlike NumPy's own, it keeps the flag for alignment, by which Numba tells types apart."""
    if dtype.subdtype:
        return [_dtype_form(dtype.subdtype[0]), dtype.subdtype[1]]
    if not dtype.fields:
        return dtype.str
    kinds, offsets = zip(*(dtype.fields[name][:2] for name in dtype.names or ()), strict=True)
    form = {"names": dtype.names, "formats": list(map(_dtype_form, kinds)), "offsets": offsets}
    return form | {"itemsize": dtype.itemsize, "aligned": dtype.isalignedstruct}


def _dtype_of(form: Any) -> np.dtype[Any]:
    if isinstance(form, list):
        return np.dtype((_dtype_of(form[0]), tuple(form[1])))
    if isinstance(form, dict):
        form = form | {"formats": list(map(_dtype_of, form["formats"]))}
    return np.dtype(form)
