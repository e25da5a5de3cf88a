"""How long a user waits for help, for a check and for a first plan."""

import statistics
import subprocess
import sys
import time

from experiments.benchmark import measure
from experiments.speed.cases import kept

REPEATS = 9


def seconds_of(*words):
    started = time.monotonic()
    subprocess.run([sys.executable, "-m", "distopt", *words], check=True, capture_output=True)
    return time.monotonic() - started


def measure_starts(cases, out):
    def median(*words):
        return statistics.median(seconds_of(*words) for _ in range(REPEATS))

    def start(case):
        keys, folder = [f"instance={case.folder}"], out / f"start-{case.problem}"
        run = measure([*keys, "stop.target=1e30"], folder)
        return {
            "help": median("--help"),
            "check": median("check", *keys, f"plan={folder / 'plan'}"),
            "first plan": run["first_plan_seconds"],
        }

    return {c.problem: kept(out / f"start-{c.problem}.json", lambda c=c: start(c)) for c in cases}
