"""Restricted spaces: probe, gather what the probes found into spaces, search those, and widen."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, Protocol, Self, TypeVar

import pyarrow as pa

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.core.slots import Slot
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

    spaces: int | None = None
    probes_per_space: int = 1
    size_above: int = 20
    least_rounds: int = 2
    most_rounds: int = 10
    search_share: float = 0.5
    search_nodes: int = 100

    def __post_init__(self) -> None:
        for name in ("spaces", "probes_per_space", "least_rounds", "search_nodes"):
            require_range(f"method.phases.{name}", getattr(self, name), 1)
        require_range("method.phases.size_above", self.size_above, 0)
        require_range("method.phases.most_rounds", self.most_rounds, self.least_rounds)
        require_range("method.phases.search_share", self.search_share, 0.01, 1)


@dataclass
class Region:
    probes: list[Any]
    space: Any = None
    rounds: int = 0

    def add(self, space: Any) -> None:
        self.space = space if self.space is None else self.space | space


@dataclass
class Survey:
    """All that a checkpoint holds of the scheme."""

    regions: list[Region]
    round: int = 0  # of probes, in this iteration
    rows: list[tuple[float, ...]] = field(default_factory=list)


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
    slot: Slot[Survey] = run.slots.take("restriction")
    survey = slot.kept or Survey(
        [Region([new_probe(r * each + i) for i in range(each)], start) for r in range(count)]
    )
    while not run.should_stop():
        if slot.is_due:
            slot.keep(survey)
        if small := _too_small(survey, phases, run.iterations):
            _probe(small, run, pool)
            survey.round += 1
        else:
            _search(survey, phases, run, pool)
            survey.round, run.iterations = 0, run.iterations + 1
    rows = [dict(zip(LOG.names, row, strict=True)) for row in survey.rows]
    run.logs["spaces"] = pa.Table.from_pylist(rows, schema=LOG)


def _too_small(survey: Survey, phases: Phases, iteration: int) -> list[Region]:
    if survey.round < (1 if iteration else phases.least_rounds):
        return survey.regions
    wanted = phases.size_above * (iteration + 1)
    may_go_on = survey.round < phases.most_rounds
    return [region for region in survey.regions if may_go_on and region.space.size <= wanted]


def _probe(regions: list[Region], run: Run, pool: Pool[Any]) -> None:
    places = [(region, i) for region in regions for i in range(len(region.probes))]
    futures = [pool.submit("a probe", partial(_one_round, r.probes[i])) for r, i in places]
    for (region, i), (probe, outcome) in zip(places, in_order(futures, run), strict=False):
        region.probes[i] = probe
        region.add(outcome.space)
        region.rounds += i == 0
        _report(outcome, run)


def _search(survey: Survey, phases: Phases, run: Run, pool: Pool[Any]) -> None:
    limits = Limits(run.seconds_left, phases.search_nodes)
    if run.budget.iterations is None:
        batches = math.ceil(len(survey.regions) / pool.workers)
        limits = Limits(phases.search_share * run.seconds_left / batches, None)
    futures = []
    for number, region in enumerate(survey.regions):
        survey.rows.append((run.seconds, run.iterations, number, region.rounds, region.space.size))
        search = partial(region.space.search, limits=limits)
        futures.append(pool.submit(f"the search of space {number}", search))
    for outcome in in_order(futures, run):
        _report(outcome, run)
        for region in survey.regions:
            region.add(outcome.space)


def _one_round(probe: Probe[AnySpace], bench: Bench[Any]) -> tuple[Any, Outcome[AnySpace]]:
    return probe, probe.probe(bench)


def _report(outcome: Outcome[Any], run: Run) -> None:
    for plan in outcome.plans:
        run.offer(plan)
