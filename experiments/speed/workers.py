"""The same work on one worker and on two."""

import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from experiments.benchmark import measure
from experiments.faults import plans_in
from experiments.speed.cases import CASES, kept

MILL, DENSITY, _, BUCKING = (f"instance={case.folder}" for case in CASES)
SOLVES = {
    "mill, `ga`": [MILL, "method=ga", "iterations=20"],
    "mill, `auto`": [MILL, "iterations=250"],
    "bucking, `auto`": [BUCKING, "iterations=150"],
    "density, `auto`, which ends at its proof": [DENSITY, "iterations=400"],
}
SWEEP = [MILL, "iterations=10", "seed=range(24)"]
PLAIN = [MILL, "iterations=20", "cluster=inline"]


def solved(keys, workers, folder):
    return measure([*keys, f"workers={workers}"], folder)["seconds"]


def swept(keys, workers, folder):
    started, words = time.monotonic(), [*keys, f"workers={workers}", f"out={folder}"]
    subprocess.run([sys.executable, "-m", "distopt", "sweep", *words], check=True)
    return time.monotonic() - started


def on_one_and_two(work, keys, folder):
    folders = [folder / f"{workers}-{time.time_ns()}" for workers in (1, 2)]
    seconds = [work(keys, workers, folders[workers - 1]) for workers in (1, 2)]
    if not plans_in(folders[0]) or plans_in(folders[0]) != plans_in(folders[1]):
        sys.exit(f"The plans in {folder} differ.")
    return seconds


def plain_processes(folder):
    """Two searches that share nothing, in turn and then at once."""
    search, folders = partial(solved, PLAIN, 1), [folder / "first", folder / "second"]
    in_turn = sum(map(search, folders))
    with ThreadPoolExecutor(2) as threads:
        return [in_turn, max(threads.map(search, folders))]


def measure_workers(out):
    works = {name: partial(on_one_and_two, solved, keys) for name, keys in SOLVES.items()}
    works["A sweep of 24 runs"] = partial(on_one_and_two, swept, SWEEP)
    works["Two plain processes"] = plain_processes
    folders = {name: out / f"workers-{''.join(filter(str.isalnum, name))}" for name in works}
    return {
        name: kept(folders[name] / "measured.json", partial(work, folders[name]))
        for name, work in works.items()
    }
