"""Cycles of cooling. Each ends in an LP, which gives the plan and its true cost."""

import math
from dataclasses import dataclass, field

from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.types import Floats
from distopt.problems.bucking.methods.anneal.gauges import Gauges
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.anneal.annealer import Annealer
from distopt.problems.bucking.methods.anneal.data import State
from distopt.problems.bucking.methods.settling import settle
from distopt.problems.bucking.plan import Choices, Draft
from distopt.runtime.bench import Bench
from distopt.search.islands.island import Epoch, Findings, Quota
from distopt.search.islands.layout import Layout

MOVES_PER_ITERATION = 100_000
STEPS_PER_ITERATION = 5  # of temperature
FIRST_EFFORT = 1_500  # moves for each stand, for an early first plan
LAST_LP_SECONDS = 1.5  # kept for each 4,000 stands and periods
GAUGING_STEP = 0.05  # of a cycle
STRICTEST = 1e4


@dataclass(frozen=True)
class Parameters:
    effort: int
    exploration: float
    reheat: float
    reheat_effort: int
    bound: bool
    islands: Layout

    def __post_init__(self) -> None:
        require_range("method.effort", self.effort, 1)
        require_range("method.reheat_effort", self.reheat_effort, 1)
        require_range("method.exploration", self.exploration, 0, 1)
        require_range("method.reheat", self.reheat, 0, 1)


@dataclass
class Cycle:
    """It cools over its moves, or faster if it must to be cold when the run's share is `due`."""

    state: State
    moves: float
    began: float
    due: float
    first_cooled: float = 0.0
    done: float = 0.0
    centre: Floats | None = None  # what has been made lately
    gauges: Gauges | None = None
    gauged_at: float = 0.0

    def advance(self, annealer: Annealer, share: float, strictness: float, rng: Generator) -> None:
        moves = min(MOVES_PER_ITERATION, self.moves)
        by_share = (share - self.began) / max(self.due - self.began, 1e-9)
        target = min(max(self.done + moves / self.moves, by_share), 1.0)
        for step in range(STEPS_PER_ITERATION):
            done = self.done + (target - self.done) * (step + 1) / STEPS_PER_ITERATION
            cooled = self.first_cooled + (1 - self.first_cooled) * done
            gauges = self._gauges(annealer, done)
            annealer.advance(self.state, gauges, cooled, strictness, int(moves / STEPS_PER_ITERATION), rng)
        self.done = target

    def _gauges(self, annealer: Annealer, done: float) -> Gauges:
        made = annealer.made(self.state)
        self.centre = made if self.centre is None else self.centre + 0.1 * (made - self.centre)
        if self.gauges is None or done - self.gauged_at > GAUGING_STEP:
            self.gauges, self.gauged_at = annealer.gauges(self.centre), done
        return self.gauges


@dataclass
class ForestIsland:
    """Its one member is the best plan so far. Late cycles reheat that, and early ones start anew."""

    parameters: Parameters
    rng: Generator
    start: Choices | None
    members: list[Draft] = field(default_factory=list)
    cycle: Cycle | None = None
    cycles: int = 0
    strictness: float = 1.0

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        forest, annealer, quota = bench.instance, bench.built(Annealer), epoch.quota
        if self.start is not None:
            self._keep(settle(forest, self.start, epoch.seconds_left))
        for share in epoch:
            if (cycle := self.cycle or self._next_cycle(annealer, share, quota)) is None:
                return self._findings(forest, quota, finished=True)
            cycle.advance(annealer, share + quota.share_per_iteration, self.strictness, self.rng)
            self.cycle = cycle if cycle.done < 1 else None
            if self.cycle is None:
                draft = settle(forest, annealer.choices_of(cycle.state), epoch.seconds_left)
                self._keep(draft)
                self.strictness = min(max(self.strictness * (0.7 if draft else 2), 1), STRICTEST)
        return self._findings(forest, quota)

    def _next_cycle(self, annealer: Annealer, share: float, quota: Quota) -> Cycle | None:
        own, forest = self.parameters, annealer.forest
        stands = max(len(forest.options.stands), 1)
        last_lp = LAST_LP_SECONDS * stands * forest.periods / 4_000 * quota.share_per_second
        due, self.cycles = 1 - min(last_lp, 0.2), self.cycles + 1
        if self.members and share >= due:
            return None
        start, self.start = self.start, None
        if not self.members:
            state = annealer.state_of(start) if start else annealer.random_state(self.rng)
            moves = stands * min(FIRST_EFFORT * 2.0 ** min(self.cycles - 1, 20), own.effort)
            return Cycle(state, moves, share, max(due, share), 0.5 if start else 0.0)
        if share < own.exploration * due * 0.8:
            state = annealer.random_state(self.rng)
            return Cycle(state, stands * own.effort, share, own.exploration * due)
        state = annealer.state_of(self.members[0].choices, self.members[0].cut)
        cooled = 1 - own.reheat * math.sqrt(self.rng.uniform(0.5, 1))
        return Cycle(state, stands * own.reheat_effort, share, due, cooled)

    def _keep(self, draft: Draft | None) -> None:
        if draft and (not self.members or draft.cost < self.members[0].cost):
            self.members = [draft]

    def _findings(self, forest: Forest, quota: Quota, finished: bool = False) -> Findings:
        is_news = self.members and self.members[0].cost < quota.incumbent * (1 - 1e-7)
        return Findings(self.members[0].tables(forest) if is_news else None, finished=finished)
