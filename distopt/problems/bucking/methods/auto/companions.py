"""What runs beside the islands: the bound, and an exact search where one can succeed."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.bound import dated_bound, lower_bound
from distopt.problems.bucking.methods.screening import NO_SCHEDULE
from distopt.problems.bucking.methods.settling import settle, settle_whole
from distopt.problems.bucking.model import build_model
from distopt.problems.bucking.model.runs import add_runs
from distopt.problems.bucking.plan import Choices, all_choices
from distopt.runtime.bench import Bench
from distopt.search.epochs import effort_in, search_exactly
from distopt.search.islands.island import Epoch, Findings
from distopt.solvers.model import Model

SMALL_FOREST, PAPER_FOREST = 600, 55_000  # options times periods
DATED_SECONDS = 200.0  # that must be left in a forest of the paper's size
PATIENCE = 0.15  # the share of the run that the islands get to find a first plan


@dataclass
class YearBound:
    rng: Generator

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        quota = epoch.quota
        if quota.incumbent == math.inf and quota.share < PATIENCE and quota.share_per_second:
            return Findings()
        bound = lower_bound(bench.instance, effort_in(epoch).part(0.6), self.rng)
        return Findings(None, bound, NO_SCHEDULE if bound == math.inf else None, finished=True)


@dataclass
class DatedBound:
    """Only in a timed run that is long enough for it to end."""

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        forest, quota = bench.instance, epoch.quota
        size = len(forest.options.stand) * forest.periods
        needed = DATED_SECONDS * (size / PAPER_FOREST) ** 1.5
        if not quota.share_per_second or epoch.seconds_left < needed or size > 3 * PAPER_FOREST:
            return Findings(finished=True)
        if quota.incumbent == math.inf:
            return Findings()
        return Findings(bound=dated_bound(forest, 0.95 * epoch.seconds_left), finished=True)


@dataclass
class ExactSearch:
    """The whole MIP, for a proof in a small forest; or the runs alone, if there is no plan."""

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        forest, quota = bench.instance, epoch.quota
        if len(forest.options.stand) * forest.periods <= SMALL_FOREST:
            model = build_model(forest, all_choices(forest), whole_crews=True)
            found = search_exactly(model.program, epoch)
            draft = None if found.values is None else settle_whole(model, found.values)
            bound = found.bound
        elif quota.incumbent < math.inf or quota.share < PATIENCE:
            return Findings(finished=quota.incumbent < math.inf)
        else:
            runs, bare = all_choices(forest).runs, Model()
            chosen = add_runs(bare, forest, runs, whole_crews=False).chosen
            program = bare.build()
            program.cost[:] = 0
            found, draft, bound = search_exactly(program, epoch), None, -math.inf
            if found.values is not None:
                fitting = runs[np.flatnonzero(found.values[chosen] > 0.5)]
                draft = settle(forest, Choices(forest.options.starts[:-1], fitting))
        if found.status == "infeasible":
            return Findings(infeasible=NO_SCHEDULE, finished=True)
        return Findings(draft.tables(forest) if draft else None, bound, finished=True)
