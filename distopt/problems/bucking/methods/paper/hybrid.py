"""`method=cp_mip`: the CP model's lists and runs start the MIP (sections 4 and 5)."""

import time
from dataclasses import dataclass
from functools import partial

from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.bound import lower_bound
from distopt.problems.bucking.methods.mip import branch
from distopt.problems.bucking.methods.paper.cp import Cp
from distopt.problems.bucking.methods.paper.polishing import OPERATORS, join
from distopt.problems.bucking.methods.screening import needs_search
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import in_order, run_in_driver
from distopt.search.effort import Effort, effort_of
from distopt.search.neighbourhoods import Neighbourhoods, Parts

BOUND_SHARE = 0.2  # of the time that is left, at most


@dataclass(frozen=True)
class CpMip(Cp):
    cp_share: float
    polish_gap: float
    final_gap: float
    parts: Parts

    def __post_init__(self) -> None:
        super().__post_init__()
        for name in ("cp_share", "polish_gap", "final_gap"):
            require_range(f"method.{name}", getattr(self, name), 0, 1)

    def solve(self, forest: Forest, run: Run, pool: Pool[Forest]) -> None:
        if not needs_search(forest, run):
            return
        effort = effort_of(run)
        draft = self.search(forest, run, pool, effort.part(self.cp_share), rounds=1)
        if draft and not run.should_stop():
            unit = partial(_bound, effort.part(BOUND_SHARE).seconds, run.generator(1 << 20))
            for bound in run.stage(
                "bound", lambda: [*in_order([pool.submit("the bound", unit)], run)]
            ):
                run.raise_bound(bound)
            polishing = Neighbourhoods(draft, OPERATORS, self.parts, join)
            polishing.search(run, pool, until=lambda: run.within(self.polish_gap))
            draft = polishing.incumbent
        if not (run.should_stop() or run.within(self.final_gap)):
            run_in_driver(
                partial(branch, forest, run, draft.choices if draft else None, self.final_gap), run
            )


def _bound(seconds: float, rng: Generator, bench: Bench[Forest]) -> float:
    deadline = time.monotonic() + seconds
    effort = Effort(False, lambda: 0 if bench.cancelled() else deadline - time.monotonic())
    return lower_bound(bench.instance, effort, rng)
