"""Whole shifts: commit the whole parts, round up the largest fractions, and price again."""

import math
from collections import Counter

import numpy as np
from scipy.sparse import csc_array

from distopt.core.types import Floats, Ints
from distopt.problems.harvest.instance import NONE
from distopt.problems.harvest.methods.columns.routes import RouteSpace, route_of
from distopt.problems.harvest.plan import Routes
from distopt.search.columns.generation import Generation
from distopt.search.columns.pricing import Columns
from distopt.search.effort import Effort

LEAST_FRACTION = 0.03  # a smaller one is dropped
PRICING_ROUNDS = 2
SHARE_PER_STEP = 0.08  # of the fractions, rounded up in one step when there is time


def round_shifts(generation: Generation, space: RouteSpace, effort: Effort) -> Routes:
    """The steps grow as the time runs out, and the last takes all that is left."""
    routes: Routes = Counter()
    step_seconds = 0.0
    while generation.tags is not None:
        tags, before = generation.tags, effort.seconds
        values = generation.pool_values * (tags[:, 0] != NONE)
        counts = np.floor(values + 1e-6)
        fractions = values - counts
        waiting = np.argsort(-fractions, kind="stable")[: int((fractions > LEAST_FRACTION).sum())]
        last = effort.spent or (effort.by_clock and before < 1.5 * step_seconds)
        if last:
            waiting = waiting[fractions[waiting] > 0.25]
        elif counts.sum() > len(waiting):
            waiting = waiting[fractions[waiting] > 0.9]
        else:
            hurry = 5 * step_seconds / before if effort.by_clock else 0
            waiting = waiting[: math.ceil(max(SHARE_PER_STEP, hurry) * len(waiting))]
        _round_up(generation, space, tags, counts, waiting)
        chosen = np.flatnonzero(counts)
        if not len(chosen):
            break
        for tag, count in zip(tags[chosen], counts[chosen], strict=True):
            routes[route_of(space.forest, tag)] += int(count)
        if last:
            break
        _commit(generation, space, tags[chosen], counts[chosen])
        solved = generation.solution
        generation.generate(effort, PRICING_ROUNDS, 0)
        if generation.solution is solved:
            break
        step_seconds = before - effort.seconds if effort.by_clock else 0.0
    return routes


def _round_up(
    generation: Generation, space: RouteSpace, tags: Ints, counts: Floats, waiting: Ints
) -> None:
    """As far as the shifts and the loaders allow."""
    chosen = np.flatnonzero(counts)
    room = generation.lp.row_upper - space.trucks(tags[chosen]) @ counts[chosen]
    uses = space.trucks(tags[waiting])
    for k, column in enumerate(waiting):
        entries = slice(uses.indptr[k], uses.indptr[k + 1])
        rows, used = uses.indices[entries], uses.data[entries]
        if (room[rows] >= used - 1e-6).all():
            room[rows] -= used
            counts[column] += 1


def _commit(generation: Generation, space: RouteSpace, tags: Ints, counts: Floats) -> None:
    """The shifts leave the LP, and the room that they bring stays, to be filled or not."""
    generation.lp.use_up(space.trucks(tags) @ counts)
    room = space.room(tags) @ counts
    move = np.flatnonzero(room * space.usable)
    no_route = np.full((len(move), tags.shape[1]), NONE)
    generation.add(
        Columns(np.zeros(len(move)), csc_array(space.moves[:, move]), no_route), room[move]
    )
