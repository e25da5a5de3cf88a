"""Islands in rounds, under `iterations`. No outcome depends on who finishes first."""

from collections import Counter
from concurrent.futures import Future

from distopt.core.slots import Slot
from distopt.runtime.waiting import AsDone
from distopt.search.islands.archipelago import Archipelago, Census
from distopt.search.islands.island import Quota
from distopt.search.islands.migration import Migration
from distopt.search.islands.turn import Report, Turn

Begun = dict[int, "Future[Report]"]  # by the islands' numbers


def count_rounds(archipelago: Archipelago, slot: Slot[Census]) -> None:
    run, census = archipelago.run, archipelago.census
    begun: Begun = {}
    while (turns := archipelago.unfinished) and not run.should_stop():
        if slot.is_due:
            census.migration.log()
            slot.keep(census)
        running = AsDone[Report](run)
        for turn in turns:
            quota = _quota(archipelago, run.iterations, turn)
            running.add(archipelago.submit(turn, quota, begun.get(turn.number)))
        census.incumbent = run.objective
        head_start = _HeadStart(archipelago, turns, run.iterations + archipelago.layout.interval)
        while not running.is_over:
            for report in running.take():
                head_start.note(report)
        reports = head_start.reports
        archipelago.take_in([reports[turn.number] for turn in turns if turn.number in reports])
        begun = head_start.begun if run.iterations == head_start.iterations else {}


def _quota(archipelago: Archipelago, iterations: int, turn: Turn) -> Quota:
    run, total = archipelago.run, archipelago.run.budget.iterations or 1
    return Quota(
        min(archipelago.layout.interval, total - iterations),
        share=iterations / total,
        share_per_iteration=1 / total,
        seconds_left=run.seconds_left,
        incumbent=archipelago.census.incumbent if turn.is_island else run.objective,
    )


class _HeadStart:
    """Begins an island's next epoch once it and its senders have reported, so few workers wait.

    It is the very unit that the next round would hand out, and the census does not hear of it.
    """

    def __init__(self, archipelago: Archipelago, turns: list[Turn], iterations: int) -> None:
        self.archipelago, self.iterations = archipelago, iterations
        self.reports: dict[int, Report] = {}
        self.begun: Begun = {}
        total = archipelago.run.budget.iterations or 1
        has_next = iterations < total and archipelago.pool.workers > 1
        islands = [turn.number for turn in turns if turn.is_island and has_next]
        self._targets = {number: archipelago.receivers_of(number) for number in islands}
        self._awaited = Counter(to for n in islands for to in (n, *self._targets[n]))
        waiting = archipelago.census.migration.waiting
        self._migration = Migration({target: dict(some) for target, some in waiting.items()})

    def note(self, report: Report) -> None:
        self.reports[number := report.turn.number] = report
        if number not in self._targets:
            return
        if report.leaving:
            self._migration.send(report.leaving, self._targets[number])
        for target in (number, *self._targets[number]):
            self._awaited[target] -= 1
            if not self._awaited[target] and target in self.reports:
                self._begin(self.reports[target].turn)

    def _begin(self, turn: Turn) -> None:
        if not turn.is_finished:
            coming = self._migration.collect(turn.number) if turn.has_members else []
            quota = _quota(self.archipelago, self.iterations, turn)
            self.begun[turn.number] = self.archipelago.hand_out(turn, quota, coming)
