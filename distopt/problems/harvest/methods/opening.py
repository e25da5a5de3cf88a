"""What every method does first: get its kernels ready, and find a plan that needs no trucks."""

from collections import Counter

import numpy as np

from distopt.core.kernels import compiling, records
from distopt.core.run import Run
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods import choosing, pricing
from distopt.problems.harvest.methods.jobs import add_jobs, all_jobs, worked_at
from distopt.problems.harvest.methods.teams import Cuts, teams_of
from distopt.problems.harvest.methods.volumes import settle
from distopt.problems.harvest.model import add_wood
from distopt.problems.harvest.plan import Job, jobs_of
from distopt.problems.harvest.stores import find_stores
from distopt.solvers.highs import solve_mip
from distopt.solvers.model import Model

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
    return (
        jobs
        if start is None
        else choosing.repaired(forest, start, run.generator(OPENING_STREAM)) or jobs
    )


def _duties_by_mip(forest: Forest, run: Run) -> list[Job] | None:
    must_cut = forest.must_cut
    jobs = [job for job in all_jobs(forest) if must_cut[job.site]]
    if impossible := np.flatnonzero(must_cut & ~worked_at(forest, jobs).any(axis=1)).tolist():
        names = ", ".join(forest.sites[site] for site in impossible)
        run.prove_infeasible(
            f"No team can do the job that is due in {names}: "
            "look at the deadline, the closed periods and the teams' capacity."
        )
        return None
    model = Model()
    wood = add_wood(model, forest, find_stores(forest), worked_at(forest, jobs), elastic=True)
    columns = add_jobs(model, forest, wood, jobs, fixed=False, integer=True)
    program = model.build()
    program.cost[:] = 0
    found = solve_mip(program, run.seconds_left, should_stop=lambda *_: run.should_stop())
    if found.status == "infeasible":
        names = ", ".join(forest.sites[site] for site in np.flatnonzero(must_cut))
        run.prove_infeasible(
            f"The teams cannot do all the jobs that are due or under way: {names}."
        )
    return None if found.values is None else columns.chosen(found.values)
