"""What a method reports to and takes its limits from."""

import logging
import math
import threading
import time
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa

from distopt.core.result import Status
from distopt.core.slots import Slots
from distopt.core.stop import Budget, Rule, Standing
from distopt.core.types import Tables
from distopt.core.verdict import Verdict, differs

Value = TypeVar("Value")
log = logging.getLogger(__name__)
PROOF_TOLERANCE = 1e-6  # relative; a plan this close to the bound is optimal
BOUND_NOISE = 1e-5  # relative; a bound further above a plan than this is false
GRACE_SECONDS = 0.7  # for work that ends by the clock to hand in its result
TRACE = pa.schema(
    {
        "seconds": pa.float64(),
        "iterations": pa.int64(),
        "objective": pa.float64(),
        "bound": pa.float64(),
    }
)


@dataclass(frozen=True)
class Progress:
    """All that a run has been told so far."""

    standing: Standing
    plan: Tables | None
    bound_is_false: bool
    reason: str | None
    trace: list[Standing]


class Run:
    """Keeps the best plan that the checker accepts, the best bound, and their history.

    The clock starts when the run is made. Any thread may report to it.
    """

    def __init__(
        self,
        check: Callable[[Tables], Verdict],
        budget: Budget,
        rules: Mapping[str, Rule] | None = None,
        seed: int = 0,
        start: Tables | None = None,
    ) -> None:
        self.budget, self.seed, self.start = budget, seed, start
        self.plan: Tables | None = None
        self.verdict: Verdict | None = None
        self.reason: str | None = None  # why no plan can exist
        self.stopped_by: str | None = None
        self.iterations = 0
        self.logs: dict[str, pa.Table] = {}
        self.extras: dict[str, Any] = {}  # for those fields of the result that few problems have
        self.slots = Slots()
        self.resumed_at: float | None = None
        self._check, self._rules = check, {**budget.rules(), **(rules or {})}
        self._objective, self._bound = math.inf, -math.inf
        self._bound_is_false = False
        self._trace: list[Standing] = []
        self._lock = threading.RLock()
        self._started, self._ended = time.monotonic(), math.inf
        self._improved = 0.0, 0

    def generator(self, *stream: int) -> np.random.Generator:
        """Independent random numbers for each stream of this seed."""
        return np.random.default_rng(np.random.SeedSequence(self.seed, spawn_key=stream))

    @property
    def seconds(self) -> float:
        return min(time.monotonic(), self._ended) - self._started

    @property
    def seconds_left(self) -> float:
        limit = self.budget.time_limit
        return math.inf if limit is None else max(limit - self.seconds, 0.0)

    @property
    def objective(self) -> float:
        """Infinite until there is a plan."""
        return self._objective

    def offer(self, plan: Tables, cost: float = -math.inf) -> bool:
        """Whether the plan passed the checker and is the new best.

        `cost` is the method's own figure for it, which `check_problem` holds against the checker's.
        """
        verdict = self._check(plan)
        if not verdict.feasible or verdict.objective is None:
            log.debug("The checker refused a plan: %s", verdict.violations[:1])
            return False
        if cost > -math.inf and differs(cost, verdict.objective):
            log.debug("A plan costs %s, and its method says %s.", verdict.objective, cost)
        with self._lock:
            noise = 1e-9 * min(abs(self._objective), 1)
            if self._ended < math.inf or verdict.objective >= self._objective - noise:
                return False
            self.plan, self.verdict, self._objective = plan, verdict, verdict.objective
            self._improved = self.seconds, self.iterations
            self._record()
        return True

    def raise_bound(self, bound: float) -> None:
        """For a bound that holds for the whole problem."""
        with self._lock:
            if self._ended == math.inf and self._bound < bound < math.inf:
                self._bound = bound
                self._record()

    def stage(self, name: str, work: Callable[[], Value]) -> Value:
        """Gives the result of `work`. A run that resumes after it does not repeat it.

        The result must hold all that later stages need of it, a changed random generator too.
        """
        slot = self.slots.take(name)
        if (kept := slot.kept) is not None:
            return kept[0]
        value = work()
        if not self.should_stop():
            slot.keep([value])
        return value

    def progress(self) -> Progress:
        with self._lock:
            known = self.plan, self._bound_is_false, self.reason
            return Progress(self.standing(), *known, self._trace.copy())

    def resume(self, progress: Progress) -> None:
        """The clock goes on from there. The plan passes the checker again."""
        standing = progress.standing
        self._bound_is_false, self.reason = progress.bound_is_false, progress.reason
        self._bound = -math.inf if standing.bound is None else standing.bound
        if progress.plan is not None:
            self.offer(progress.plan)
        self._started, self.resumed_at = time.monotonic() - standing.seconds, standing.seconds
        self.iterations, self._trace = standing.iterations, progress.trace.copy()
        self._improved = (
            standing.seconds - standing.idle_seconds,
            standing.iterations - standing.idle_iterations,
        )

    def within(self, gap: float) -> bool:
        reached = self.standing().gap
        return reached is not None and reached < gap

    def prove_infeasible(self, reason: str) -> None:
        self.reason = self.reason or reason

    def interrupt(self) -> None:
        self.stopped_by = self.stopped_by or "interrupt"

    def should_stop(self) -> bool:
        if self.stopped_by is None:
            if self.status in ("optimal", "infeasible"):
                self.stopped_by = "proof"
            standing = self.standing()
            for name, holds in self._rules.items():
                if self.stopped_by is None and holds(standing):
                    self.stopped_by = name
        return self.stopped_by is not None

    def should_abandon(self) -> bool:
        """Whether to wait no longer for work under way."""
        if not self.should_stop():
            return False
        limit = self.budget.time_limit
        return self.stopped_by != "time_limit" or self.seconds > (limit or 0) + GRACE_SECONDS

    def finish(self) -> None:
        """Stops the clock. Later reports are ignored."""
        with self._lock:
            self.should_stop()
            self.stopped_by = self.stopped_by or "method"
            self._ended = min(self._ended, time.monotonic())
            self._record()

    @property
    def status(self) -> Status:
        if self.plan is None:
            return "infeasible" if self.reason else "no_plan"
        slack = PROOF_TOLERANCE * abs(self._objective) + 1e-9
        proven = not self._bound_is_false and self._objective - self._bound <= slack
        return "optimal" if proven else "feasible"

    def standing(self) -> Standing:
        with self._lock:
            seconds, bound = self.seconds, min(self._bound, self._objective)
            return Standing(
                seconds=seconds,
                iterations=self.iterations,
                objective=None if self.plan is None else self._objective,
                bound=None if self._bound_is_false or bound == -math.inf else bound,
                idle_seconds=seconds - self._improved[0],
                idle_iterations=self.iterations - self._improved[1],
            )

    def trace(self) -> pa.Table:
        columns = {name: [getattr(row, name) for row in self._trace] for name in TRACE.names}
        if self._bound_is_false:
            columns["bound"] = [None] * len(self._trace)
        return pa.table(columns, schema=TRACE)

    def _record(self) -> None:
        excess = self._bound - self._objective
        if excess > BOUND_NOISE * abs(self._objective) + 1e-3 and not self._bound_is_false:
            log.warning("A plan costs %.6g less than the bound, so no bound is given.", excess)
            self._bound_is_false = True
        self._trace.append(self.standing())
