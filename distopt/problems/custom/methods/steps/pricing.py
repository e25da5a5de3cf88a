"""The call of the cost function, and the weighing of cost against violation."""

from distopt.core.kernels import inlined
from distopt.core.types import Floats
from distopt.problems.custom.methods.steps.machine import call_address, copy
from distopt.problems.custom.methods.steps.state import FAILED, UNPRICED, Dials, State, Work

SAMPLES = 200  # of changes in violation, which set the scale of its weight
MOST_PRESSURE = 1e6


@inlined
def price(work: Work, state: State) -> int:
    """Scores the trials, and keeps the best solution ever seen."""
    dials = state.dials[0]
    status = call_address(work.address, work.trials.ctypes.data, work.scores.ctypes.data)
    if status == FAILED:
        return FAILED
    for row in range(len(work.trials)):
        cost, violation = work.scores[row, 0], work.scores[row, 1]
        if not cost > -1e308 or violation != violation:
            return FAILED
        violation = max(violation, 0.0)
        if cost >= UNPRICED or violation >= UNPRICED:
            cost = violation = UNPRICED
        work.scores[row, 0], work.scores[row, 1] = cost, violation
        if is_better(cost, violation, dials.best_cost, dials.best_violation):
            dials.best_cost, dials.best_violation = cost, violation
            copy(work.trials[row], state.best)
    dials.evaluations += len(work.trials)
    return status


@inlined
def is_better(cost: float, violation: float, other_cost: float, other_violation: float) -> bool:
    return violation < other_violation or (violation == other_violation and cost < other_cost)


@inlined
def energy(dials: Dials, scores: Floats, row: int) -> float:
    return scores[row, 0] + dials.weight * scores[row, 1]


@inlined
def rise(work: Work, row: int, state: State, member: int) -> float:
    """How much worse a trial is than a member. A difference within rounding is none."""
    dials = state.dials[0]
    before = energy(dials, state.scores, member)
    change = energy(dials, work.scores, row) - before
    return change if abs(change) > 1e-14 * abs(before) else 0.0


@inlined
def weigh(work: Work, row: int, state: State, member: int) -> None:
    """Moves the weight of violation so that the member is feasible for its share of the time."""
    dials, own, other = state.dials[0], state.scores[member], work.scores[row]
    if dials.sampled < SAMPLES and own[1] != other[1] and max(own[1], other[1]) < UNPRICED:
        dials.sampled += 1
        dials.cost_spread += abs(own[0] - other[0])
        dials.violation_spread += abs(own[1] - other[1])
    if dials.sampled:
        push = 1.0 if own[1] > 0 else 1 - 1 / dials.feasible_share
        pressure = dials.pressure * max(1 + dials.pressure_gain * push, 0.9)
        dials.pressure = min(max(pressure, 1 / MOST_PRESSURE), MOST_PRESSURE)
        scale = dials.cost_spread / dials.violation_spread if dials.cost_spread else 1.0
        dials.weight = dials.pressure * scale
