"""Live progress on stderr: a bar on a terminal, plain lines in a log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from distopt.core.run import Run
from distopt.core.stop import Standing
from distopt.reports.wording import amount, percent

REFRESH_SECONDS = 0.2
LEAST_SECONDS_BETWEEN_LINES, MOST_SECONDS_BETWEEN_LINES = 2, 30
Display = Callable[[Standing, bool], None]  # the flag marks the last call


@contextmanager
def show_progress(run: Run) -> Iterator[None]:
    ended = threading.Event()

    def watch() -> None:
        with suppress(OSError), (_bar if sys.stderr.isatty() else _lines)(run) as display:
            while not ended.wait(REFRESH_SECONDS):
                display(run.standing(), False)
            display(run.standing(), True)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        ended.set()
        watcher.join()


def _describe(standing: Standing) -> str:
    best, bound, gap = amount(standing.objective), amount(standing.bound), percent(standing.gap)
    return f"{standing.seconds:5.1f} s  best {best}  bound {bound}  gap {gap}"


@contextmanager
def _bar(run: Run) -> Iterator[Display]:
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TextColumn

    columns = BarColumn(bar_width=20), TextColumn("{task.description}")
    console = Console(stderr=True)
    with Progress(*columns, console=console, auto_refresh=False, redirect_stdout=False) as bar:
        task = bar.add_task("", total=1)

        def display(standing: Standing, last: bool) -> None:
            limits = run.budget.time_limit, run.budget.iterations
            spent = zip((standing.seconds, standing.iterations), limits, strict=True)
            share = max((used / limit for used, limit in spent if limit), default=1)
            bar.update(task, completed=min(share, 1), description=_describe(standing), refresh=True)

        yield display


@contextmanager
def _lines(run: Run) -> Iterator[Display]:
    shown = Standing(-LEAST_SECONDS_BETWEEN_LINES, 0, None, None, 0, 0)

    def display(standing: Standing, last: bool) -> None:
        nonlocal shown
        changed = (standing.objective, standing.bound) != (shown.objective, shown.bound)
        pause = LEAST_SECONDS_BETWEEN_LINES if changed else MOST_SECONDS_BETWEEN_LINES
        first_plan = shown.objective is None and standing.objective is not None
        if last or first_plan or standing.seconds - shown.seconds >= pause:
            print(_describe(standing), file=sys.stderr, flush=True)
            shown = standing

    yield display


@contextmanager
def show_count(total: int) -> Iterator[Callable[[], None]]:
    """Gives a function to call after each of a study's runs."""
    if sys.stderr.isatty():
        from rich.console import Console
        from rich.progress import MofNCompleteColumn, Progress

        columns = *Progress.get_default_columns(), MofNCompleteColumn()
        with Progress(*columns, console=Console(stderr=True), redirect_stdout=False) as bar:
            task = bar.add_task("Runs", total=total)
            yield lambda: bar.advance(task)
        return
    done, shown = 0, time.monotonic()

    def count() -> None:
        nonlocal done, shown
        done += 1
        if done == total or time.monotonic() - shown >= LEAST_SECONDS_BETWEEN_LINES:
            shown = time.monotonic()
            with suppress(OSError):
                print(f"{done:,} of {total:,} runs", file=sys.stderr, flush=True)

    yield count
