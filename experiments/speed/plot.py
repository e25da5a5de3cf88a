"""The convergence plots."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from distopt.reports.figures import LINE_COLOURS
from experiments.speed.plans import LIMITS

SECONDS = np.linspace(0, max(LIMITS), 601)


def excess_over_time(run, best):
    """In percent, and infinite before the first plan."""
    costs = np.array([np.inf, *run["trace"]["objective"]])
    return 100 * (costs[np.searchsorted(run["trace"]["seconds"], SECONDS, "right")] / best - 1)


def draw(cases, plans, path):
    figure = Figure(figsize=(10, 6), layout="constrained")
    for axes, case in zip(figure.subplots(2, 2).flat, cases, strict=False):
        axes.axhline(0, color="grey", linewidth=0.7)
        for method, colour in zip(case.methods, LINE_COLOURS, strict=False):
            runs = plans[case.problem, method, max(LIMITS)]
            curves = np.sort([excess_over_time(run, case.best_known) for run in runs], axis=0)
            median = curves[len(runs) // 2]
            label = method if np.isfinite(median[-1]) else f"{method}: no plan"
            axes.plot(SECONDS, median, color=colour, label=label, drawstyle="steps-post")
            axes.fill_between(SECONDS, curves[0], curves[-1], color=colour, alpha=0.2, step="post")
        axes.set_yscale("symlog", linthresh=1)
        axes.yaxis.set_major_formatter(FuncFormatter(lambda excess, _: f"{excess:,.0f}%"))
        axes.set_xlim(0, max(LIMITS))
        axes.set_title(case.problem, loc="left")
        axes.spines[["top", "right"]].set_visible(False)
        row = {"ncols": 3, "handlelength": 1, "columnspacing": 1, "frameon": False}
        axes.legend(loc="lower right", bbox_to_anchor=(1, 0.97), **row)
    figure.supxlabel("Seconds of search")
    figure.supylabel("Cost above the best known")
    figure.savefig(path, dpi=90)
