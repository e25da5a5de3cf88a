"""What every method does first: find a plan that needs no trucks."""

from collections import Counter

from distopt.core.run import Run
from distopt.problems.harvest import advice
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.duties import duties_alone, repaired, undone
from distopt.problems.harvest.methods.settling import settle
from distopt.problems.harvest.plan import Job, jobs_of
from distopt.problems.harvest.stores import find_stores
from distopt.solvers.highs import solve_mip

OPENING_STREAM = 1 << 29


def opening_jobs(forest: Forest, run: Run) -> list[Job] | None:
    """Jobs that meet the deadlines, and finish the work under way. None if there are none."""
    found = duties_alone(forest, run.generator(OPENING_STREAM))
    jobs = _duties_by_mip(forest, run) if undone(forest, found) else found
    if jobs is None:
        return None
    if draft := settle(forest, jobs, Counter()):
        run.offer(draft.tables(forest))
    elif reason := advice.conflict(forest):
        run.prove_infeasible(reason)
        return None
    if not run.start:
        return jobs
    return repaired(forest, jobs_of(forest, run.start), run.generator(OPENING_STREAM)) or jobs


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
