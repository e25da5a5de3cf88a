"""An island of `auto`: a shrinking population of plans, each bettered by reheating a part of it."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.anneal.chain import Chain
from distopt.problems.mill.methods.auto.crossing import spliced
from distopt.problems.mill.methods.auto.cycle import COOL, Cycle, Kiln
from distopt.problems.mill.methods.auto.parameters import Parameters
from distopt.problems.mill.methods.residual import solve_residual
from distopt.problems.mill.plan import Schedule, to_tables
from distopt.runtime.bench import Bench
from distopt.search.islands.island import Epoch, Findings, merit

MOVES_PER_ITERATION = 100_000
CYCLE_OVERHEAD = 3_000  # moves that take as long as a cycle's set-up
FIRST_MOVES = 150  # for each machine, grade and period, in the cycle that gives a first plan
LP_GAIN = 0.012  # the most that the LP is likely to take off a chain's cost
WIDTHS, MARGINS = (2, 3, 4, 5, 6, 8, 11), (1, 2, 4, 6)  # periods
REHEATS = (0.03, 0.06, 0.1, 0.15, 0.25, 0.4, 0.7)
WARM = 0.2


@dataclass(frozen=True)
class Candidate:
    """A family is a first plan and all that came of it. Only its best stays in a population."""

    schedule: Schedule
    cost: float
    violation: float
    family: int
    trouble: int | None = None  # a period in which an infeasible one breaks a rule


@dataclass
class AnnealingIsland:
    parameters: Parameters
    rng: Generator
    start: Schedule | None = None
    members: list[Candidate] = field(default_factory=list)
    cycle: Cycle | None = None
    parent: Candidate | None = None
    strictness: float = 1.0
    moves: int = 0

    def evolve(self, bench: Bench[Mill], epoch: Epoch) -> Findings:
        kiln = bench.built(Kiln)
        for share in epoch:
            goal = (self.moves // MOVES_PER_ITERATION + 1) * MOVES_PER_ITERATION
            while self.moves < goal and not epoch.must_end():
                self.cycle = self.cycle or self._next_cycle(kiln, share)
                self.moves += self.cycle.advance(kiln, goal - self.moves, self.rng)
                if not self.cycle.legs and self.cycle.chain:
                    self._conclude(kiln, self.cycle.chain, epoch)
        best = min(self.members, key=merit, default=None)
        if best and best.violation == 0 and best.cost < epoch.quota.incumbent - 1e-6:
            return Findings(to_tables(kiln.mill, best.schedule))
        return Findings()

    def _next_cycle(self, kiln: Kiln, share: float) -> Cycle:
        p, rng = self.parameters, self.rng
        if self.start is not None:
            start, self.start = self.start, None
            return self._whole_horizon(kiln, start, FIRST_MOVES, 0.01)
        if not self.members:
            return self._whole_horizon(kiln, None, FIRST_MOVES, p.heat)
        left = min((1 - share) / max(1 - p.exploration, 1e-9), 1.0)
        self._cull(max(round(p.population * left**2), 1))
        if share < p.exploration * rng.uniform(0.7, 1.0):
            # A single cycle may not take more than half of the time for exploring.
            affordable = 0.5 * p.exploration * self.moves / max(share, 1e-9) / _size(kiln.mill)
            return self._whole_horizon(
                kiln, None, min(p.effort, max(affordable, FIRST_MOVES)), p.heat
            )
        self.parent = self.members[int(len(self.members) * rng.random() ** 1.5)]
        others = [member for member in self.members if member is not self.parent]
        if others and kiln.mill.periods > 2 and rng.random() < p.crossover_rate:
            return self._cross(kiln, self.parent, others[rng.integers(len(others))])
        centre = self.parent.trouble
        centre = int(rng.integers(-1, kiln.mill.periods + 1)) if centre is None else centre
        return self._reheat(kiln, self.parent.schedule, centre, float(rng.choice(REHEATS)))

    def _whole_horizon(
        self, kiln: Kiln, start: Schedule | None, effort: float, heat: float
    ) -> Cycle:
        self.parent, annealer = None, kiln.annealer
        lanes, controls = annealer.from_schedule(start) if start else annealer.unchanged_mill()
        window, moves = (0, kiln.mill.periods - 1), int(effort * _size(kiln.mill))
        legs = kiln.legs(moves, window, 0, heat, self._exact_from(kiln))
        return Cycle(lanes, controls, legs, self.strictness)

    def _cross(self, kiln: Kiln, parent: Candidate, other: Candidate) -> Cycle:
        seam = int(self.rng.integers(1, kiln.mill.periods))
        head, tail = (parent, other) if 2 * seam > kiln.mill.periods else (other, parent)
        schedule = spliced(kiln.mill, head.schedule, tail.schedule, seam)
        return self._reheat(kiln, schedule, seam, float(self.rng.choice(REHEATS[2:5])), True)

    def _reheat(
        self, kiln: Kiln, schedule: Schedule, centre: int, heat: float, wide: bool = False
    ) -> Cycle:
        rng, mill = self.rng, kiln.mill
        width = min(int(rng.choice(WIDTHS[3 * wide :])), mill.periods)
        first = min(max(centre - width // 2, 0), mill.periods - width)
        margin = int(rng.choice(MARGINS[2 * wide :]))
        effort = self.parameters.reheat_effort * math.exp(rng.uniform(-1, 1))
        moves = int(effort * _size(mill) * width / mill.periods)
        legs = kiln.legs(moves, (first, first + width - 1), margin, heat, self._exact_from(kiln))
        strictness = self.strictness * math.exp(rng.uniform(-0.5, 0.5))
        return Cycle(*kiln.annealer.from_schedule(schedule), legs, strictness)

    def _exact_from(self, kiln: Kiln) -> float:
        """Where sub-periods are scarce, the relaxed form misleads sooner."""
        scarce = kiln.mill.max_subperiods.mean() < 4 + len(kiln.mill.machines) - 1
        return WARM if self.rng.random() < (0.6 if scarce else 0.2) else COOL

    def _conclude(self, kiln: Kiln, chain: Chain, epoch: Epoch) -> None:
        """The LP finds the best hours for the chain's grades and speeds, and mends small faults."""
        self.cycle, self.moves, parent = None, self.moves + CYCLE_OVERHEAD, self.parent
        if (
            parent
            and parent.violation == 0
            and chain.cost > parent.cost + LP_GAIN * abs(parent.cost) + 0.1 * kiln.scale
        ):
            return
        mill, sketch = kiln.mill, kiln.annealer.to_schedule(chain)
        family = parent.family if parent else int(self.rng.integers(1 << 62))
        fits = (
            np.bincount(sketch.pattern.period, minlength=mill.periods) <= mill.max_subperiods
        ).all()
        found = solve_residual(mill, sketch.pattern, seconds=epoch.seconds_left) if fits else None
        if found and found.schedule:
            self.members.append(Candidate(found.schedule, found.cost, 0.0, family))
            self.strictness = max(self.strictness / 1.03, 1.0)
        else:
            broken = chain.faults + chain.spills / kiln.typical_rate + 1e-9
            trouble = int(self.rng.choice(mill.periods, p=broken / broken.sum()))
            self.members.append(Candidate(sketch, chain.cost, float(broken.sum()), family, trouble))
            stuck = all(member.violation for member in self.members)
            self.strictness = min(self.strictness * (2 if stuck else 1.05), 1e6)
        self._cull(self.parameters.population)

    def _cull(self, size: int) -> None:
        """Of equal plans the newest stays, so that the search drifts over plateaus."""
        kept: list[Candidate] = []
        for one in sorted(
            reversed(self.members), key=lambda m: (m.violation, float(f"{m.cost:.9g}"))
        ):
            if all(
                one.family != k.family and not math.isclose(one.cost, k.cost, rel_tol=1e-7)
                for k in kept
            ):
                kept.append(one)
        self.members = kept[:size]


def _size(mill: Mill) -> int:
    return len(mill.machines) * max(len(mill.grades), 8) * mill.periods
