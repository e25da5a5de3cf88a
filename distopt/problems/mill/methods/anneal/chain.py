"""One annealing chain, and its way to and from schedules."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from distopt.core.kernels import blank_records
from distopt.core.types import Floats, Ints
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.anneal.data import INSTANT, Data, pack
from distopt.problems.mill.methods.anneal.draft import blank_draft
from distopt.problems.mill.methods.anneal.flows import opening_flows, unsold_steam
from distopt.problems.mill.methods.anneal.lanes import Lanes
from distopt.problems.mill.methods.anneal.loop import Stage, Workspace, anneal
from distopt.problems.mill.methods.anneal.steps import Controls, blank_steps, step_capacity
from distopt.problems.mill.methods.anneal.stocks import blank_stocks
from distopt.problems.mill.plan import Pattern, Schedule

MOST_SPARE_CUTS = 8  # in a period; more only slow the search down


@dataclass(frozen=True)
class Chain:
    """The figures and sub-periods are those at the end of the last stage, in that stage's form."""

    lanes: Lanes
    controls: Controls
    cost: float  # on paper
    faults: Floats  # by period
    spills: Floats
    hours: Floats  # by period and sub-period; 0 where there is none
    draws: Floats
    speeds: Ints


class Annealer:
    """Runs stages on chains of one mill, and holds nothing of them in between."""

    def __init__(self, mill: Mill) -> None:
        self.mill = mill
        self.data: Data = pack(mill)
        self.capacity = int(self.data.period["subperiods"].sum()) + 8
        self.idle_stock = mill.opening_net_stock[:, None] - mill.demand.cumsum(axis=1)
        prices = mill.holding_cost[:, None], -mill.backlog_cost[:, None]
        self.idle_cost = float(np.maximum(*(price * self.idle_stock for price in prices)).sum())
        self.idle_cost += mill.stability.total({}) if mill.stability else 0
        # Steam from the opening levels, which the cost on paper leaves out.
        self.idle_cost -= unsold_steam(
            self.data.plant, opening_flows(mill, self.data, np.empty(0)).levels[0]
        )

    def run(
        self, lanes: Lanes, controls: Controls, stage: Stage, weights: Floats, rng: Generator
    ) -> Chain:
        """`weights` scales the prices of faults (row 0) and spills (row 1), by period."""
        lanes, controls = _copy_lanes(lanes), _copy_controls(controls)
        space = Workspace(
            _copy_lanes(lanes),
            _copy_controls(controls),
            blank_draft(*lanes.campaign.shape),
            blank_stocks(self.data, self.idle_stock.copy(), self.capacity),
            blank_steps(self.data, weights[0]),
            opening_flows(self.mill, self.data, weights[1]),
        )
        cost = self.idle_cost + anneal(self.data, lanes, controls, space, stage, rng)
        in_force = np.arange(self.mill.periods), space.steps.side
        day = space.steps.day[in_force]
        step = space.steps.step[in_force]
        levels = space.flows.levels
        used = np.arange(step.shape[1]) < day["size"][:, None]
        return Chain(
            lanes,
            controls,
            cost + float(levels["unsold"].sum()),
            day["fault"] / weights[0],
            levels["spill"][1:] / weights[1],
            step["hours"] * used,
            step["virgin"] * used,
            space.flows.speed,
        )

    def unchanged_mill(self) -> tuple[Lanes, Controls]:
        """Every machine stays on its initial grade."""
        lanes = self._lanes(
            [[grade] for grade in self.mill.initial_grade], [[0.0]] * len(self.mill.machines)
        )
        return lanes, self._blank_controls()

    def from_schedule(self, schedule: Schedule) -> tuple[Lanes, Controls]:
        mill, data = self.mill, self.data
        schedule = schedule.merged(mill)
        pattern, rank = schedule.pattern, schedule.pattern.rank()
        elapsed = np.cumsum(schedule.hours) - schedule.hours
        starts = mill.period_edges[pattern.period] + elapsed - elapsed[np.arange(len(rank)) - rank]
        # Instants, and what exceeds the chain's room, only come in a user's own plan.
        kept = (schedule.hours > 10 * INSTANT) & (rank < data.period["subperiods"][pattern.period])
        kept &= starts < mill.period_edges[pattern.period + 1] - 10 * INSTANT
        pattern, starts = pattern.select(kept), starts[kept]
        changes = pattern.grade != pattern.grade_before(mill)
        lanes = self._lanes(
            [
                [first, *grades[new]]
                for first, grades, new in zip(
                    mill.initial_grade, pattern.grade, changes, strict=True
                )
            ],
            [[0.0, *starts[new]] for new in changes],
        )
        controls = self._blank_controls()
        spare = ~changes.any(axis=0) & ~pattern.opens_period()
        for period in np.unique(pattern.period):
            here = pattern.period == period
            controls.speed[period] = pattern.speed[here][-1]
            controls.speed[period, : here.sum()] = pattern.speed[here]
            cuts = starts[here & spare][: controls.cut.shape[1]]
            controls.cut[period, : len(cuts)] = cuts
        return lanes, controls

    def to_schedule(self, chain: Chain) -> Schedule:
        """For a chain in the exact form. The flows are left at 0, for the LP to find."""
        period, rank = np.nonzero(chain.hours)
        middles = self.mill.period_edges[:-1, None] + chain.hours.cumsum(axis=1) - chain.hours / 2
        grade = [
            lane["grade"][np.searchsorted(lane["start"][:count], middles[period, rank]) - 1]
            for lane, count in zip(*chain.lanes, strict=True)
        ]
        pattern = Pattern(period, chain.speeds[period, rank], np.array(grade))
        return Schedule(pattern, chain.hours[period, rank], *np.zeros((3, len(period))))

    def spread_cuts(self, chain: Chain, first: int, last: int) -> Controls:
        """Controls that spend the spare sub-periods of a relaxed chain evenly."""
        controls, edges = _copy_controls(chain.controls), self.mill.period_edges
        spare = self.data.period["subperiods"][:-1] - (chain.hours > 0).sum(axis=1)
        spare = spare.clip(0, controls.cut.shape[1])[:, None]
        k = np.arange(controls.cut.shape[1])
        cuts = edges[:-1, None] + np.diff(edges)[:, None] * (k + 1) / (spare + 1)
        controls.cut[first : last + 1] = np.where(k < spare, cuts, np.inf)[first : last + 1]
        return controls

    def match_speeds(self, chain: Chain, first: int, last: int) -> Controls:
        """Controls that cook about what the machines draw in each sub-period."""
        mill, controls = self.mill, _copy_controls(chain.controls)
        per_rpm = mill.pulp_per_rpm_hour * chain.hours
        rpm = np.divide(
            chain.draws, per_rpm, np.full_like(per_rpm, mill.rpm.mean()), where=per_rpm > 0
        )
        speed = np.rint((rpm.clip(mill.rpm[0], mill.rpm[-1]) - mill.rpm[0]) / mill.rpm_step)
        controls.speed[first : last + 1] = speed[first : last + 1]
        return controls

    def _lanes(self, grades: list[list[int]], starts: list[list[float]]) -> Lanes:
        campaign = blank_records((len(grades), self.capacity), grade=int, start=float)
        campaign["start"] = self.mill.period_edges[-1]
        for lane, its_grades, its_starts in zip(campaign, grades, starts, strict=True):
            lane["grade"][: len(its_grades)] = its_grades
            lane["start"][: len(its_starts)] = its_starts
        return Lanes(campaign, np.array([len(lane) for lane in grades]))

    def _blank_controls(self) -> Controls:
        mill = self.mill
        spare = (
            min(int(mill.max_subperiods.max()) - 1, MOST_SPARE_CUTS) if mill.max_speed_change else 0
        )
        speed = np.full((mill.periods, step_capacity(self.data)), mill.initial_speed)
        return Controls(speed, np.full((mill.periods, spare), np.inf))


def _copy_lanes(lanes: Lanes) -> Lanes:
    return Lanes(lanes.campaign.copy(), lanes.count.copy())


def _copy_controls(controls: Controls) -> Controls:
    return Controls(controls.speed.copy(), controls.cut.copy())
