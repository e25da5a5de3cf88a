"""The figures of a study."""

from collections.abc import Iterator

import numpy as np

from distopt.core.types import Floats
from distopt.core.views import Curves, Panel
from distopt.studies.analysis.scores import Scores, yardsticks

MOST_VARIANTS = 9
POINTS = 120


def figures_of(scores: Scores, target: float) -> Iterator[tuple[str, Curves]]:
    shown = {scores.variants[v]: scores.variant == v for v in scores.by_rank()[:MOST_VARIANTS]}
    cut = f" The best {MOST_VARIANTS} variants are shown." * (len(scores.variants) > MOST_VARIANTS)
    finite = scores.excess[np.isfinite(scores.excess)]
    if not len(finite):
        return
    excess = np.unique(np.append(np.quantile(finite, np.linspace(0, 1, POINTS), method="lower"), 0))
    excess = np.append(excess, max(1.1 * excess[-1], target, 1e-4))
    series = {name: _within(scores.excess[runs], excess) for name, runs in shown.items()}
    note = "The share of the runs whose cost is at most this far above the best. Higher is better."
    panel = Panel("Runs, %", 100 * excess, series, steps=True, linear_below=0.1)
    yield "profile", Curves("Performance profile", note + cut, "Excess, %", [panel])

    seconds, history, reached = _histories(scores, target)
    bands = {name: _quartiles(history[runs]) for name, runs in shown.items()}
    note = "The median excess and its quartiles. A line starts once half the runs have a plan."
    panel = Panel(
        "Excess, %",
        seconds,
        {name: band[1] for name, band in bands.items()},
        steps=True,
        bands={name: (band[0], band[2]) for name, band in bands.items()},
        linear_below=seconds[0],
        log_values_above=0.1,
    )
    yield "convergence", Curves("Convergence", note + cut, "Seconds of search", [panel])

    series = {name: _within(reached[runs], seconds) for name, runs in shown.items()}
    note = f"The share of the runs that have come within {target:.2%} of the best."
    panel = Panel("Runs, %", seconds, series, steps=True, linear_below=seconds[0])
    yield "time_to_target", Curves("Time to target", note + cut, "Seconds of search", [panel])


def _within(values: Floats, limits: Floats) -> Floats:
    return 100 * np.searchsorted(np.sort(values), limits, side="right") / len(values)


def _histories(scores: Scores, target: float) -> tuple[Floats, Floats, Floats]:
    """A grid of seconds, each run's excess on it, and when each reached the target."""
    cost, last = scores.column("objective"), max(np.nanmax(scores.column("seconds")), 1e-3)
    best, scale = yardsticks(cost, scores.case)
    seconds = np.geomspace(last / 200, last, POINTS)
    history, reached = np.full((len(cost), POINTS), np.inf), np.full(len(cost), np.inf)
    for run, (case, cell) in enumerate(zip(scores.case, scores.table["curve"], strict=True)):
        if curve := cell.as_py():
            times, costs = np.transpose(curve)
            excess = np.append(np.inf, (costs - best[case]) / scale[case])
            history[run] = excess[np.searchsorted(times, seconds, side="right")]
            reached[run] = times[excess[1:] <= target + 1e-9].min(initial=np.inf)
    return seconds, history, reached


def _quartiles(history: Floats) -> Floats:
    quartiles = np.quantile(history, (0.25, 0.5, 0.75), axis=0, method="inverted_cdf")
    return 100 * np.where(np.isfinite(quartiles), quartiles, np.nan)
