"""A tiny forest as one MIP, over all its jobs and routes."""

import math
from collections import Counter

from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.pricing import SLACK
from distopt.problems.harvest.methods.settling import Draft, settle
from distopt.problems.harvest.model.explicit import Tour, build_explicit
from distopt.problems.harvest.model.fleet import open_lanes
from distopt.problems.harvest.model.jobs import all_jobs
from distopt.search.effort import Effort, solve_within
from distopt.solvers.highs import Solution

MOST_TOURS, MOST_PATHS, MOST_JOBS = 3_000, 60_000, 300  # in a forest that counts as tiny


def solve_exactly(
    forest: Forest, effort: Effort, nodes: int
) -> tuple[Draft | None, Solution] | None:
    """The whole problem as one MIP, whose bound is valid. None unless the forest is tiny."""
    if forest.standing.any(axis=1).sum() * len(forest.teams) > MOST_JOBS:
        return None
    if len(jobs := all_jobs(forest)) > MOST_JOBS or (tours := all_tours(forest)) is None:
        return None
    model = build_explicit(forest, jobs, Counter(), tours, choose_jobs=True)
    found = solve_within(model.program, effort, nodes)
    if found.values is None:
        return None, found
    return settle(forest, model.jobs.chosen(found.values), model.routes(found.values)), found


def all_tours(forest: Forest) -> list[Tour] | None:
    """The shortest allowed order of each set of lanes; None if there are too many."""
    fleet, empty = forest.fleet, forest.fleet.empty_minutes.tolist()
    best: dict[Tour, tuple[float, Tour]] = {}
    paths = 0
    for offer, base in enumerate(fleet.base):
        lanes = open_lanes(forest, offer).tolist()
        least, most = fleet.min_minutes[offer] - SLACK, fleet.max_minutes[offer] + SLACK
        waiting: list[tuple[tuple[int, ...], int, float]] = [((), base, 0.0)]
        while waiting:
            path, place, minutes = waiting.pop()
            total, key = minutes + empty[place][base], (offer, tuple(sorted(path)))
            if path and least <= total <= most and total < best.get(key, (math.inf,))[0]:
                best[key] = total, (offer, path)
            if (paths := paths + 1) > MOST_PATHS or len(best) > MOST_TOURS:
                return None
            for lane in lanes:
                later = minutes + empty[place][fleet.origin[lane]] + fleet.lane_minutes[lane]
                if later <= most:
                    waiting.append(((*path, lane), fleet.destination[lane], later))
    return sorted(tour for _, tour in best.values())
