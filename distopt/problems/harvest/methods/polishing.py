"""MIPs over routes: all of them in a tiny forest, or those near a plan's in some of its periods."""

import math
from collections import Counter
from collections.abc import Collection

import numpy as np

from distopt.core.types import Ints
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.explicit import Tour, build_explicit, tour_of
from distopt.problems.harvest.methods.jobs import all_jobs
from distopt.problems.harvest.methods.pricing import SLACK
from distopt.problems.harvest.methods.routes import route_of
from distopt.problems.harvest.methods.volumes import Draft, settle
from distopt.problems.harvest.stability import price_of_changes
from distopt.search.effort import Effort
from distopt.solvers.highs import Solution, solve_mip

MOST_TOURS, MOST_PATHS, MOST_JOBS = 3_000, 60_000, 300  # in a forest that counts as tiny


def polish(
    forest: Forest,
    draft: Draft,
    periods: Collection[int],
    others: Ints | None,
    effort: Effort,
    nodes: int,
) -> Draft:
    """In these periods, the plan's tours and those of the other tags may be driven freely."""
    period = forest.fleet.period
    free = Counter(
        {route: n for route, n in draft.routes.items() if period[route.offer] in periods}
    )
    pooled = (
        []
        if others is None
        else [route_of(forest, tag) for tag in others if period[tag[0]] in periods]
    )
    tours = sorted({*map(tour_of, [*free, *pooled])})
    if not tours or effort.spent:
        return draft
    model = build_explicit(forest, draft.jobs, draft.routes - free, tours)
    limit = None if effort.by_clock else nodes
    found = solve_mip(
        model.program,
        effort.seconds,
        limit,
        start=model.start(free),
        should_stop=lambda *_: effort.spent,
    )
    cost = found.objective + price_of_changes(forest, draft.jobs)
    if found.values is None or cost > draft.cost - 1e-3:
        return draft
    return settle(forest, draft.jobs, draft.routes - free + model.routes(found.values)) or draft


def solve_exactly(
    forest: Forest, effort: Effort, nodes: int
) -> tuple[Draft | None, Solution] | None:
    """The whole problem as one MIP, whose bound is valid. None unless the forest is tiny."""
    if len(jobs := all_jobs(forest)) > MOST_JOBS or (tours := all_tours(forest)) is None:
        return None
    model = build_explicit(forest, jobs, Counter(), tours, choose_jobs=True)
    limit = None if effort.by_clock else nodes
    found = solve_mip(model.program, effort.seconds, limit, should_stop=lambda *_: effort.spent)
    if found.values is None:
        return None, found
    return settle(forest, model.jobs.chosen(found.values), model.routes(found.values)), found


def all_tours(forest: Forest) -> list[Tour] | None:
    """The shortest allowed order of each set of lanes; None if there are too many."""
    fleet, empty = forest.fleet, forest.fleet.empty_minutes.tolist()
    best: dict[Tour, tuple[float, Tour]] = {}
    paths = 0
    for offer, (period, base) in enumerate(zip(fleet.period, fleet.base, strict=True)):
        is_open = forest.can_haul[:, period]
        lanes = np.flatnonzero(
            is_open[fleet.origin] & is_open[fleet.destination] & fleet.payload[offer].any()
        )
        least, most = fleet.min_minutes[offer] - SLACK, fleet.max_minutes[offer] + SLACK
        waiting: list[tuple[tuple[int, ...], int, float]] = [((), base, 0.0)]
        while waiting:
            path, place, minutes = waiting.pop()
            total, key = minutes + empty[place][base], (offer, tuple(sorted(path)))
            if path and least <= total <= most and total < best.get(key, (math.inf,))[0]:
                best[key] = total, (offer, path)
            if (paths := paths + 1) > MOST_PATHS or len(best) > MOST_TOURS:
                return None
            for lane in lanes.tolist():
                if (
                    later := minutes + empty[place][fleet.origin[lane]] + fleet.lane_minutes[lane]
                ) <= most:
                    waiting.append(((*path, lane), fleet.destination[lane], later))
    return sorted(tour for _, tour in best.values())
