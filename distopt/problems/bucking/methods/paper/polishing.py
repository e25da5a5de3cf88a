"""Parts of a plan solved again as MIPs, which stands in for the paper's polishing."""

import math
import time

import numpy as np
from numpy.random import Generator

from distopt.core.types import Bools, Ints
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.settling import settle
from distopt.problems.bucking.model import BuckingModel, build_model
from distopt.problems.bucking.plan import FIRST, LENGTH, SITE, Choices, Draft, all_runs
from distopt.runtime.bench import Bench
from distopt.search.effort import Limits
from distopt.search.neighbourhoods import Attempt, Operator
from distopt.solvers.highs import solve_lp, solve_mip

PART_GAP, LEAST_GAIN = 5e-4, 1e-5
REACH = 2  # periods by which either end of a run may move


def lists_of_species(
    draft: Draft, size: float, rng: Generator, limits: Limits, bench: Bench[Forest]
) -> Attempt[Draft]:
    """Stands of one species, and then of the next, so that they can trade products."""
    _, species = np.unique([name for _, name in bench.instance.options.stands], return_inverse=True)
    order = rng.permutation(len(species))[species] + rng.random(len(species))
    return _solve(
        _with_lists(bench.instance, draft, _first(order, size)), draft, limits, bench, False
    )


def lists_of_sites(
    draft: Draft, size: float, rng: Generator, limits: Limits, bench: Bench[Forest]
) -> Attempt[Draft]:
    """All stands of the sites that are cut at about one time."""
    forest = bench.instance
    order = _distance_in_time(forest, draft, rng)[forest.options.stand_site]
    return _solve(_with_lists(forest, draft, _first(order, size)), draft, limits, bench, False)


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
    operator.__name__: operator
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


def _solve(
    part: Choices, draft: Draft, limits: Limits, bench: Bench[Forest], free_cuts: bool = True
) -> Attempt[Draft]:
    deadline, forest = time.monotonic() + limits.seconds, bench.instance
    model = build_model(forest, part | draft.choices)
    start = model.start(draft.choices)
    values = solve_lp(
        model.program.fixing([*start], [*start.values()]), seconds=limits.seconds
    ).values
    if values is None:
        return Attempt(None, False)
    held = _held_columns(model, draft, free_cuts)
    found = solve_mip(
        model.program.fixing(held, values[held]),
        deadline - time.monotonic(),
        limits.nodes,
        start=dict(enumerate(values.tolist())),
        should_stop=lambda *_: bench.cancelled(),
        gap=PART_GAP,
    )
    better = None
    if found.values is not None and found.objective < model.program.value(values) * (
        1 - LEAST_GAIN
    ):
        better = settle(forest, model.chosen(found.values))
    return Attempt(better, found.status == "optimal")


def _held_columns(model: BuckingModel, draft: Draft, free_cuts: bool) -> Ints:
    """Volumes and flows in periods and of products that the part has no bearing on."""
    forest, choices, runs, flows = model.forest, model.choices, model.runs, model.flows
    others = np.setdiff1d(choices.options, draft.choices.options)
    moved = np.bincount(choices.runs[:, SITE], minlength=forest.shape[0]) > 1
    is_free = moved | np.isin(np.arange(len(moved)), forest.options.site[others])
    busy = np.bincount(runs.period, is_free[runs.site], forest.periods)
    periods = np.asarray(np.convolve(busy, [1, 1, 1])[1:-1] > 0)
    stands = np.isin(forest.options.stand, forest.options.stand[others])
    products = (forest.options.yields[stands].sum(axis=0) > 0) | free_cuts
    touched = periods[flows.period] & products[forest.items.product[flows.item]]
    return np.append(flows.given[~touched], runs.cut[~(periods[runs.period] & free_cuts)])
