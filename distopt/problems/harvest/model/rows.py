"""Rows that exist only in some places of an array, and are NONE elsewhere."""

import numpy as np

from distopt.core.types import Bools, Floats, Ints
from distopt.problems.harvest.instance import NONE
from distopt.solvers.model import Model


def rows_where(model: Model, wanted: Bools, lower: Floats | float, upper: Floats | float) -> Ints:
    rows = np.full(wanted.shape, NONE)
    bounds = (np.broadcast_to(bound, wanted.shape)[wanted] for bound in (lower, upper))
    rows[wanted] = model.constraints(int(wanted.sum()), *bounds)
    return rows


def add_where(model: Model, rows: Ints, columns: Ints, factor: Floats | float = 1.0) -> None:
    model.add(rows[rows >= 0], columns[rows >= 0], np.broadcast_to(factor, rows.shape)[rows >= 0])
