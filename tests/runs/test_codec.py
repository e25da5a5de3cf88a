import json
from collections import Counter, deque
from dataclasses import dataclass
from enum import Enum
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from scipy.sparse import csc_array

from distopt.core.kernels import records
from distopt.core.packing import seal
from distopt.runs.codec import Decoder, Encoder, UnstorableError

PACKAGES = [__name__.partition(".")[0]]
KEYS = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text()
VALUES = st.recursive(
    KEYS | st.binary() | st.frozensets(KEYS),
    lambda inner: st.lists(inner) | st.lists(inner).map(tuple) | st.dictionaries(KEYS, inner),
)
RECORD = np.dtype([("flag", "?"), ("sizes", "f8", 2), ("inner", [("count", "i2")])])
DTYPES = arrays.scalar_dtypes() | st.just(RECORD)


class Pair(NamedTuple):
    left: object
    right: object


@dataclass(frozen=True, slots=True)
class Box:
    content: object


class Colour(Enum):
    RED = 1


class Tidy:
    def __del__(self):
        pass


def again(value):
    encoder = Encoder(PACKAGES)
    text = json.dumps(encoder.encode(value), allow_nan=False)
    return Decoder(PACKAGES, bytes(encoder.block)).decode(json.loads(text))


@given(VALUES)
def test_plain_values_come_back(value):
    assert again(value) == value and type(again(value)) is type(value)


@given(arrays.arrays(DTYPES, arrays.array_shapes(min_side=0)))
def test_arrays_come_back(array):
    for one in (array, array.T):
        copy = again(one)
        assert (copy.dtype, copy.shape, copy.tobytes()) == (one.dtype, one.shape, one.tobytes())
        assert copy.flags.writeable and copy.flags.f_contiguous == one.flags.f_contiguous


def test_the_other_kinds_come_back():
    table = pa.table({"a": [1.5]}, metadata={"key": "value"})
    value = [Pair(Box(Colour.RED), range(2)), Counter(a=2), deque([1], 3), np.float32(2), table]
    assert again(value) == value and list(map(type, again(value))) == list(map(type, value))
    assert again(table).schema.metadata == table.schema.metadata
    assert again(records(flag=[True], size=1.0)).dtype.isalignedstruct
    assert again(seal(Box([1]))).open() == Box([1])
    assert (again(csc_array(np.eye(2))).toarray() == np.eye(2)).all()


def test_a_generator_draws_and_spawns_as_it_would_have():
    rng = np.random.default_rng(np.random.SeedSequence(5, spawn_key=(1, 2)))
    rng.random(), rng.spawn(2)
    copy = again(rng)
    assert copy.random() == rng.random() and copy.spawn(1)[0].random() == rng.spawn(1)[0].random()


def test_a_value_in_two_places_stays_one():
    shared = np.zeros(2)
    first, box, other = again([shared, Box(Pair([], shared)), np.zeros(2)])
    assert first is box.content.right and first is not other


@pytest.mark.parametrize("value", [print, lambda: 0, np.array([None]), Tidy(), json.JSONDecoder()])
def test_what_has_no_form_is_named(value):
    with pytest.raises(UnstorableError):
        again(value)


@pytest.mark.parametrize(
    "form",
    [
        ["object", "subprocess:Popen", {}],
        ["object", f"{__name__}:Counter", {}],  # imported there, and defined elsewhere
        ["object", f"{__name__}:again", {}],
        ["object", f"{__name__}:Tidy", {}],
        ["object", f"{__name__}:Box", {"content": 1, "__class__": 1}],
        ["object", "distopt.__main__:main", {}],
        ["array", "O", [1], "C", 0, 8],
    ],
)
def test_a_file_cannot_reach_other_code(form):
    with pytest.raises(ValueError):
        Decoder([*PACKAGES, "distopt"], bytes(8)).decode(form)
