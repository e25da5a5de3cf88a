"""`method=auto`: islands choose jobs, route and polish. One first proves the bound, and dives."""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.core.types import Ints
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.choosing import Harvesting, choose_jobs, duties_alone
from distopt.problems.harvest.methods.opening import Compiled, opening_jobs
from distopt.problems.harvest.methods.polishing import polish, solve_exactly
from distopt.problems.harvest.methods.root import dive_for_jobs, solve_root
from distopt.problems.harvest.methods.routes import on_this_worker
from distopt.problems.harvest.methods.routing import route_jobs
from distopt.problems.harvest.methods.volumes import Draft
from distopt.problems.harvest.plan import Job
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.search.columns.generation import PoolRules
from distopt.search.effort import Effort
from distopt.search.islands.island import Epoch, Findings, merit
from distopt.search.islands.layout import Layout
from distopt.search.islands.scheme import run_islands

NO_ROOM = "However the trucks are routed, some site cannot hold its wood."
SKETCH_SECONDS = 10.0  # for a first plan that has routes
SHORTEST_RUN = 50.0  # seconds; a shorter one gives each choice of jobs as long as this one would
FINISHING = 2.2  # the time kept for routing and polishing, as a multiple of the last routing's
HEATS = 0.1, 2.0
EXACT_NODES, POLISH_NODES, POLISH_SECONDS = 5_000, 20, 2.0


@dataclass(frozen=True)
class Auto(Compiled):
    choosing_share: float
    choosing_rounds: int
    columns: PoolRules
    islands: Layout

    def __post_init__(self) -> None:
        require_range("method.choosing_share", self.choosing_share, 0, 0.9)
        require_range("method.choosing_rounds", self.choosing_rounds, 1)

    def solve(self, forest: Forest, run: Run, pool: Pool[Forest]) -> None:
        if (jobs := opening_jobs(forest, run)) is None:
            return
        parameters = self.islands.parameters(self, run, max(pool.workers, 2))
        start = Harvesting(jobs, math.inf, 0)
        islands = [ForestIsland(own, run.generator(n), [start]) for n, own in enumerate(parameters)]
        islands[-1].agenda = ["root"]
        islands[0].agenda = ["sketch", *islands[0].agenda]
        run_islands(islands, self.islands, run, pool)


@dataclass
class ForestIsland:
    """An iteration is one stage. Its one member is the best choice of jobs, by their estimate."""

    parameters: Auto
    rng: Generator
    members: list[Harvesting]
    agenda: list[str] = field(default_factory=list)
    draft: Draft | None = None
    known: Ints | None = None  # routes, as tags
    routed: list[list[Job]] = field(default_factory=list)
    routing_seconds: float = 0.0

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        forest, bound = bench.instance, -math.inf
        for _ in epoch:
            effort = Effort(not epoch.quota.share_per_iteration, lambda: epoch.seconds_left)
            stage = self.agenda.pop(0) if self.agenda else self._plan_cycle(effort)
            if stage == "root":
                bound = self._root(bench, effort)
            elif stage == "exact":
                bound = max(bound, self._solve_exactly(forest, effort))
            elif stage == "sketch":
                effort = effort.at_most(max(SKETCH_SECONDS, 0.1 * effort.seconds))
                self._choose(forest, effort.part(0.25), self.parameters.choosing_rounds // 4 + 1)
                self._route(bench, effort)
            elif stage == "choose":
                spare = effort.seconds - FINISHING * self.routing_seconds
                share = self.parameters.choosing_share * max(effort.seconds, SHORTEST_RUN)
                self._choose(
                    forest, effort.at_most(min(spare, share)), self.parameters.choosing_rounds
                )
            elif stage == "route" and self.members[0].jobs not in self.routed:
                self._route(bench, effort)
            else:
                self._polish(forest, effort)
        draft = (
            self.draft if self.draft and self.draft.cost < epoch.quota.incumbent - 1e-3 else None
        )
        return Findings(
            draft.tables(forest) if draft else None, bound, NO_ROOM if bound == math.inf else None
        )

    def _plan_cycle(self, effort: Effort) -> str:
        """The end of a run goes to polishing."""
        if (
            self.draft
            and effort.by_clock
            and effort.seconds < (1 + FINISHING) * self.routing_seconds
        ):
            return "polish"
        self.agenda = ["route"]
        return "choose"

    def _root(self, bench: Bench[Forest], effort: Effort) -> float:
        forest, solver = bench.instance, on_this_worker(bench)
        master, bound = solve_root(
            forest, solver, self.parameters.columns, effort.part(0.7), self.rng
        )
        self.known = master.generation.tags
        if jobs := dive_for_jobs(master, 0, 0, effort.part(0.3).cutting(), self.rng):
            self.members = [Harvesting(jobs, math.inf, 0)]
            self.agenda = ["route"]
        self.agenda.append("exact")
        return bound

    def _solve_exactly(self, forest: Forest, effort: Effort) -> float:
        """Gives the bound, which is infinite if there is no plan."""
        if not (exact := solve_exactly(forest, effort.part(0.8), EXACT_NODES)):
            return -math.inf
        self._keep(exact[0])
        return math.inf if exact[1].status == "infeasible" else exact[1].bound

    def _choose(self, forest: Forest, effort: Effort, rounds: int) -> None:
        """Searches end in different basins, so some start from nothing, and at any heat."""
        best, heat = self.members[0], math.exp(self.rng.uniform(*np.log(HEATS)))
        afresh = best.cost < math.inf and self.rng.random() < 0.5
        start = duties_alone(forest, self.rng) if afresh else best
        found = choose_jobs(forest, start.jobs, heat, effort, rounds, self.rng)
        self.members = [min(found, self.members[0], key=merit)]

    def _route(self, bench: Bench[Forest], effort: Effort) -> None:
        jobs = self.members[0].jobs
        before, solver, rules = effort.seconds, on_this_worker(bench), self.parameters.columns
        draft, self.known = route_jobs(
            bench.instance, jobs, solver, rules, effort, self.rng, self.known
        )
        self.routed, self.routing_seconds = [*self.routed, jobs], before - effort.seconds
        self._keep(draft)

    def _polish(self, forest: Forest, effort: Effort) -> None:
        if self.draft:
            periods, others = (
                [int(self.rng.integers(forest.periods))],
                self.known if self.rng.random() < 0.5 else None,
            )
            self.draft = polish(
                forest, self.draft, periods, others, effort.at_most(POLISH_SECONDS), POLISH_NODES
            )

    def _keep(self, draft: Draft | None) -> None:
        if draft and (self.draft is None or draft.cost < self.draft.cost):
            self.draft = draft
