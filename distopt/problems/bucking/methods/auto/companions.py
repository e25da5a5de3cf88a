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
from distopt.search.epochs import long_task, search_exactly
from distopt.search.islands.island import Epoch, Findings, Quota
from distopt.solvers.model import Model

SMALL_FOREST, PAPER_FOREST = 600, 55_000  # options times periods
YEAR_SECONDS, DATED_SECONDS = 3.0, 200.0  # that must be left in a forest of the paper's size
PATIENCE = 0.15, 0.6  # the islands' share of the run for a first plan, in a small and large forest


def _size(forest: Forest) -> int:
    return len(forest.options.stand) * forest.periods


def _has_time(forest: Forest, epoch: Epoch, seconds: float) -> bool:
    return epoch.seconds_left >= seconds * (_size(forest) / PAPER_FOREST) ** 1.5


def _awaits_plan(forest: Forest, quota: Quota) -> bool:
    patience = np.interp(_size(forest) / PAPER_FOREST, (1, 4), PATIENCE)
    return quota.incumbent == math.inf and bool(quota.share < patience)


@dataclass
class YearBound:
    rng: Generator

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        quota = epoch.quota
        if quota.share_per_second and not _has_time(bench.instance, epoch, YEAR_SECONDS):
            return Findings(finished=True)
        if quota.share_per_second and _awaits_plan(bench.instance, quota):
            return Findings()
        bound = lower_bound(bench.instance, long_task(epoch), self.rng)
        return Findings(None, bound, NO_SCHEDULE if bound == math.inf else None, finished=True)


@dataclass
class DatedBound:
    """Only in a timed run that is long enough for it to end."""

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        forest, quota = bench.instance, epoch.quota
        in_reach = _size(forest) <= 3 * PAPER_FOREST and _has_time(forest, epoch, DATED_SECONDS)
        if not (quota.share_per_second and in_reach):
            return Findings(finished=True)
        if quota.incumbent == math.inf:
            return Findings()
        return Findings(bound=dated_bound(forest, 0.95 * epoch.seconds_left), finished=True)


@dataclass
class ExactSearch:
    """The whole MIP, for a proof in a small forest; or the runs alone, if there is no plan."""

    def evolve(self, bench: Bench[Forest], epoch: Epoch) -> Findings:
        forest, quota = bench.instance, epoch.quota
        if _size(forest) <= SMALL_FOREST:
            model = build_model(forest, all_choices(forest), whole_crews=True)
            found = search_exactly(model.program, epoch)
            draft = None if found.values is None else settle_whole(model, found.values)
            bound = found.bound
        elif quota.incumbent < math.inf or _awaits_plan(forest, quota):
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
