"""What every method does first: get its kernels ready, and find a plan that needs no trucks."""

from collections import Counter

import numpy as np

from distopt.core.kernels import compiling, records
from distopt.core.run import Run
from distopt.problems.harvest import advice
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods import choosing, pricing
from distopt.problems.harvest.methods.teams import Cuts, teams_of
from distopt.problems.harvest.methods.volumes import settle
from distopt.problems.harvest.plan import Job, jobs_of
from distopt.problems.harvest.stores import find_stores
from distopt.solvers.highs import solve_mip

OPENING_STREAM = 1 << 29


class Compiled:
    def prepare(self, forest: Forest) -> None:
        """Calls each kernel with no work to do, which compiles it or loads it."""
        with compiling(pricing.__file__):
            cuts = Cuts(np.zeros(1), np.zeros((*forest.can_harvest.shape, 1)))
            teams = teams_of(forest, [], 1)
            choosing.annealed(forest, cuts, teams, np.empty(0), 0.0, np.random.default_rng(0))
            ticks, cost = np.empty(0, dtype=np.int64), np.empty(0)
            arcs, lanes = (
                records(ticks=ticks, cost=cost),
                records(ticks=ticks, cost=cost, origin=0, destination=0),
            )
            network = pricing.Network(lanes, arcs, arcs[None], arcs, 0, 0)
            pricing.find_paths(network, cost[None], cost[None], ticks[None], cost)


def opening_jobs(forest: Forest, run: Run) -> list[Job] | None:
    """Jobs that meet the deadlines, and finish the work under way. None if there are none."""
    start = jobs_of(forest, run.start) if run.start else None
    found = choosing.duties_alone(forest, run.generator(OPENING_STREAM))
    jobs = _duties_by_mip(forest, run) if found.violation else found.jobs
    if jobs is None:
        return None
    if draft := settle(forest, jobs, Counter()):
        run.offer(draft.tables(forest))
    elif reason := advice.conflict(forest):
        run.prove_infeasible(reason)
        return None
    return (
        jobs
        if start is None
        else choosing.repaired(forest, start, run.generator(OPENING_STREAM)) or jobs
    )


def _duties_by_mip(forest: Forest, run: Run) -> list[Job] | None:
    jobs = advice.due_jobs(forest)
    if reason := advice.undoable(forest, jobs):
        run.prove_infeasible(reason)
        return None
    model, _, columns = advice.duties(forest, find_stores(forest), jobs, elastic=True)
    program = model.build()
    program.cost[:] = 0
    found = solve_mip(program, run.seconds_left, should_stop=lambda *_: run.should_stop())
    if found.status == "infeasible":
        run.prove_infeasible(advice.too_many_duties(forest))
    return None if found.values is None else columns.chosen(found.values)
