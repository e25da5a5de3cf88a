"""What islands and companions do alike in an epoch."""

import math
from collections.abc import Callable

from distopt.core.types import Tables
from distopt.search.effort import Effort, solve_within
from distopt.search.islands.island import Epoch, Findings
from distopt.solvers.highs import Solution
from distopt.solvers.model import Program

LEAST_GAIN = 1e-7  # relative; rounding a plan's figures moves its cost by less
NODES_PER_ITERATION = 50
LONG_SHARE = 0.6  # of the time that is left


def effort_in(epoch: Epoch) -> Effort:
    """For work that may outlast the epoch, though not the run."""
    return Effort(not epoch.quota.share_per_iteration, lambda: epoch.seconds_left)


def long_task(epoch: Epoch) -> Effort:
    """For a companion. It leaves time for the islands, which may have no other worker."""
    effort = effort_in(epoch).part(LONG_SHARE)
    return Effort(effort.by_clock, lambda: effort.seconds)


def news(cost: float, plan: Callable[[], Tables], epoch: Epoch) -> Findings:
    """The plan is put into tables only if it beats the run's best."""
    if cost < math.inf and cost + LEAST_GAIN * abs(cost) + 1e-9 < epoch.quota.incumbent:
        return Findings(plan(), cost=cost)
    return Findings()


def search_exactly(program: Program, epoch: Epoch) -> Solution:
    """A companion's one try at a MIP, with a fixed part of the run's time or work."""
    share = epoch.quota.share_per_iteration
    nodes = round(NODES_PER_ITERATION / share) if share else 0
    return solve_within(program, long_task(epoch), nodes)
