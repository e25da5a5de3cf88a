"""Parts of a plan solved again as MIPs, which stands in for the paper's polishing."""

import math
import time

import numpy as np
from numpy.random import Generator

from distopt.core.types import Bools
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.settling import settle
from distopt.problems.bucking.model import build_model
from distopt.problems.bucking.plan import FIRST, LENGTH, SITE, Choices, Draft, all_runs
from distopt.runtime.bench import Bench
from distopt.search.effort import Limits
from distopt.search.neighbourhoods import Attempt, Operator
from distopt.solvers.highs import solve_mip

PART_GAP = 5e-4
REACH = 2  # periods by which either end of a run may move


def lists_of_species(
    draft: Draft, size: float, rng: Generator, limits: Limits, bench: Bench[Forest]
) -> Attempt[Draft]:
    """Stands of one species, and then of the next, so that they can trade products."""
    _, species = np.unique([name for _, name in bench.instance.options.stands], return_inverse=True)
    order = rng.permutation(len(species))[species] + rng.random(len(species))
    return _solve(_with_lists(bench.instance, draft, _first(order, size)), draft, limits, bench)


def lists_of_sites(
    draft: Draft, size: float, rng: Generator, limits: Limits, bench: Bench[Forest]
) -> Attempt[Draft]:
    """All stands of the sites that are cut at about one time."""
    forest = bench.instance
    order = _distance_in_time(forest, draft, rng)[forest.options.stand_site]
    return _solve(_with_lists(forest, draft, _first(order, size)), draft, limits, bench)


def runs_together(
    draft: Draft, size: float, rng: Generator, limits: Limits, bench: Bench[Forest]
) -> Attempt[Draft]:
    """Sites that are cut at about one time may run anywhere in their joint stretch."""
    runs, own = bench.built(all_runs), draft.choices.runs
    free = _first(_distance_in_time(bench.instance, draft, rng), size, least=2)
    periods = np.flatnonzero(draft.capacity[free].any(axis=0))
    inside = runs[:, FIRST] >= periods.min(initial=bench.instance.periods) - 1
    inside &= runs[:, FIRST] + runs[:, LENGTH] <= periods.max(initial=0) + 2
    part = Choices(draft.choices.options, np.vstack([own, runs[inside & free[runs[:, SITE]]]]))
    return _solve(part, draft, limits, bench)


def runs_exchanged(
    draft: Draft, size: float, rng: Generator, limits: Limits, bench: Bench[Forest]
) -> Attempt[Draft]:
    """Any few sites may take about the periods of any of them."""
    runs, own = bench.built(all_runs), draft.choices.runs
    free = _first(rng.random(bench.instance.shape[0]), size, least=2)
    places = own[free[own[:, SITE]]]
    late, long = (runs[:, column, None] - places[:, column] for column in (FIRST, LENGTH))
    near = (np.abs(late) + np.abs(late + long) <= REACH).any(axis=1) & free[runs[:, SITE]]
    return _solve(Choices(draft.choices.options, runs[near]), draft, limits, bench)


def join(draft: Draft, other: Draft, limits: Limits, bench: Bench[Forest]) -> Attempt[Draft]:
    return _solve(other.choices, draft, limits, bench)


OPERATORS: dict[str, Operator[Draft]] = {
    operator.__name__: operator  # type: ignore[misc]
    for operator in (lists_of_species, lists_of_sites, runs_together, runs_exchanged)
}


def _first(order: np.ndarray, share: float, least: int = 1) -> Bools:
    rank = np.argsort(np.argsort(order, kind="stable"))
    return rank < max(math.ceil(share * len(order)), least)


def _distance_in_time(forest: Forest, draft: Draft, rng: Generator) -> np.ndarray:
    middle = draft.cut @ np.arange(forest.periods) / forest.sites.volume.clip(1e-9)
    return np.abs(middle - rng.uniform(0, forest.periods)) + 2 * rng.random(len(middle))


def _with_lists(forest: Forest, draft: Draft, free: Bools) -> Choices:
    return Choices(np.flatnonzero(free[forest.options.stand]), draft.choices.runs)


def _solve(part: Choices, draft: Draft, limits: Limits, bench: Bench[Forest]) -> Attempt[Draft]:
    deadline = time.monotonic() + limits.seconds
    model = build_model(bench.instance, part | draft.choices)
    found = solve_mip(
        model.program,
        deadline - time.monotonic(),
        limits.nodes,
        start=model.start(draft.choices),
        should_stop=lambda *_: bench.cancelled(),
        gap=PART_GAP,
    )
    better = None
    if found.values is not None and found.objective < draft.cost * (1 - PART_GAP / 5):
        better = settle(bench.instance, model.chosen(found.values))
    return Attempt(better, found.status == "optimal")
