"""Restricted spaces: probe, gather what the probes found into spaces, search those, and widen."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Generic, Protocol, Self, TypeVar

import pyarrow as pa

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.core.types import Tables
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import in_order
from distopt.search.effort import Limits

SPACES_UNDER_ITERATIONS = 2  # the workers may not decide it, or they would change the plan
LOG = pa.schema(
    {"seconds": pa.float64()} | dict.fromkeys(["iteration", "space", "rounds", "size"], pa.int64())
)


class Space(Protocol):
    """A picklable part of the whole space. `a | b` holds both, and `size` counts what is free."""

    @property
    def size(self) -> int: ...

    def __or__(self, other: Self) -> Self: ...

    def search(self, bench: Bench[Any], limits: Limits) -> "Outcome[Self]": ...


AnySpace = TypeVar("AnySpace", bound=Space)


@dataclass(frozen=True)
class Outcome(Generic[AnySpace]):
    """Some plans, and the least space that holds them."""

    space: AnySpace
    plans: list[Tables]


class Probe(Protocol[AnySpace]):
    """Picklable state. Each call is one more round."""

    def probe(self, bench: Bench[Any]) -> Outcome[AnySpace]: ...


@dataclass(frozen=True)
class Phases:
    """The settings under `method.phases`."""

    spaces: int | None
    probes_per_space: int
    size_above: int
    least_rounds: int
    most_rounds: int
    search_share: float
    search_nodes: int

    def __post_init__(self) -> None:
        for name in ("spaces", "probes_per_space", "least_rounds", "search_nodes"):
            require_range(f"method.phases.{name}", getattr(self, name), 1)
        require_range("method.phases.size_above", self.size_above, 0)
        require_range("method.phases.most_rounds", self.most_rounds, self.least_rounds)
        require_range("method.phases.search_share", self.search_share, 0.01, 1)


@dataclass
class _Region:
    probes: list[Any]
    space: Any = None
    rounds: int = 0

    def add(self, space: Any) -> None:
        self.space = space if self.space is None else self.space | space


def run_restriction(
    new_probe: Callable[[int], Probe[AnySpace]],
    phases: Phases,
    run: Run,
    pool: Pool[Any],
    start: AnySpace | None = None,
) -> None:
    """An iteration probes and then searches every space. Later ones widen the spaces.

    A space then takes in what the searches of all the others found, and further rounds of probes.
    No bound is reported, since that of a restricted space holds only there.
    """
    by_clock, each = run.budget.iterations is None, phases.probes_per_space
    count = phases.spaces or (pool.workers if by_clock else SPACES_UNDER_ITERATIONS)
    regions = [_Region([new_probe(r * each + i) for i in range(each)], start) for r in range(count)]
    rows = []
    while _probe(regions, phases, run, pool):
        batches = math.ceil(count / pool.workers)
        limits = Limits(phases.search_share * run.seconds_left / batches, None)
        limits = limits if by_clock else Limits(run.seconds_left, phases.search_nodes)
        futures = []
        for number, region in enumerate(regions):
            figures = run.seconds, run.iterations, number, region.rounds, region.space.size
            rows.append(dict(zip(LOG.names, figures, strict=True)))
            search = partial(region.space.search, limits=limits)
            futures.append(pool.submit(f"the search of space {number}", search))
        for outcome in in_order(futures, run):
            _report(outcome, run)
            for region in regions:
                region.add(outcome.space)
        run.iterations += 1
    run.logs["spaces"] = pa.Table.from_pylist(rows, schema=LOG)


def _probe(regions: list[_Region], phases: Phases, run: Run, pool: Pool[Any]) -> bool:
    """Probes each region until its space is large enough. False if the run is to stop."""
    wanted = phases.size_above * (run.iterations + 1)
    least = 1 if run.iterations else phases.least_rounds
    for round_ in range(phases.most_rounds):
        small = [region for region in regions if round_ < least or region.space.size <= wanted]
        if not small or run.should_stop():
            break
        places = [(region, i) for region in small for i in range(len(region.probes))]
        futures = [pool.submit("a probe", partial(_one_round, r.probes[i])) for r, i in places]
        for (region, i), (probe, outcome) in zip(places, in_order(futures, run), strict=False):
            region.probes[i] = probe
            region.add(outcome.space)
            region.rounds += i == 0
            _report(outcome, run)
    return not run.should_stop()


def _one_round(probe: Probe[AnySpace], bench: Bench[Any]) -> tuple[Any, Outcome[AnySpace]]:
    return probe, probe.probe(bench)


def _report(outcome: Outcome[Any], run: Run) -> None:
    for plan in outcome.plans:
        run.offer(plan)
