"""Arrow tables turned into the arrays that models and kernels use."""

from collections.abc import Hashable, Sequence

import numpy as np
import pyarrow as pa

from distopt.core.types import Floats


def dense(table: pa.Table, column: str, **axes: Sequence[Hashable]) -> Floats:
    """One axis per key column, in the order of its labels. A missing row gives 0."""
    array = np.zeros([len(labels) for labels in axes.values()])
    places = []
    for name, labels in axes.items():
        position = {label: i for i, label in enumerate(labels)}
        places.append(np.array([position[label] for label in table[name].to_pylist()], dtype=int))
    array[tuple(places)] = table[column].to_pylist()
    return array
