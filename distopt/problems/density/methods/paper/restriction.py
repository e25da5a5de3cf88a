"""`method=restriction` (section 4), with the several restricted spaces of section 6."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.core.types import Bools, Ints
from distopt.problems.density.instance import Yard
from distopt.problems.density.methods.anneal import transport
from distopt.problems.density.methods.compact import build_compact
from distopt.problems.density.methods.compiling import Compiled
from distopt.problems.density.methods.paper.directions import restrictions
from distopt.problems.density.methods.paper.relax_and_fix import relax_and_fix
from distopt.problems.density.methods.paper.variance import least_variance
from distopt.problems.density.methods.screening import needs_search
from distopt.problems.density.plan import levels_of, to_tables
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.search.effort import Limits
from distopt.search.restriction import Outcome, Phases, run_restriction
from distopt.solvers.highs import solve_mip


@dataclass(frozen=True)
class Envelope:
    """By load, the lowest and highest level that a probe has produced, and the best levels."""

    lowest: Ints
    highest: Ints
    level: Ints
    cost: float

    @property
    def size(self) -> int:
        return int((self.lowest < self.highest).sum())

    def __or__(self, other: "Envelope") -> "Envelope":
        best = self if self.cost <= other.cost else other
        lowest = np.minimum(self.lowest, other.lowest)
        highest = np.maximum(self.highest, other.highest)
        return Envelope(lowest, highest, best.level, best.cost)

    def search(self, bench: Bench[Yard], limits: Limits) -> "Outcome[Envelope]":
        """The compact model has the same optimum as the paper's, and HiGHS can solve it."""
        yard, levels = bench.instance, np.arange(len(bench.instance.levels))
        model = build_compact(
            yard, (self.lowest[:, None] <= levels) & (levels <= self.highest[:, None])
        )
        found = solve_mip(
            model.program,
            limits.seconds,
            limits.nodes,
            start=model.start(self.level),
            should_stop=lambda *_: bench.cancelled(),
        )
        level = self.level if found.values is None else model.levels(found.values)
        seating = transport.seated(bench.built(transport.supply_of), level)
        return Outcome(
            _point(level, transport.cost_of(seating)), [transport.plan_of(yard, seating)]
        )


def _point(level: Ints, cost: float) -> Envelope:
    return Envelope(level, level, level, cost)


@dataclass(frozen=True)
class Restriction(Compiled):
    agreement: float
    type_1_share: float
    least_gain: float
    phases: Phases

    def __post_init__(self) -> None:
        require_range("method.agreement", self.agreement, 0)
        require_range("method.type_1_share", self.type_1_share, 0, 1)
        require_range("method.least_gain", self.least_gain, 0, 0.99)

    def solve(self, yard: Yard, run: Run, pool: Pool[Yard]) -> None:
        def probe(number: int) -> Probe:
            """The first follows the paper; the others use more or fewer vectors of type 1."""
            rng = run.generator(number)
            share = self.type_1_share * (2 ** rng.uniform(-1, 1.5) if number else 1)
            return Probe(self, min(share, 1.0), rng)

        if needs_search(yard, run):
            start = None
            if run.start:
                level = levels_of(yard, run.start)
                start = _point(
                    level, transport.cost_of(transport.seated(transport.supply_of(yard), level))
                )
            run_restriction(probe, self.phases, run, pool, start)


@dataclass
class Probe:
    parameters: Restriction
    share: float
    rng: Generator
    allowed: Bools | None = None

    def probe(self, bench: Bench[Yard]) -> Outcome[Envelope]:
        """One round. Its restrictions replace those of the round before."""
        yard, supply, p = bench.instance, bench.built(transport.supply_of), self.parameters
        if self.allowed is None:
            self.allowed = np.ones((len(yard.demand), len(yard.levels)), dtype=bool)
        seating = relax_and_fix(yard, supply, self.allowed, self.rng)
        load, mean = least_variance(yard, yard.level_density[seating.level], p.least_gain, self.rng)
        nearest = yard.nearest_level(mean)
        self.allowed = restrictions(yard, seating.level, mean, p.agreement, self.share)
        its_cost = float(yard.cost[load >= 0, nearest[load[load >= 0]]].sum())
        envelope = _point(seating.level, transport.cost_of(seating)) | _point(nearest, its_cost)
        return Outcome(envelope, [transport.plan_of(yard, seating), to_tables(yard, nearest, load)])
