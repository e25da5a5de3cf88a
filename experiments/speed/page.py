"""The text of docs/speed.md."""

import math
import platform
import re
import statistics
from pathlib import Path

from experiments.speed.cases import EVALUATIONS
from experiments.speed.plans import LIMITS

PAGE = """\
# Speed

`python -m experiments.speed` writes this page, in about 90 minutes on two cores. It ran on
{processor} with Python {python}, and with nothing else running. The instances have the
papers' sizes and are generated, since the papers' own are not public.

## Plans after 10 and 60 seconds

Each run has **one core**, with `cluster=inline`, and one runs on each core at a time.
[Benchmarks](benchmarks.md) has more instances, on two workers.{referee}
A cell is the cost above the best known, as the median of {seeds} seeds, with the best and the
worst. Each limit has its own runs. `mip` is the paper's model in HiGHS, and the method above it
is the paper's. Harvest has no `mip`, since its model has a column for every route.

{plans}

An evaluation is an annealing move or a decoded individual, and the rate is over the whole minute,
LPs and bounds included. Memory is the largest resident size, sampled twice a second.

![Cost against time for each problem and method](speed.png)

Lines are the medians of the 60 s runs, and bands reach from the best seed to the worst.

## Two workers

The same `iterations=` on `cluster=local`, with identical plans. A solve's time is that of its
search, which includes Ray's start. The sweep's is that of the whole command. The last column is
what the machine gives: the ratio for two shorter runs that share nothing, in turn and then at once.

{workers}

Ray's start takes 7 to 10 s of one core, and one worker waits for the other's last unit. So shorter
runs gain less: 1.6 to 1.7 where one worker needs 90 s, or for harvest 190 s.
Each figure is one measurement on a shared machine, whose speed drifts from one run to
the next. That is how a ratio can pass 2.

## Waiting

Seconds from the command, with the kernels cached. `check` is given a plan, and `solve` has its
defaults. The first two columns are medians of nine.

{starts}
"""


def table(heads, rows, texts=1):
    rule = ["---"] * texts + ["--:"] * (len(heads) - texts)
    lines = [f"| {' | '.join(row)} |" for row in (heads, *rows)]
    return "\n".join([lines[0], f"|{'|'.join(rule)}|", *lines[1:]])


def excess(cost, best):
    if cost == math.inf:
        return "no plan"
    share = round(cost / best - 1, 4) + 0.0
    return format(share, "+.2%" if share < 0.1 else "+,.0%").replace("-", "\N{MINUS SIGN}")


def spread(runs, best):
    costs = sorted(math.inf if run["objective"] is None else run["objective"] for run in runs)
    least, median, most = (excess(costs[place], best) for place in (0, len(costs) // 2, -1))
    return median if least == most else f"{median} ({least} to {most})"


def plan_row(case, method, plans):
    runs, each = plans[case.problem, method, max(LIMITS)], EVALUATIONS.get((case.problem, method))
    rate = statistics.median(run["iterations"] / run["seconds"] for run in runs)
    return [
        f"{case.problem}, `{case.instance}`" * (method == "auto"),
        f"`{method}`",
        *(spread(plans[case.problem, method, limit], case.best_known) for limit in LIMITS),
        f"{float(f'{rate * each:.2g}'):,.0f}" if each else "",
        f"{max(run['peak_megabytes'] for run in runs):,.0f}",
    ]


def worker_cells(one, two, plain_ratio):
    return f"{one:.1f}", f"{two:.1f}", f"{one / two:.2f}", f"{plain_ratio:.2f}"


def processor():
    named = re.search(r"model name\s*: (.+)", Path("/proc/cpuinfo").read_text())
    return named[1] if named else platform.machine()


def text(cases, plans, workers, starts, is_refereed):
    limits = [f"{limit} s" for limit in LIMITS]
    return PAGE.format(
        processor=processor(),
        python=platform.python_version(),
        seeds=len(next(iter(plans.values()))),
        referee=" An independent checker accepted every plan." * is_refereed,
        plans=table(
            ["Instance", "Method", *limits, "Evaluations a second", "MB"],
            [plan_row(case, method, plans) for case in cases for method in case.methods],
            texts=2,
        ),
        workers=table(
            ["Work", "One worker, s", "Two, s", "Ratio", "Two plain processes"],
            [[name, *worker_cells(*times.values())] for name, times in workers.items()],
        ),
        starts=table(
            ["Problem", "`--help`", "`check`", "First plan"],
            [[name, *(f"{s:.2f}" for s in start.values())] for name, start in starts.items()],
        ),
    )
