"""The same work on one worker and on two."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from experiments.benchmark import measure
from experiments.faults import plans_in
from experiments.speed.cases import CASES, kept

MILL, DENSITY, HARVEST, BUCKING = (f"instance={case.folder}" for case in CASES)
# The keys, and iterations that take one worker a few minutes.
SOLVES = {
    "mill, `ga`": ([MILL, "method=ga"], 30),
    "mill, `auto`": ([MILL], 320),
    "density, `auto` without its proof": ([DENSITY, "method.bound=false"], 600),
    "harvest, `auto`": ([HARVEST], 8),
    "bucking, `auto`": ([BUCKING], 240),
}
SWEPT_RUNS, SWEPT_ITERATIONS = 32, 10
PLAIN_PART = 16  # a plain process does this part of the iterations


def solved(keys, workers, folder):
    return measure([*keys, f"workers={workers}"], folder)["seconds"]


def swept(keys, workers, folder):
    started, words = time.monotonic(), [*keys, f"workers={workers}", f"out={folder}"]
    subprocess.run([sys.executable, "-m", "distopt", "sweep", *words], check=True)
    return time.monotonic() - started


def compare(work, keys, plain_keys, folder):
    folders = [folder / f"{workers}-{time.time_ns()}" for workers in (1, 2)]
    one, two = (work(keys, workers, folders[workers - 1]) for workers in (1, 2))
    if not plans_in(folders[0]) or plans_in(folders[0]) != plans_in(folders[1]):
        sys.exit(f"The plans in {folder} differ.")
    return {"one": one, "two": two, "plain ratio": plain_ratio(plain_keys, folder)}


def plain_ratio(keys, folder):
    """Two searches that share nothing: the time in turn, over the time at once."""
    search, folders = partial(solved, [*keys, "cluster=inline"], 1), [folder / "a", folder / "b"]
    in_turn = sum(map(search, folders))
    with ThreadPoolExecutor(2) as threads:
        return in_turn / max(threads.map(search, folders))


def measure_workers(out):
    works = {}
    for name, (keys, count) in SOLVES.items():
        short = max(count // PLAIN_PART, 1)
        works[name] = solved, [*keys, f"iterations={count}"], [*keys, f"iterations={short}"]
    run = [MILL, f"iterations={SWEPT_ITERATIONS}"]
    works[f"A sweep of {SWEPT_RUNS} runs"] = swept, [*run, f"seed=range({SWEPT_RUNS})"], run
    folders = {name: out / f"workers-{''.join(filter(str.isalnum, name))}" for name in works}
    return {
        name: kept(folders[name] / "measured.json", partial(compare, *work, folders[name]))
        for name, work in works.items()
    }
