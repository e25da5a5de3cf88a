"""Prices for carrying each order to the nodes that make it, by primal-dual hybrid gradient.

Each order has a flow on every arc of its slots, at most the machines' own flow there, which must
bring its share to each node. The dual of that demand is the order's `potential` at the node.
"""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import inlined, kernel, records, vectorised
from distopt.core.types import Floats, Ints
from distopt.problems.mill.methods.bound.relaxation import Relaxation
from distopt.solvers.model import Program

Singles = NDArray[np.float32]
OVERSHOOT = np.float32(1.9)  # each step goes this many times as far; it converges below 2
ZERO, TWO = np.float32(0), np.float32(2)
ARC_SIZE, DUAL_SIZE, TOLL_SIZE = 0.3, 6.0, 0.1
VECTOR = 8  # slots of a period are padded to a multiple of this


class Network(NamedTuple):
    """What does not change. A lane is a slot or padding; the lanes of a period are adjacent."""

    column: NDArray[Any]  # cost, lower, upper, step
    row: NDArray[Any]  # lower, upper, step
    row_start: Ints
    entry: NDArray[Any]  # column, value
    arc: Ints
    first_lane: Ints  # by period, and last their number
    lane: NDArray[Any]  # grade (-1 for padding), slot, and the same order's lane before (or -1)
    share: Ints
    steps: Singles  # of flows, tolls and potentials


class Iterate(NamedTuple):
    value: Floats  # by column
    reduced_cost: Floats
    dual: Floats  # by row
    flow: Singles  # by group and old grade, then by period, new grade and lane
    toll: Singles  # the dual of flow <= arc
    potential: Singles  # by group, grade and lane
    mean_potential: Singles  # over the last call


def build_network(relaxation: Relaxation, cost_scale: float) -> Network:
    """The step sizes are those of Pock and Chambolle, scaled to the sizes that are expected."""
    dual_size, toll_size = DUAL_SIZE * cost_scale, TOLL_SIZE * cost_scale
    program, orders, arc = relaxation.paper, relaxation.orders, relaxation.arc
    periods, grades = arc.shape[1:3]
    slots = np.arange(len(orders.slot_order) * orders.routed)
    order, period = orders.slot_order[slots], orders.slot_period[slots]
    count = np.bincount(period, minlength=periods)
    first_lane = np.append(0, np.cumsum(-(-count // VECTOR) * VECTOR))
    lane_of = slots + (first_lane[:-1] - count.cumsum() + count)[period]
    lane = records(grade=np.full(first_lane[-1], -1), slot=0, before=-1)
    lane["grade"][lane_of], lane["slot"][lane_of] = orders.grade[order], slots
    by_order = np.argsort(order, kind="stable")
    follows = np.diff(order[by_order]) == 0
    lane["before"][lane_of[by_order[1:][follows]]] = lane_of[by_order[:-1][follows]]

    matrix = program.matrix.tocsr()
    size = np.ones(len(program.cost))
    size[arc] = ARC_SIZE
    weight = abs(matrix).sum(axis=0) * dual_size
    weight[arc] += count[:, None, None] * toll_size
    weight[relaxation.share] += toll_size
    row_weight = (abs(matrix) @ size).clip(1e-9)
    steps = (
        ARC_SIZE / (3 * toll_size),
        toll_size / (2 * ARC_SIZE),
        toll_size / (2 * grades * ARC_SIZE + 1),
    )
    return Network(
        column=records(
            cost=program.cost,
            lower=program.lower,
            upper=program.upper,
            step=size / weight.clip(1e-9),
        ),
        row=records(lower=program.row_lower, upper=program.row_upper, step=dual_size / row_weight),
        row_start=matrix.indptr.astype(np.int64),
        entry=records(column=matrix.indices.astype(np.int64), value=matrix.data),
        arc=arc,
        first_lane=first_lane,
        lane=lane,
        share=relaxation.share,
        steps=np.array(steps, dtype=np.float32),
    )


def first_iterate(network: Network) -> Iterate:
    groups, _, grades, _ = network.arc.shape
    flow, toll = np.zeros((2, groups, grades, grades * len(network.lane)), np.float32)
    potential, mean = np.zeros((2, groups, grades, len(network.lane)), np.float32)
    value, dual = np.zeros(len(network.column)), np.zeros(len(network.row))
    return Iterate(value, network.column["cost"].copy(), dual, flow, toll, potential, mean)


def advance(network: Network, iterate: Iterate, steps: int) -> None:
    scratch = np.zeros((4, *iterate.potential.shape[1:]), np.float32)
    iterate.mean_potential[:] = 0
    _advance(network, iterate, np.zeros_like(iterate.value), scratch, steps)
    iterate.mean_potential[:] /= max(steps, 1)


def priced_program(relaxation: Relaxation, network: Network, iterate: Iterate) -> Program:
    """The LP with the routing moved into its costs, which is a relaxation for any potentials >= 0.

    An order's flow brings it to a node only by climbing to that node's potential, so the
    potentials of its shares are at most the climbs along the machines' arcs.
    """
    cost, lane = relaxation.whole.cost.copy(), network.lane
    real = np.flatnonzero(lane["grade"] >= 0)
    for group, potential in enumerate(iterate.mean_potential.astype(float).clip(0)):
        cost[relaxation.share[group, lane["slot"][real]]] += potential[lane["grade"][real], real]
        before = potential[:, lane["before"]] * (lane["before"] >= 0)
        for period, arc in enumerate(relaxation.arc[group]):
            lanes = slice(*network.first_lane[period : period + 2])
            here = potential[:, lanes]
            cost[arc] -= (here[None] - here[:, None]).clip(0).sum(axis=2)
            cost[arc.diagonal()] -= (here - before[:, lanes]).clip(0).sum(axis=1)
    return replace(relaxation.whole, cost=cost)


@kernel
def _advance(network: Network, state: Iterate, ahead: Floats, scratch: Singles, steps: int) -> None:
    for _ in range(steps):
        _step_columns(network, state, ahead)
        _step_rows(network, state, ahead)
        for group in range(len(state.potential)):
            _step_arcs(network, state, ahead, scratch, group)
            _step_potentials(network, state, ahead, scratch, group)


@inlined
def _step_columns(network: Network, state: Iterate, ahead: Floats) -> None:
    """`ahead` gets the values as the duals are to see them: one step further on."""
    for j in range(len(ahead)):
        column, old = network.column[j], state.value[j]
        new = min(max(old - column.step * state.reduced_cost[j], column.lower), column.upper)
        ahead[j], state.value[j] = 2 * new - old, old + OVERSHOOT * (new - old)
        state.reduced_cost[j] = column.cost


@inlined
def _step_rows(network: Network, state: Iterate, ahead: Floats) -> None:
    for i in range(len(state.dual)):
        row = network.row[i]
        entries = network.entry[network.row_start[i] : network.row_start[i + 1]]
        activity = 0.0
        for k in range(len(entries)):
            activity += entries[k].value * ahead[entries[k].column]
        old = state.dual[i]
        new = max(old + row.step * (row.lower - activity), 0.0)
        new += min(old + row.step * (row.upper - activity), 0.0)
        dual = state.dual[i] = old + OVERSHOOT * (new - old)
        for k in range(len(entries)):
            state.reduced_cost[entries[k].column] -= dual * entries[k].value


@inlined
def _step_arcs(
    network: Network, state: Iterate, ahead: Floats, scratch: Singles, group: int
) -> None:
    inflow, outflow, before, carried_out = scratch[0], scratch[1], scratch[2], scratch[3]
    potential, grades = state.potential[group], state.potential.shape[1]
    for grade in range(grades):
        for j in range(len(network.lane)):
            earlier = network.lane[j].before
            before[grade, j] = potential[grade, earlier] if earlier >= 0 else ZERO
    for period in range(len(network.first_lane) - 1):
        first, end = network.first_lane[period], network.first_lane[period + 1]
        for old in range(grades):
            for new in range(grades):
                column = network.arc[group, period, old, new]
                if network.column[column].upper == 0:
                    continue
                start = first * grades + new * (end - first)
                state.reduced_cost[column] -= _step_arc(
                    state.flow[group, old, start : start + end - first],
                    state.toll[group, old, start : start + end - first],
                    (before if old == new else potential)[old, first:end],
                    potential[new, first:end],
                    (carried_out if old == new else outflow)[old, first:end],
                    inflow[new, first:end],
                    np.float32(ahead[column]),
                    network.steps[0],
                    network.steps[1],
                )
    for grade in range(grades):
        for j in range(len(network.lane)):
            if network.lane[j].before >= 0:
                outflow[grade, network.lane[j].before] += carried_out[grade, j]
            carried_out[grade, j] = 0


@vectorised
def _step_arc(
    flow: Singles,
    toll: Singles,
    tail: Singles,
    head: Singles,
    outflow: Singles,
    inflow: Singles,
    room: np.float32,
    flow_step: np.float32,
    toll_step: np.float32,
) -> np.float32:
    """All orders on one arc. Gives the sum of their tolls."""
    tolls = ZERO
    for k in range(len(flow)):
        old, old_toll = flow[k], toll[k]
        new = max(old + flow_step * (head[k] - tail[k] - old_toll), ZERO)
        ahead = TWO * new - old
        new_toll = max(old_toll + toll_step * (ahead - room), ZERO)
        flow[k] = _flushed(old + OVERSHOOT * (new - old))
        toll[k] = new_toll = _flushed(old_toll + OVERSHOOT * (new_toll - old_toll))
        tolls += new_toll
        outflow[k] += ahead
        inflow[k] += ahead
    return tolls


@inlined
def _flushed(value: np.float32) -> np.float32:
    """Numbers that fade towards 0 would become subnormal, which is slow."""
    return value if abs(value) > np.float32(1e-20) else ZERO


@inlined
def _step_potentials(
    network: Network, state: Iterate, ahead: Floats, scratch: Singles, group: int
) -> None:
    inflow, outflow, potential = scratch[0], scratch[1], state.potential[group]
    for j in range(len(network.lane)):
        if network.lane[j].grade >= 0:
            outflow[network.lane[j].grade, j] += ahead[network.share[group, network.lane[j].slot]]
    for grade in range(len(potential)):
        for j in range(len(network.lane)):
            old = potential[grade, j]
            new = max(old + network.steps[2] * (outflow[grade, j] - inflow[grade, j]), ZERO)
            potential[grade, j] = _flushed(old + OVERSHOOT * (new - old))
            state.mean_potential[group, grade, j] += new
            inflow[grade, j] = outflow[grade, j] = 0
    for j in range(len(network.lane)):
        lane = network.lane[j]
        if lane.grade >= 0:
            state.reduced_cost[network.share[group, lane.slot]] += potential[lane.grade, j]
