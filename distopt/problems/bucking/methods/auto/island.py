"""Cycles of cooling. Each ends in an LP, which gives the plan and its true cost."""

from dataclasses import dataclass, field, replace
from functools import partial

from numpy.random import Generator

from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.anneal.annealer import Annealer
from distopt.problems.bucking.methods.anneal.cycle import Cycle
from distopt.problems.bucking.methods.auto.parameters import Parameters
from distopt.problems.bucking.methods.auto.retouching import Retouching
from distopt.problems.bucking.methods.settling import settle
from distopt.problems.bucking.plan import Choices, Draft
from distopt.problems.bucking.stability import price_of_changes
from distopt.runtime.bench import Bench
from distopt.search.epochs import news
from distopt.search.islands.island import Epoch, Findings, Quota, merit

FIRST_EFFORT = 700  # moves for each stand, for an early first plan
LAST_LP_SECONDS = 1.5  # kept for each 4,000 stands and periods
STRICTEST = 1e4


@dataclass
class ForestIsland:
    """Its one member is the best plan so far. Early cycles start anew, and late ones retouch."""

    parameters: Parameters
    rng: Generator
    start: Choices | None
    members: list[Draft] = field(default_factory=list)
    cycle: Cycle | Retouching | None = None
    cycles: int = 0
    strictness: float = 1.0

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        forest, annealer, quota = bench.instance, bench.built(Annealer), epoch.quota
        if self.start is not None:
            self._settle(forest, self.start, epoch)
        for share in epoch:
            if (cycle := self.cycle or self._next_cycle(annealer, share, quota)) is None:
                return replace(self._findings(forest, epoch), finished=True)
            cycle.advance(annealer, share + quota.share_per_iteration, self.strictness, self.rng)
            self.cycle = cycle if cycle.done < 1 else None
            if self.cycle is None:
                draft = self._settle(forest, annealer.choices_of(cycle.state), epoch)
                self.strictness = min(max(self.strictness * (0.9 if draft else 2), 1), STRICTEST)
        return self._findings(forest, epoch)

    def _next_cycle(
        self, annealer: Annealer, share: float, quota: Quota
    ) -> Cycle | Retouching | None:
        own, forest = self.parameters, annealer.forest
        stands = max(len(forest.options.stands), 1)
        last_lp = LAST_LP_SECONDS * stands * forest.periods / 4_000 * quota.share_per_second
        due, self.cycles = 1 - min(last_lp, 0.3), self.cycles + 1
        if self.members and share >= due:
            return None
        start, self.start = self.start, None
        if not self.members:
            state = annealer.state_of(start) if start else annealer.random_state(self.rng)
            moves = stands * min(FIRST_EFFORT * 2.0 ** min(self.cycles - 1, 20), own.effort)
            return Cycle(state, moves, share, max(due, share), 0.5 if start else 0.0)
        if share < own.exploration * due:
            state, latest = annealer.random_state(self.rng), (1 + 2 * own.exploration) / 3 * due
            return Cycle(state, stands * own.effort, share, latest)
        return Retouching.of(annealer, self.members[0], stands * own.retouch_effort, due, self.rng)

    def _settle(self, forest: Forest, chosen: Choices, epoch: Epoch) -> Draft | None:
        if draft := settle(forest, chosen, epoch.seconds_left):
            draft = replace(draft, cost=draft.cost + price_of_changes(forest, chosen))
            self.members = [min([*self.members, draft], key=merit)]
        return draft

    def _findings(self, forest: Forest, epoch: Epoch) -> Findings:
        if not self.members:
            return Findings()
        return news(self.members[0].cost, partial(self.members[0].tables, forest), epoch)
