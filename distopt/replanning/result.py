"""What a replan returns."""

from dataclasses import dataclass, field, replace
from typing import Any

import pyarrow as pa

from distopt.core.result import Result
from distopt.core.run import PROOF_TOLERANCE, TRACE
from distopt.core.stop import Standing
from distopt.core.types import Tables
from distopt.replanning.comparing import changes_between
from distopt.replanning.horizon import in_calendar
from distopt.replanning.judge import Judge
from distopt.replanning.previous import Previous
from distopt.runs.instances import Instance


@dataclass(frozen=True, kw_only=True)
class Replan(Result):
    """The objective leaves out the price of the changes. The bound holds for this past."""

    now: int
    costs_from: int  # the first period that counts: 1, or that of the latest actuals
    change_cost: float
    kept_cost: float | None  # of the old plan as it is, if that is still feasible
    kept_fault: str | None  # or else the first rule that it breaks
    mended_cost: float | None  # of the old plan fitted to the new data with no search
    changes: pa.Table = field(repr=False)
    options: tuple["Replan", ...] = field(default=(), repr=False)
    _as_previous: Previous | None = field(default=None, repr=False)


@dataclass(frozen=True)
class Finisher:
    """Turns a plan for the rest of the horizon into a result for the whole of it."""

    instance: Instance
    judge: Judge
    searched: Result
    now: int
    mended: Tables

    def replan(self, rest: Tables | None, price: float) -> Replan:
        horizon, judge = self.judge.horizon, self.judge
        skipped, kept = horizon.judged_from - 1, horizon.judge_old()
        is_mended = horizon.rest._definition.check(horizon.rest._data, self.mended).feasible
        result = Replan(
            **vars(self.searched),
            now=self.now,
            costs_from=horizon.judged_from,
            change_cost=price,
            kept_cost=kept.objective if kept.feasible else None,
            kept_fault=None if kept.feasible else in_calendar(kept.violations[0], skipped),
            mended_cost=horizon.judge(self.mended).objective if is_mended else None,
            changes=changes_between({}, {}, 1),
        )
        can_keep, offset = kept.feasible and not judge.broken(judge.old), 0.0
        if rest is not None:
            verdict, plan, decisions = (
                horizon.judge(rest),
                horizon.whole(rest),
                judge.decisions(rest),
            )
            cost = verdict.objective or 0.0
            offset = cost - (
                horizon.rest._definition.check(horizon.rest._data, rest).objective or 0
            )
            saving = (kept.objective or 0) - cost - price * judge.count(decisions)
            can_keep &= saving <= PROOF_TOLERANCE * abs(cost)
        elif can_keep:  # with no plan for the rest, its bound cannot be set against the whole
            result = replace(result, trace=TRACE.empty_table(), reason=None)
        else:
            reason = result.reason and in_calendar(result.reason, horizon.first - 1)
            return replace(result, reason=reason, bound=None)
        if can_keep or rest is None:
            verdict, plan, decisions, rest = kept, horizon.previous.plan, judge.old, horizon.old
        changes = changes_between(judge.old, decisions, horizon.first)
        kinds = changes["decision"].to_pylist()
        counts = {f"{kind}_changes": kinds.count(kind) for kind in sorted(set(kinds))}
        figures = {"changes": len(kinds)} | (counts if len(counts) > 1 else {})
        return replace(
            self._priced(result, verdict.objective or 0.0, offset),
            plan=plan,
            costs=verdict.costs,
            indicators=figures | horizon.rules.figures(horizon.old, rest) | verdict.indicators,
            changes=changes,
            _as_previous=Previous(self.instance, plan, horizon.measured),
        )

    def _priced(self, result: Replan, cost: float, offset: float) -> Replan:
        """`offset` is what the past adds to the cost of the rest."""
        blank = {"seconds": result.seconds, "iterations": 0, "objective": None, "bound": None}
        rows: list[dict[str, Any]] = result.trace.to_pylist() or [blank]
        for row in rows:
            if row["objective"] is not None:
                row["objective"] = self.judge.unpriced[row["objective"]] + offset
            if row["bound"] is not None:
                row["bound"] = min(row["bound"] + offset, cost)
        rows[-1]["objective"], bound = cost, rows[-1]["bound"]
        proven = bound is not None and cost - bound <= PROOF_TOLERANCE * abs(cost) + 1e-9
        return replace(
            result,
            status="optimal" if proven else "feasible",
            objective=cost,
            bound=bound,
            gap=Standing(0, 0, cost, bound, 0, 0).gap,
            trace=pa.Table.from_pylist(rows, result.trace.schema),
        )
