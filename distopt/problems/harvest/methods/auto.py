"""`method=auto`: each worker chooses jobs, routes them and polishes. One first proves the bound."""

import math
from dataclasses import dataclass, field

from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.choosing import Harvesting, choose_jobs
from distopt.problems.harvest.methods.explicit import Tour
from distopt.problems.harvest.methods.jobs import all_jobs
from distopt.problems.harvest.methods.master import build_master
from distopt.problems.harvest.methods.opening import Compiled, opening_jobs
from distopt.problems.harvest.methods.polishing import polish, solve_exactly
from distopt.problems.harvest.methods.routes import on_this_worker
from distopt.problems.harvest.methods.routing import route_jobs
from distopt.problems.harvest.methods.volumes import Draft
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.search.columns.generation import PoolRules
from distopt.search.effort import Effort
from distopt.search.islands.island import Epoch, Findings, merit
from distopt.search.islands.layout import Layout
from distopt.search.islands.scheme import run_islands

NO_ROOM = "However the trucks are routed, some site cannot hold its wood."
SKETCH_SECONDS = 10.0  # for a first plan that has routes
SHORTEST_CYCLE = 45.0  # seconds, unless less is left
BOUND_TOLERANCE = 5e-4
EXACT_NODES = 20_000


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
        islands = [
            ForestIsland(
                own, run.generator(number), [Harvesting(jobs, math.inf, 0)], run.start is None
            )
            for number, own in enumerate(parameters)
        ]
        islands[0].agenda, islands[-1].agenda = (
            ["sketch"],
            [*["sketch"] * (len(islands) == 1), "bound"],
        )
        run_islands(islands, self.islands, run, pool)


@dataclass
class ForestIsland:
    """An iteration is one stage. Its one member is the best choice of jobs."""

    parameters: Auto
    rng: Generator
    members: list[Harvesting]
    starts_hot: bool
    agenda: list[str] = field(default_factory=list)
    draft: Draft | None = None
    tours: list[Tour] = field(default_factory=list)

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        bound, infeasible = -math.inf, None
        for _ in epoch:
            effort = Effort(not epoch.quota.share_per_iteration, lambda: epoch.seconds_left)
            stage = self.agenda.pop(0) if self.agenda else self._plan_cycle(effort)
            if stage == "bound":
                bound = self._bound(bench, effort)
                infeasible = NO_ROOM if bound == math.inf else None
            elif stage == "sketch":
                effort = effort.at_most(max(SKETCH_SECONDS, 0.1 * effort.seconds))
                self._choose(
                    bench.instance, effort.part(0.3), self.parameters.choosing_rounds // 4 + 1
                )
                self._route(bench, effort)
            elif stage == "choose":
                cycle = effort.at_most(max(SHORTEST_CYCLE, effort.seconds / 4))
                self._choose(
                    bench.instance,
                    cycle.part(self.parameters.choosing_share),
                    self.parameters.choosing_rounds,
                )
            elif stage == "route":
                self._route(bench, effort.at_most(max(SHORTEST_CYCLE, effort.seconds / 4)))
            else:
                self._polish(bench.instance, effort)
        better = self.draft and self.draft.cost < epoch.quota.incumbent - 1e-3
        return Findings(
            self.draft.tables(bench.instance) if self.draft and better else None, bound, infeasible
        )

    def _plan_cycle(self, effort: Effort) -> str:
        if effort.by_clock and self.draft and effort.seconds < SHORTEST_CYCLE / 3:
            return "polish"
        self.agenda = ["route", "polish"]
        return "choose"

    def _bound(self, bench: Bench[Forest], effort: Effort) -> float:
        forest = bench.instance
        if exact := solve_exactly(forest, effort.part(0.8), EXACT_NODES):
            self._keep(exact[0], self.tours)
            return math.inf if exact[1].status == "infeasible" else exact[1].bound
        master = build_master(
            forest,
            all_jobs(forest),
            False,
            on_this_worker(bench),
            self.parameters.columns,
            self.rng,
        )
        return master.converge(effort.part(0.7), BOUND_TOLERANCE)

    def _choose(self, forest: Forest, effort: Effort, rounds: int) -> None:
        heat = 1.0 if self.starts_hot else 0.2
        found = choose_jobs(forest, self.members[0].jobs, heat, effort, rounds, self.rng)
        self.members = [min(found, self.members[0], key=merit)]

    def _route(self, bench: Bench[Forest], effort: Effort) -> None:
        rules, jobs = self.parameters.columns, self.members[0].jobs
        self._keep(
            *route_jobs(bench.instance, jobs, on_this_worker(bench), rules, effort, self.rng)
        )

    def _polish(self, forest: Forest, effort: Effort) -> None:
        if self.draft:
            periods = [int(self.rng.integers(forest.periods))]
            self.draft = polish(forest, self.draft, periods, self.tours, effort.at_most(3), 20)

    def _keep(self, draft: Draft | None, tours: list[Tour]) -> None:
        if draft and (self.draft is None or draft.cost < self.draft.cost):
            self.draft, self.tours = draft, tours
