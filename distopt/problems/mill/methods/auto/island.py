"""An island of `auto`: a shrinking population of plans, each bettered by reheating a part of it."""

import math
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.random import Generator

from distopt.core.types import Bools, Floats
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.anneal.chain import Chain
from distopt.problems.mill.methods.auto.cycle import COOL, Cycle, Kiln, Window
from distopt.problems.mill.methods.auto.parameters import Parameters
from distopt.problems.mill.methods.auto.population import Candidate, culled
from distopt.problems.mill.methods.settling import solve_periods
from distopt.problems.mill.plan import Schedule, to_tables
from distopt.problems.mill.stability import price_of_changes
from distopt.runtime.bench import Bench
from distopt.search.epochs import news
from distopt.search.islands.island import Epoch, Findings, merit

MOVES_PER_ITERATION = 100_000
CYCLE_OVERHEAD = 3_000  # moves that take as long as a cycle's set-up
FIRST_EFFORT = 100  # for the cycle that gives a first plan
REPAIR_HEAT, WARM = 0.01, 0.2
LP_GAIN = 0.012  # the largest share that the LP is likely to take off a chain's cost
WIDTHS, MARGINS = (2, 3, 4, 5, 6, 8, 11), (1, 2, 4, 6)  # periods
REHEATS = (0.03, 0.06, 0.1, 0.15, 0.25, 0.4, 0.7)
# With a plan to start from, this share of the new plans come of heating all of that, more briefly.
NEAR_START, START_HEATS, START_EFFORT = 0.6, (0.06, 0.1, 0.15, 0.25), 0.25
MOST_FAILED_REPAIRS = 6  # in a row
MENDABLE = 0.2  # hours of faults; with more, a long LP waits until the repairs stall
LONG_HORIZON, LP_MARGIN = 45, 3  # periods; in a longer one the LP keeps near what was reheated


@dataclass
class AnnealingIsland:
    parameters: Parameters
    rng: Generator
    start: Schedule | None = None
    members: list[Candidate] = field(default_factory=list)
    cycle: Cycle | None = None
    parent: Candidate | None = None  # of the cycle
    window: Window = (0, 0)  # the periods that the cycle may change
    patient: Candidate | None = None  # a new plan that is still infeasible
    failed_repairs: int = 0
    strictness: float = 1.0  # rises while cycles end infeasible
    moves: int = 0

    def evolve(self, bench: Bench[Mill], epoch: Epoch) -> Findings:
        kiln = bench.built(Kiln)
        for share in epoch:
            goal = (self.moves // MOVES_PER_ITERATION + 1) * MOVES_PER_ITERATION
            while self.moves < goal and not epoch.must_end():
                if self.cycle is None:
                    self.cycle = self._next_cycle(kiln, share)
                    self.window = self.cycle.legs[-1].window
                self.moves += self.cycle.advance(kiln, self.rng)
                if not self.cycle.legs and (chain := self.cycle.chain):
                    self.cycle, self.moves = None, self.moves + CYCLE_OVERHEAD
                    if self._promising(kiln, chain):
                        candidate = self._polished(kiln, chain, epoch.seconds_left)
                        self._admit(candidate, kiln.mill.periods)
        best = min(self.members, key=merit, default=None)
        if best is None or best.violation:
            return Findings()
        return news(best.cost, partial(to_tables, kiln.mill, best.schedule), epoch)

    def _next_cycle(self, kiln: Kiln, share: float) -> Cycle:
        p, rng = self.parameters, self.rng
        if not self.members:
            heat = REPAIR_HEAT if self.start else p.heat
            return self._whole_horizon(kiln, self.start, FIRST_EFFORT, heat)
        if self.patient:
            return self._reheat(kiln, self.patient)
        left = min((1 - share) / max(1 - p.exploration, 1e-9), 1.0)
        self.members = culled(self.members, max(round(p.population * left**1.5), 1))
        if share < p.exploration * rng.uniform(0.7, 1.0):
            # One cycle may not take more than half of the time for exploring.
            affordable = 0.5 * p.exploration * self.moves / max(share, 1e-9) / _size(kiln.mill)
            effort = min(p.effort, max(affordable, FIRST_EFFORT))
            if self.start and rng.random() < NEAR_START:
                heat = float(rng.choice(START_HEATS))
                return self._whole_horizon(kiln, self.start, effort * START_EFFORT, heat)
            return self._whole_horizon(kiln, None, effort, p.heat)
        return self._reheat(kiln, self.members[int(len(self.members) * rng.random() ** 1.5)])

    def _whole_horizon(
        self, kiln: Kiln, start: Schedule | None, effort: float, heat: float
    ) -> Cycle:
        self.parent, annealer = None, kiln.annealer
        lanes, controls = annealer.from_schedule(start) if start else annealer.unchanged_mill()
        window, moves = (0, kiln.mill.periods - 1), int(effort * _size(kiln.mill))
        legs = kiln.legs(moves, window, 0, heat, self._exact_from(kiln.mill))
        return Cycle(lanes, controls, legs, self.strictness)

    def _reheat(self, kiln: Kiln, parent: Candidate) -> Cycle:
        self.parent, rng, mill = parent, self.rng, kiln.mill
        centre = rng.integers(-1, mill.periods + 1) if parent.trouble is None else parent.trouble
        width = min(int(rng.choice(WIDTHS)), mill.periods)
        first = min(max(int(centre) - width // 2, 0), mill.periods - width)
        effort = self.parameters.reheat_effort * math.exp(rng.uniform(-1, 1))
        legs = kiln.legs(
            total=int(effort * _size(mill) * width / mill.periods),
            window=(first, first + width - 1),
            margin=int(rng.choice(MARGINS)),
            heat=float(rng.choice(REHEATS)),
            exact_from=self._exact_from(mill),
        )
        strictness = self.strictness * math.exp(rng.uniform(-0.6, 1.0))
        if parent.violation:
            strictness *= 2 ** (2 + self.failed_repairs)
        return Cycle(*kiln.annealer.from_schedule(parent.schedule), legs, strictness)

    def _exact_from(self, mill: Mill) -> float:
        """Where sub-periods are scarce, the relaxed form misleads sooner."""
        scarce = mill.max_subperiods.mean() < 3 + len(mill.machines)
        return WARM if self.rng.random() < (0.6 if scarce else 0.2) else COOL

    def _promising(self, kiln: Kiln, chain: Chain) -> bool:
        if self.parent is None or self.parent.violation:
            return True
        return chain.cost <= self.parent.cost + LP_GAIN * abs(self.parent.cost) + 0.1 * kiln.scale

    def _polished(self, kiln: Kiln, chain: Chain, seconds: float) -> Candidate:
        """The LP finds the best hours for the chain's grades and speeds, and mends small faults."""
        mill, sketch = kiln.mill, kiln.annealer.to_schedule(chain)
        family = self.parent.family if self.parent else int(self.rng.integers(1 << 62))
        broken = chain.faults + chain.spills / kiln.typical_rate + 1e-9
        fits = (sketch.pattern.rank() < mill.max_subperiods[sketch.pattern.period]).all()
        hopeless = self.patient and broken.sum() > MENDABLE * 2**self.failed_repairs
        if fits and not (hopeless and mill.periods > LONG_HORIZON):
            found = solve_periods(mill, sketch, self._free_periods(broken), seconds)
            if found.schedule:
                cost = found.cost + price_of_changes(mill, found.schedule)
                return Candidate(found.schedule, cost, 0.0, family)
        trouble = int(self.rng.choice(mill.periods, p=broken / broken.sum()))
        return Candidate(sketch, chain.cost, float(broken.sum()), family, trouble)

    def _free_periods(self, broken: Floats) -> Bools:
        """Those near the cycle's window, or near a fault."""
        if len(broken) <= LONG_HORIZON:
            return np.ones(len(broken), dtype=bool)
        changed = broken > 1e-7
        changed[self.window[0] : self.window[1] + 1] = True
        return np.convolve(changed, np.ones(2 * LP_MARGIN + 1), "same") > 0

    def _admit(self, candidate: Candidate, periods: int) -> None:
        self.members = culled([*self.members, candidate], self.parameters.population)
        if self.patient:
            reach = min(LONG_HORIZON / periods, 1.0)  # one repair mends less of a long horizon
            eased = candidate.violation < (1 - 0.1 * reach) * self.patient.violation
            self.failed_repairs = 0 if eased else self.failed_repairs + 1
            self.patient = min(candidate, self.patient, key=merit)
            if candidate.violation == 0 or self.failed_repairs == MOST_FAILED_REPAIRS:
                self.patient, self.failed_repairs = None, 0
        elif candidate.violation == 0:
            self.strictness = max(self.strictness / 1.03, 1.0)
        else:
            self.patient = None if self.parent else candidate
            self.strictness = min(self.strictness * (1.05 if self.parent else 2), 1e6)


def _size(mill: Mill) -> int:
    return len(mill.machines) * max(len(mill.grades), 8) * mill.periods
