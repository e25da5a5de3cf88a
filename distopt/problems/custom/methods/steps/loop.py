"""The loop that every method runs."""

from distopt.core.kernels import inlined, kernel
from distopt.problems.custom.methods.steps.breeding import breed, make_room
from distopt.problems.custom.methods.steps.chains import CURRENT, anneal, descend, kicks
from distopt.problems.custom.methods.steps.cloud import note, sample
from distopt.problems.custom.methods.steps.differences import differ, select
from distopt.problems.custom.methods.steps.machine import copy, give_gil, take_gil
from distopt.problems.custom.methods.steps.memory import remember
from distopt.problems.custom.methods.steps.operators import (
    REVIEW,
    credit,
    draw_solution,
    mutate,
    review,
)
from distopt.problems.custom.methods.steps.pricing import price, rise, weigh
from distopt.problems.custom.methods.steps.state import (
    ANNEAL,
    CMA,
    DE,
    GA,
    GO_ON,
    ILS,
    NONE,
    State,
    Work,
    keep,
)


@kernel
def search(work: Work, state: State, until: int) -> int:
    """Goes on until there have been so many evaluations in all, or the pricing says otherwise."""
    dials, batch, status = state.dials[0], len(work.trials), GO_ON
    # Otherwise each call of Python would hand the lock to another thread, and wait for it.
    held = take_gil() if work.needs_gil else 0
    while status == GO_ON and dials.evaluations < until:
        for row in range(batch):
            _propose(work, row, state)
        status = price(work, state)
        for row in range(batch):
            _take_in(work, row, state)
        if dials.evaluations % REVIEW < batch:
            review(state)
    if work.needs_gil:
        give_gil(held)
    return status


@inlined
def _propose(work: Work, row: int, state: State) -> None:
    dials, trial, origin = state.dials[0], work.trials[row], work.origins[row]
    origin.parent, origin.move, mutations = NONE, NONE, 0
    if dials.has_start:
        copy(state.best, trial)
        dials.has_start = False
    elif dials.count < dials.wanted:
        draw_solution(work, dials, trial)
    elif dials.method == CMA:
        sample(work, row, state)
    elif dials.method == DE:
        differ(work, row, state)
    elif dials.method == GA:
        mutations = breed(work, row, state)
    else:
        origin.parent, mutations = CURRENT, kicks(state) if dials.method == ILS else 1
        copy(state.genes[CURRENT], trial)
    for _ in range(mutations):
        origin.move = mutate(work, state, trial)


@inlined
def _take_in(work: Work, row: int, state: State) -> None:
    dials, parent, gain = state.dials[0], work.origins[row].parent, 0.0
    if parent == NONE:
        member = dials.count if dials.count < dials.wanted else NONE
        dials.count += member != NONE
    elif dials.method == CMA:
        member = NONE
        note(work, row, state)
    elif dials.method == DE:
        member = select(work, row, state)
    else:
        weigh(work, row, state, parent)
        if dials.method == GA:
            gain = 1.0 * (rise(work, row, state, parent) < 0)
            member = make_room(work, row, state)
        else:
            gain = anneal(work, row, state) if dials.method == ANNEAL else descend(work, row, state)
            member = CURRENT if gain >= 0 else NONE
        credit(state, work.origins[row].move, max(gain, 0.0))
    if gain > 0:
        remember(work, row, state, parent)
    if member != NONE:
        keep(work, row, state, member)
