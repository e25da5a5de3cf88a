"""An island that chooses jobs, routes them and polishes the routes, over and over."""

import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np
from numpy.random import Generator

from distopt.core.types import Ints
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.auto.parameters import Parameters
from distopt.problems.harvest.methods.choosing import Harvesting, choose_jobs
from distopt.problems.harvest.methods.columns.master import Router
from distopt.problems.harvest.methods.columns.root import dive_for_jobs, solve_root
from distopt.problems.harvest.methods.columns.routes import on_this_worker
from distopt.problems.harvest.methods.columns.routing import route_jobs
from distopt.problems.harvest.methods.duties import duties_alone
from distopt.problems.harvest.methods.exact import solve_exactly
from distopt.problems.harvest.methods.polishing import polish
from distopt.problems.harvest.methods.settling import Draft
from distopt.problems.harvest.plan import Job
from distopt.runtime.bench import Bench
from distopt.search.effort import Effort
from distopt.search.epochs import effort_in, news
from distopt.search.islands.island import Epoch, Findings, merit

NO_ROOM = "However the trucks are routed, some site cannot hold its wood."
SKETCH_SECONDS = 10.0  # for a first plan that has routes
QUICK_PROOF_SECONDS = 3.0
SHORTEST_RUN = 50.0  # seconds; a shorter one gives each choice of jobs as long as this one would
FINISHING = 2.2  # the time kept for routing and polishing, as a multiple of the last routing's
HEATS = 0.1, 2.0
EXACT_NODES, POLISH_NODES, POLISH_SECONDS = 5_000, 20, 2.0


@dataclass
class ForestIsland:
    """An iteration is one stage. Its one member is the best choice of jobs, by their estimate."""

    parameters: Parameters
    rng: Generator
    members: list[Harvesting]
    agenda: list[str] = field(default_factory=list)  # stages, each the name of a method below
    draft: Draft | None = None
    known: Ints | None = None  # routes, as tags
    routed: list[list[Job]] = field(default_factory=list)
    routing_seconds: float = 0.0
    bound: float = -math.inf

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        for _ in epoch:
            effort = effort_in(epoch)
            self.agenda = self.agenda or self._next_stages(effort)
            getattr(self, f"_{self.agenda.pop(0)}")(bench, effort)
        found = Findings()
        if self.draft:
            found = news(self.draft.cost, partial(self.draft.tables, bench.instance), epoch)
        return replace(
            found, bound=self.bound, infeasible=NO_ROOM if self.bound == math.inf else None
        )

    def _next_stages(self, effort: Effort) -> list[str]:
        """The end of a run goes to polishing."""
        ending = effort.by_clock and effort.seconds < (1 + FINISHING) * self.routing_seconds
        return ["polish"] if self.draft and ending else ["choose", "route"]

    def _sketch(self, bench: Bench[Forest], effort: Effort) -> None:
        if effort.by_clock:  # a tiny forest is solved before a search could warm up
            self._prove(bench, effort.at_most(QUICK_PROOF_SECONDS))
        if self.draft:
            return
        effort = effort.at_most(max(SKETCH_SECONDS, 0.1 * effort.seconds))
        self._anneal(bench.instance, effort.part(0.25), self.parameters.choosing_rounds // 4 + 1)
        self._route(bench, effort)

    def _root(self, bench: Bench[Forest], effort: Effort) -> None:
        master, bound = solve_root(self._router(bench), effort.part(0.7), self.rng)
        self.known = master.generation.tags
        if bound < math.inf:  # the LP can always be solved, so anything else is numerical trouble
            self.bound = bound
        if jobs := dive_for_jobs(master, 0, 0, effort.part(0.3), self.rng):
            self.members = [Harvesting(jobs, math.inf, 0)]

    def _prove(self, bench: Bench[Forest], effort: Effort) -> None:
        if exact := solve_exactly(bench.instance, effort.part(0.8), EXACT_NODES):
            draft, found = exact
            self._keep(draft)
            self.bound = math.inf if found.status == "infeasible" else max(self.bound, found.bound)

    def _choose(self, bench: Bench[Forest], effort: Effort) -> None:
        spare = effort.seconds - FINISHING * self.routing_seconds
        share = self.parameters.choosing_share * max(effort.seconds, SHORTEST_RUN)
        effort = effort.at_most(min(spare, share))
        self._anneal(bench.instance, effort, self.parameters.choosing_rounds)

    def _route(self, bench: Bench[Forest], effort: Effort) -> None:
        jobs, before = self.members[0].jobs, effort.seconds
        if jobs in self.routed:
            self._polish(bench, effort)
            return
        draft, self.known = route_jobs(self._router(bench), jobs, effort, self.rng, self.known)
        self.routed, self.routing_seconds = [*self.routed, jobs], before - effort.seconds
        self._keep(draft)

    def _polish(self, bench: Bench[Forest], effort: Effort) -> None:
        if self.draft:
            forest, effort = bench.instance, effort.at_most(POLISH_SECONDS)
            periods = [int(self.rng.integers(forest.periods))]
            others = self.known if self.rng.random() < 0.5 else None
            self.draft = polish(forest, self.draft, periods, others, effort, POLISH_NODES)

    def _anneal(self, forest: Forest, effort: Effort, rounds: int) -> None:
        """Searches end in different basins, so some start from nothing, and at any heat."""
        best, heat = self.members[0], math.exp(self.rng.uniform(*np.log(HEATS)))
        afresh = best.cost < math.inf and self.rng.random() < 0.5
        start = duties_alone(forest, self.rng) if afresh else best.jobs
        found = choose_jobs(forest, start, heat, effort, rounds, self.rng)
        self.members = [min(found, self.members[0], key=merit)]

    def _router(self, bench: Bench[Forest]) -> Router:
        return Router(bench.instance, on_this_worker(bench), self.parameters.columns)

    def _keep(self, draft: Draft | None) -> None:
        if draft and (self.draft is None or draft.cost < self.draft.cost):
            self.draft = draft
