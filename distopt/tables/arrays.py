"""Arrow tables turned into the arrays that models and kernels use."""

from collections.abc import Hashable, Sequence

import numpy as np
import pyarrow as pa
from numpy.typing import ArrayLike

from distopt.core.types import Floats


def dense(
    table: pa.Table, column: str, default: ArrayLike = 0.0, **axes: Sequence[Hashable]
) -> Floats:
    """One axis per key column, in the order of its labels. Where no value is given, the default."""
    array = np.full([len(labels) for labels in axes.values()], np.nan)
    places = []
    for name, labels in axes.items():
        position = {label: i for i, label in enumerate(labels)}
        places.append(np.array([position[label] for label in table[name].to_pylist()], dtype=int))
    array[tuple(places)] = np.array(table[column].to_pylist(), dtype=float)
    return np.where(np.isnan(array), np.asarray(default, dtype=float), array)
