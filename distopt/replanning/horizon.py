"""An instance cut in time: the frozen past, and the rest as an instance of its own."""

import logging
import re
from dataclasses import dataclass, replace

from distopt.core.errors import InputError, require_range
from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.problems.replanning import Replanning
from distopt.replanning.previous import Measured, Previous
from distopt.runs.instances import Instance
from distopt.tables.schema import Dataset

log = logging.getLogger(__name__)
MOST_FAULTS_SHOWN = 100


@dataclass(frozen=True)
class Horizon:
    """Periods before `first` are frozen. Those before `judged_from` gave way to actuals.

    `judged` and `past` count their periods from `judged_from`, and `rest` and `old` from `first`.
    """

    previous: Previous
    measured: Measured | None
    judged: Instance
    past: Tables
    rest: Instance
    old: Tables
    first: int
    held_periods: int  # at the start of the rest, in which decisions are kept where they can be

    @property
    def rules(self) -> Replanning:
        return self.rest._definition.load_replanning()

    @property
    def judged_from(self) -> int:
        return self.measured.period if self.measured else 1

    def judge(self, rest: Tables) -> Verdict:
        plan = self.rules.join(self.past, rest, self.first - self.judged_from + 1)
        return self.judged._definition.check(self.judged._data, plan)

    def judge_old(self) -> Verdict:
        plan = judged_part(self.rules, self.previous.plan, self.measured)
        return self.judged._definition.check(self.judged._data, plan)

    def whole(self, rest: Tables) -> Tables:
        return self.rules.join(
            self.rules.split(self.previous.plan, self.first)[0], rest, self.first
        )


def cut(
    instance: Instance, previous: Previous, now: int, actuals: Tables | None, freeze: int
) -> Horizon:
    rules, measured = instance._definition.load_replanning(), previous.measured
    require_range(
        "now", now, measured.period if measured else 1, rules.last_period(instance._dataset)
    )
    if actuals is not None:
        state = rules.measured(instance._dataset, _planned_state(instance, previous, now), actuals)
        measured = Measured(now, state)
    judged = judged_instance(instance, measured)
    plan, skipped = (
        judged_part(rules, previous.plan, measured),
        (measured.period if measured else 1) - 1,
    )
    if faults := _past_verdict(rules, judged, plan, now - skipped).violations:
        raise InputError(_contradiction([in_calendar(fault, skipped) for fault in faults], now))
    first = min(now + freeze, rules.last_period(instance._dataset))
    if faults := _past_verdict(rules, judged, plan, first - skipped).violations:
        log.warning(
            "The old plan cannot stand in the held periods, so only its decisions are held, "
            "as far as they can be. %s",
            in_calendar(faults[0], skipped),
        )
        first = now
    past, old = rules.split(plan, first - skipped)
    state = rules.state(judged._dataset, past, first - skipped)
    rest = _with(judged, rules.remainder(judged._dataset, state, first - skipped, afresh=False))
    old = rules.split(previous.plan, first)[1]
    return Horizon(previous, measured, judged, past, rest, old, first, now + freeze - first)


def judged_instance(instance: Instance, measured: Measured | None) -> Instance:
    if not measured:
        return instance
    rules = instance._definition.load_replanning()
    return _with(
        instance, rules.remainder(instance._dataset, measured.state, measured.period, True)
    )


def judged_part(rules: Replanning, plan: Tables, measured: Measured | None) -> Tables:
    return rules.restarted(plan, measured.state, measured.period) if measured else plan


def in_calendar(message: str, skipped: int) -> str:
    """A message on a part of the horizon, with the whole horizon's numbers for its periods."""

    def shift(found: re.Match[str]) -> str:
        return re.sub(r"-?(?<!\d-)\d+|(?<=\d-)\d+", lambda n: str(int(n[0]) + skipped), found[0])

    return re.sub(r"(?<![\w-])[Pp]eriods? -?\d+((-|, )\d+)*", shift, message)


def _with(instance: Instance, dataset: Dataset) -> Instance:
    data = instance._definition.build(dataset)
    return replace(instance, tables=dataset.tables, _data=data, _dataset=dataset)


def _past_verdict(rules: Replanning, instance: Instance, plan: Tables, now: int) -> Verdict:
    if now == 1:
        return Verdict(costs={"nothing": 0.0})
    return rules.judge_past(instance._dataset, rules.split(plan, now)[0], now)


def _planned_state(instance: Instance, previous: Previous, now: int) -> Tables:
    """By the new data, or by the old if the past names things that the new has not."""
    rules, measured = instance._definition.load_replanning(), previous.measured
    plan, own_now = (
        judged_part(rules, previous.plan, measured),
        now - (measured.period if measured else 1) + 1,
    )
    for whole in (instance, previous.instance):
        judged = judged_instance(whole, measured)
        if (verdict := _past_verdict(rules, judged, plan, own_now)).objective is not None:
            return rules.state(judged._dataset, rules.split(plan, own_now)[0], own_now)
    raise InputError(f"previous: its plan does not fit its instance. {verdict.violations[0]}")


def _contradiction(faults: list[str], now: int) -> str:
    lines = [f"The data contradicts what the old plan did before period {now}:"]
    lines += [f"  {fault}" for fault in faults[:MOST_FAULTS_SHOWN]]
    if len(faults) > MOST_FAULTS_SHOWN:
        lines.append(f"  ... and {len(faults) - MOST_FAULTS_SHOWN} more.")
    lines.append(
        f"Change the data only from period {now} on, or give actuals=PATH with what was measured, "
        "or actuals=planned if the past went as planned."
    )
    return "\n".join(lines)
