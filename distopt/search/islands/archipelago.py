"""The driver's record of the islands: it hands out their epochs and takes in what they report."""

import math
from concurrent.futures import Future
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from distopt.core.run import Run
from distopt.runtime.pool import Pool
from distopt.search.islands.island import Quota
from distopt.search.islands.layout import Layout
from distopt.search.islands.migration import Migrant, Migration
from distopt.search.islands.topology import receivers
from distopt.search.islands.turn import Report, Turn, take_turn


@dataclass
class Census:
    """All that a checkpoint holds of the scheme."""

    islands: list[Turn]
    companions: list[Turn]
    migration: Migration = field(default_factory=Migration)
    incumbent: float = math.inf  # as islands in rounds know it: a round late, so they may run ahead

    def best(self, count: int) -> "Census":
        """With only so many islands, and no migrant on its way."""
        chosen = sorted(self.islands, key=lambda turn: turn.merit)[:count]
        chosen.sort(key=lambda turn: turn.number)
        islands = [turn.renumbered(number) for number, turn in enumerate(chosen)]
        return Census(islands, self.companions, Migration(earlier=self.migration.log()))


class Archipelago:
    def __init__(self, census: Census, layout: Layout, run: Run, pool: Pool[Any]) -> None:
        self.census, self.layout, self.run, self.pool = census, layout, run, pool
        self._founders = len(census.islands)
        self._iterations = sum(turn.iterations for turn in census.islands)
        self._arriving: dict[int, tuple[float, list[Migrant]]] = {}

    @property
    def unfinished(self) -> list[Turn]:
        turns = (*self.census.islands, *self.census.companions)
        return [turn for turn in turns if not turn.is_finished]

    def add_copy(self) -> Turn:
        """A new island goes on from where one of the first has got to."""
        islands = self.census.islands
        islands.append(
            copy := islands[len(islands) % self._founders].renumbered(len(islands), True)
        )
        self._iterations += copy.iterations
        return copy

    def submit(
        self, turn: Turn, quota: Quota, begun: "Future[Report] | None" = None
    ) -> "Future[Report]":
        coming = self.census.migration.collect(turn.number) if turn.has_members else []
        self._arriving[turn.number] = self.run.seconds, coming
        return begun or self.hand_out(turn, quota, coming)

    def hand_out(self, turn: Turn, quota: Quota, coming: list[Migrant]) -> "Future[Report]":
        unit = partial(take_turn, turn, quota, coming, self.layout, self.run.seed)
        return self.pool.submit(turn.name, unit)

    def receivers_of(self, number: int) -> list[int]:
        return receivers(self.layout.topology, number, len(self.census.islands))

    def take_in(self, reports: list[Report]) -> None:
        run = self.run
        for report in reports:
            self._record(report)
        run.iterations = self._iterations // len(self.census.islands)
        for report in reports:
            if report.plan and report.findings.cost < run.objective:
                run.offer(report.plan.open(), report.findings.cost)
            run.raise_bound(report.findings.bound)
            if report.findings.infeasible:
                run.prove_infeasible(report.findings.infeasible)

    def _record(self, report: Report) -> None:
        census, number = self.census, report.turn.number
        seconds, came = self._arriving.pop(number)
        if not report.turn.is_island:
            census.companions[-1 - number] = report.turn
            return
        before, census.islands[number] = census.islands[number].iterations, report.turn
        self._iterations += report.turn.iterations - before
        for migrant, placed in zip(came, report.placed, strict=True):
            census.migration.note((seconds, before), migrant, number, placed)
        if report.leaving:
            census.migration.send(report.leaving, self.receivers_of(number))
