"""Why a yard has no plan. Levels play no part in that.

A plan exists if all demand can be met and, apart from that, all compulsory areas can be placed
(the theorem of Mendelsohn and Dulmage). Each is one maximum flow, whose cut names the conflict.
"""

import numpy as np
from scipy.sparse import block_array, csr_array
from scipy.sparse.csgraph import breadth_first_order, maximum_flow

from distopt.core.errors import MOST_NAMES_LISTED
from distopt.core.types import Ints
from distopt.problems.density.instance import Yard
from distopt.problems.listings import spans


def find_conflict(yard: Yard) -> str | None:
    demand = np.bincount(yard.period, yard.demand, yard.periods).astype(np.int64)
    is_open, one = csr_array(yard.is_open), np.ones(len(yard.areas), dtype=np.int64)
    reasons = []
    periods, areas = _overloaded(csr_array(is_open.T), demand.clip(max=len(one) + 1), one)
    if len(periods):
        reasons.append(
            f"The demand of {_periods(yard, periods)} cannot be met: "
            f"areas needed {demand[periods].sum()}, areas open {len(areas)}."
        )
    areas, periods = _overloaded(is_open, one * yard.compulsory, demand.clip(max=len(one)))
    if len(areas):
        names = ", ".join(yard.areas[area] for area in areas[:MOST_NAMES_LISTED])
        names += ", ..." * (len(areas) > MOST_NAMES_LISTED)
        room = "no cooker runs in time"
        if len(periods):
            room = f"they are {len(areas)}, and fit only in {_periods(yard, periods)}, "
            room += f"where the demand is {demand[periods].sum()}"
        reasons.append(f"Not all of these areas can keep their use_by: {names} ({room}).")
    return " ".join(reasons) or None


def _overloaded(joins: csr_array, need: Ints, room: Ints) -> tuple[Ints, Ints]:
    """Rows that together need more than all the columns they join have room for, and those."""
    rows, columns = joins.shape
    if not (rows and columns):
        return np.flatnonzero(need), np.empty(0, dtype=np.int64)
    blocks = [
        [csr_array((1, 1)), csr_array(need[None]), None, None],
        [None, None, joins * (int(need.max()) + 1), None],
        [None, None, None, csr_array(room[:, None])],
        [csr_array((1, 1)), None, None, None],
    ]
    capacity = csr_array(block_array(blocks), dtype=np.int32)
    residual = capacity - maximum_flow(capacity, 0, rows + columns + 1).flow
    reached = np.sort(breadth_first_order(residual > 0, 0, return_predecessors=False))[1:] - 1
    return reached[reached < rows], reached[reached >= rows] - rows


def _periods(yard: Yard, periods: Ints) -> str:
    return f"period{'s' * (len(periods) > 1)} {spans(yard.period_number[periods])}"
