"""Epochs of islands as units of work: in rounds under `iterations`, else by the clock."""

from collections import deque
from collections.abc import Sequence
from typing import Any, TypeVar

from distopt.core.packing import Sealed, seal
from distopt.core.run import Run
from distopt.core.slots import Slot
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import AsDone
from distopt.search.islands.archipelago import Archipelago, Census
from distopt.search.islands.island import Companion, Island, Quota
from distopt.search.islands.layout import Layout
from distopt.search.islands.rounds import count_rounds
from distopt.search.islands.turn import Report, Turn

AnyIsland = TypeVar("AnyIsland", bound=Island)
# Epochs start short, for an early first plan, and grow until handing them out costs nothing.
SHORTEST_EPOCH, LONGEST_EPOCH = 0.1, 1.0  # seconds
MOST_EPOCHS_PER_SECOND = 250  # of all workers together, so that the driver keeps up
LAST_REPORTS, REPORT_SECONDS = 500, 0.001  # the driver takes in so many after the time limit
MOST_ISLANDS_KEPT = 32  # by the clock; a resumed run makes the others as copies


def run_islands(
    islands: Sequence[AnyIsland],
    layout: Layout,
    run: Run,
    pool: Pool[Any],
    companions: Sequence[Companion] = (),
) -> list[Sealed[AnyIsland]]:
    """Evolves the islands until the run ends, and gives their last states."""
    slot: Slot[Census] = run.slots.take("islands")
    census = slot.kept or Census(
        [Turn(n, f"island {n}", seal(one), len(one.members) > 0) for n, one in enumerate(islands)],
        [Turn(-1 - n, type(one).__name__, seal(one)) for n, one in enumerate(companions)],
    )
    by_clock = run.budget.iterations is None
    archipelago = Archipelago(census.best(len(islands)) if by_clock else census, layout, run, pool)
    while len(archipelago.census.islands) < len(islands):
        archipelago.add_copy()
    try:
        (_follow_clock if by_clock else count_rounds)(archipelago, slot)
    finally:
        run.logs["migrations"] = archipelago.census.migration.log()
    return [turn.state for turn in archipelago.census.islands]


def _follow_clock(archipelago: Archipelago, slot: Slot[Census]) -> None:
    """A free worker takes the turn that has waited longest, so nobody waits for a slow one."""
    run, pool, census = archipelago.run, archipelago.pool, archipelago.census
    waiting, running = deque(archipelago.unfinished), AsDone[Report](run)
    while True:
        while running.awaited < pool.workers and not run.should_stop():
            if not waiting and (archipelago.layout.count or len(census.islands) >= pool.workers):
                break
            turn = waiting.popleft() if waiting else archipelago.add_copy()
            if (quota := _timed_quota(turn, archipelago)).seconds_left > 0 and not turn.is_finished:
                running.add(archipelago.submit(turn, quota))
        if running.is_over:
            return slot.keep(census.best(MOST_ISLANDS_KEPT))
        archipelago.take_in(reports := running.take())
        waiting.extend(report.turn for report in reports)
        if slot.is_due:
            slot.keep(census.best(MOST_ISLANDS_KEPT))


def _timed_quota(turn: Turn, archipelago: Archipelago) -> Quota:
    run, workers, interval = archipelago.run, archipelago.pool.workers, archipelago.layout.interval
    total, seconds = run.budget.time_limit or 1.0, run.seconds
    # With many workers, epochs are longer and end at different times.
    least = workers / MOST_EPOCHS_PER_SECOND
    least *= 1 if turn.iterations else (1 + turn.number % workers) / workers
    early = max(turn.number % workers - LAST_REPORTS, 0) * REPORT_SECONDS * turn.is_island
    return Quota(
        interval - turn.iterations % interval,
        seconds=max(min(max(seconds / 8, SHORTEST_EPOCH), LONGEST_EPOCH), least),
        share=seconds / total,
        share_per_second=1 / total,
        seconds_left=run.seconds_left - min(early, total / 10),
        incumbent=run.objective,
        least_seconds=least * turn.is_island,
    )
