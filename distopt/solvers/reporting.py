"""A MIP of a whole problem that reports its plans and bounds to a run as they come."""

from collections.abc import Callable

from distopt.core.run import Run
from distopt.core.types import Floats, Tables
from distopt.solvers.highs import Status, solve_mip
from distopt.solvers.model import Program


def solve_for_run(
    program: Program,
    run: Run,
    plan_of: Callable[[Floats], Tables | None],
    start: dict[int, float] | None = None,
    gap: float = 0.0,
) -> Status:
    """An iteration is a node of the search tree. It ends once the run's gap is below `gap`."""

    def offer(values: Floats) -> None:
        if (plan := plan_of(values)) is not None:
            run.offer(plan)

    def follow(bound: float, nodes: int) -> bool:
        run.raise_bound(bound)
        run.iterations = max(run.iterations, nodes)
        return run.should_stop() or run.within(gap)

    solution = solve_mip(program, run.seconds_left, None, run.seed, start, offer, follow)
    if solution.values is not None:
        offer(solution.values)
    if solution.status != "infeasible":
        run.raise_bound(solution.bound)
    return solution.status
