"""distopt against pygmo, pymoo and DEAP. It needs the extra `bench`. From the project's folder:

python -m experiments.rivals pilot RESULTS.jsonl    # each library's setups, on other instances
python -m experiments.rivals run RESULTS.jsonl      # the best setup of each, over ten seeds
python -m experiments.rivals show RESULTS.jsonl

Each run has one core, and two run at a time. Runs that are in the file are not repeated.
"""

import argparse
import functools
import importlib
import itertools
import json
import os
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

os.environ |= dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"], "1")

import numpy as np
from scipy.stats import mannwhitneyu

from experiments.rivals.problems import PROBLEMS

LIBRARIES = "distopt", "pygmo", "pymoo", "deap"
FORMS = "plain", "compiled"
KEYS = "stage", "problem", "library", "form", "setup", "seed"
INSTANCE_SEEDS = {"pilot": 1, "run": 2}
SEEDS = {"pilot": 2, "run": 10}


@functools.cache
def case_of(stage, problem):
    return PROBLEMS[problem](np.random.default_rng(INSTANCE_SEEDS[stage]))


def library_of(name):
    return importlib.import_module(f"experiments.rivals.with_{name}")


@functools.cache
def warm_up(stage, problem, library, form, setup):
    """Imports and compiling are left out of everybody's time."""
    case = case_of(stage, problem)
    getattr(case, form)(np.zeros(case.size, float if case.kind == "real" else np.int64))
    library_of(library).solve(case, getattr(case, form), setup, 0.05, 0)


def measure(seconds, key):
    stage, problem, library, form, setup, seed = key
    warm_up(*key[:-1])
    case, started = case_of(stage, problem), time.monotonic()
    best, evaluations = library_of(library).solve(case, getattr(case, form), setup, seconds, seed)
    spent = time.monotonic() - started
    scores = np.append(case.plain(best.astype(float if case.kind == "real" else int)), 0)
    # Rounded, so that nobody wins by polishing digits that the others gave up to restart.
    figures = {
        "cost": np.inf if scores[1] else round(float(scores[0]), 2),
        "rate": float(evaluations / spent),
    }
    return dict(zip(KEYS, key, strict=True)) | figures | {"seconds": spent}


def column(rows, name, **wanted):
    return [row[name] for row in rows if wanted.items() <= row.items()]


def setups(rows, stage, problem, library, form):
    suited = library_of(library).SUITED[case_of(stage, problem).kind]
    tried = {"stage": "pilot", "problem": problem, "library": library, "form": form}
    if stage == "pilot":
        return suited
    return [min(suited, key=lambda setup: np.mean(column(rows, "cost", setup=setup, **tried)))]


def show(rows):
    print("| Problem | Function | Library | Median cost | Range | p | Evaluations/s |")
    print("|---|---|---|--:|--:|--:|--:|")
    for problem, form, library in itertools.product(PROBLEMS, FORMS, LIBRARIES):
        own = functools.partial(column, rows, stage="run", problem=problem, form=form)
        if costs := own("cost", library=library):
            ours, rate = own("cost", library="distopt"), np.median(own("rate", library=library))
            p = "" if library == "distopt" else f"{mannwhitneyu(ours, costs).pvalue:.1g}"
            print(
                f"| {problem} | {form} | {library} `{own('setup', library=library)[0]}` "
                f"| {np.median(costs):,.6g} | {min(costs):,.6g} to {max(costs):,.6g} | {p} "
                f"| {rate:,.0f} |"
            )
    print(
        "\n| Problem | Function | Fastest rival in the pilot | Its evaluations/s | Ours | Ratio |"
    )
    print("|---|---|---|--:|--:|--:|")
    for problem, form in itertools.product(PROBLEMS, FORMS):
        own = functools.partial(column, rows, stage="pilot", problem=problem, form=form)
        tried = set(zip(own("library"), own("setup"), strict=True))
        rates = {key: np.mean(own("rate", library=key[0], setup=key[1])) for key in tried}
        if ours := rates.pop(("distopt", "auto"), None):
            (library, setup), rate = max(rates.items(), key=lambda pair: pair[1])
            figures = f"{rate:,.0f} | {ours:,.0f} | {ours / rate:.1f}"
            print(f"| {problem} | {form} | {library} `{setup}` | {figures} |")


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("stage", choices=["pilot", "run", "show"])
    parser.add_argument("results", type=Path)
    parser.add_argument("--seconds", type=float, default=2.0)
    parser.add_argument("--processes", type=int, default=2)
    parser.add_argument("--problems", nargs="+", default=list(PROBLEMS))
    asked = parser.parse_args()
    asked.results.touch()
    rows = [json.loads(line) for line in asked.results.read_text().splitlines()]
    if (stage := asked.stage) == "show":
        show(rows)
        return
    done = {tuple(row[name] for name in KEYS) for row in rows}
    keys = [
        (stage, problem, library, form, setup, seed)
        for problem in asked.problems
        for seed in range(SEEDS[stage])
        for form in FORMS
        for library in LIBRARIES
        for setup in setups(rows, stage, problem, library, form)
    ]
    with ProcessPoolExecutor(asked.processes) as pool, asked.results.open("a") as file:
        missing = [key for key in keys if key not in done]
        for row in pool.map(functools.partial(measure, asked.seconds), missing):
            print(json.dumps(row), file=file, flush=True)


if __name__ == "__main__":
    main()
