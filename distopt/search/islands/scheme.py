"""Epochs of islands as units of work: in rounds under `iterations`, else by the clock."""

from collections import deque
from collections.abc import Sequence
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from distopt.core.run import Run
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import first_done, in_order
from distopt.search.islands.island import Companion, Epoch, Findings, Island, Quota
from distopt.search.islands.layout import Layout
from distopt.search.islands.migration import Migration

# Epochs start short, for an early first plan, and grow until handing them out costs nothing.
SHORTEST_EPOCH, LONGEST_EPOCH = 0.1, 1.0  # seconds


@dataclass
class _Turn:
    """An island or a companion, between two epochs."""

    number: int
    state: Any
    iterations: int = 0
    findings: Findings = field(default_factory=Findings)


def _evolve(turn: _Turn, quota: Quota, bench: Bench[Any]) -> _Turn:
    epoch = Epoch(quota, bench)
    turn.findings = turn.state.evolve(bench, epoch)
    turn.iterations += epoch.iterations
    return turn


def run_islands(
    islands: Sequence[Island],
    layout: Layout,
    run: Run,
    pool: Pool[Any],
    companions: Sequence[Companion] = (),
) -> list[Any]:
    """Gives the islands' last states."""
    archipelago = _Archipelago(len(islands), layout, run, pool)
    turns = [_Turn(number, state) for number, state in enumerate([*islands, *companions])]
    try:
        if run.budget.iterations is None:
            archipelago.follow_clock(turns, run.budget.time_limit or 1.0)
        else:
            archipelago.count_rounds(turns, run.budget.iterations)
    finally:
        run.logs["migrations"] = archipelago.migration.log()
    return [archipelago.states.get(number, island) for number, island in enumerate(islands)]


class _Archipelago:
    def __init__(self, count: int, layout: Layout, run: Run, pool: Pool[Any]) -> None:
        self.count, self.interval, self.run, self.pool = count, layout.interval, run, pool
        self.migration = Migration(layout, count, run)
        self.iterations, self.states = [0] * count, dict[int, Any]()

    def count_rounds(self, turns: list[_Turn], total: int) -> None:
        """Results are taken in the islands' order, so no outcome depends on who finishes first."""
        while not self.run.should_stop():
            done = self.run.iterations
            quota = Quota(min(self.interval, total - done), share=done / total)
            quota = replace(quota, share_per_iteration=1 / total)
            futures = [self.submit(turn, quota) for turn in turns]
            turns = self.report(list(in_order(futures, self.run)))
            for turn in turns[: self.count]:
                self.migration.send(turn.number, turn.state)

    def follow_clock(self, turns: list[_Turn], total: float) -> None:
        """A free worker takes the turn that has waited longest, so nobody waits for a slow one."""
        waiting, run = deque(turns), self.run
        running: list[Future[_Turn]] = []
        while True:
            while waiting and len(running) < self.pool.workers and not run.should_stop():
                turn = waiting.popleft()
                to_migration = self.interval - turn.iterations % self.interval
                seconds = min(max(run.seconds / 8, SHORTEST_EPOCH), LONGEST_EPOCH)
                quota = Quota(
                    to_migration, seconds, run.seconds / total, share_per_second=1 / total
                )
                running.append(self.submit(turn, quota))
            if not (done := first_done(running, run)):
                return
            running = [future for future in running if future not in done]
            for turn in self.report([future.result() for future in done]):
                waiting.append(turn)
                if turn.number < self.count and turn.iterations % self.interval == 0:
                    self.migration.send(turn.number, turn.state)

    def submit(self, turn: _Turn, quota: Quota) -> "Future[_Turn]":
        name = type(turn.state).__name__
        if turn.number < self.count:
            name = f"island {turn.number}"
            self.migration.receive(turn.number, turn.state, turn.iterations)
        quota = replace(quota, seconds_left=self.run.seconds_left, incumbent=self.run.objective)
        return self.pool.submit(name, partial(_evolve, replace(turn, findings=Findings()), quota))

    def report(self, turns: list[_Turn]) -> list[_Turn]:
        """Tells the run what these epochs found, and gives the turns that are to go on."""
        for turn in turns:
            if turn.number < self.count:
                self.iterations[turn.number] = turn.iterations
                self.states[turn.number] = turn.state
        self.run.iterations = sum(self.iterations) // self.count
        for findings in (turn.findings for turn in turns):
            if findings.plan is not None:
                self.run.offer(findings.plan)
            self.run.raise_bound(findings.bound)
            if findings.infeasible:
                self.run.prove_infeasible(findings.infeasible)
        return [turn for turn in turns if not turn.findings.finished]
