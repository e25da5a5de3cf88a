"""Measures the four problems' methods, and writes docs/speed.md with its plot.

    python -m experiments.speed [--seeds 5] [--referee COMMAND]

Measurements are kept under --out, so the same command goes on. Delete that folder to start afresh.
"""

import argparse
from pathlib import Path

import distopt
from experiments.speed import page, plot
from experiments.speed.cases import CASES
from experiments.speed.plans import measure_plans
from experiments.speed.starts import measure_starts
from experiments.speed.workers import measure_workers


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--seeds", type=int, default=5)
    parser.add_argument("--referee", help="an independent checker: COMMAND INSTANCE PLAN")
    parser.add_argument("--out", type=Path, default=Path("runs/speed"))
    parser.add_argument("--docs", type=Path, default=Path(__file__).parents[2] / "docs")
    arguments = parser.parse_args()
    for case in CASES:  # compiles, so that no measurement does
        for method in case.methods[:2]:
            distopt.solve(case.folder, method=method, time_limit=0, cluster="inline")
    starts, workers = measure_starts(CASES, arguments.out), measure_workers(arguments.out)
    plans = measure_plans(CASES, arguments.seeds, arguments.out, arguments.referee)
    plot.draw(CASES, plans, arguments.docs / "speed.png")
    text = page.text(CASES, plans, workers, starts, bool(arguments.referee))
    (arguments.docs / "speed.md").write_text(text)


if __name__ == "__main__":
    main()
