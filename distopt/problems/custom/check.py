"""A solution must fit its encoding. Its cost and violation are the function's."""

import math
from collections.abc import Iterator

import numpy as np

from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.problems.custom.encodings import Encoding, Permutation
from distopt.problems.custom.instance import Task
from distopt.problems.custom.plan import known_cost, values_of


def check(task: Task, plan: Tables) -> Verdict:
    if misfits := list(_misfits(task.encoding, plan)):
        return Verdict(violations=misfits)
    cost, violation = known_cost(plan), 0.0
    if cost is None:
        cost, violation = task.cost.of(values_of(plan).astype(task.encoding.dtype))
    broken = [f"The cost function reports a violation of {violation:g}."] if violation > 0 else []
    broken += ["The cost function gives an infinite cost."] if cost == math.inf else []
    return Verdict({"cost": cost}, violations=broken)


def _misfits(encoding: Encoding, plan: Tables) -> Iterator[str]:
    genes = np.sort(plan["solution"]["gene"].to_numpy())
    if not np.array_equal(genes, np.arange(encoding.size)):
        yield f"It has {len(genes)} genes, and must have those from 0 to {encoding.size - 1}."
        return
    values, low, high = values_of(plan), encoding.low, encoding.high
    for gene in np.flatnonzero(~((low <= values) & (values <= high))):
        yield f"Gene {gene} is {values[gene]:g}, outside {low[gene]:g} to {high[gene]:g}."
    for gene in np.flatnonzero(values % 1) if encoding.dtype is np.int64 else ():
        yield f"Gene {gene} is {values[gene]:g}, which is no whole number."
    if isinstance(encoding, Permutation):
        for missing in np.setdiff1d(genes, values):
            yield f"The permutation lacks {missing}."
