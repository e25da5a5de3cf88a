"""How good each method's plan is after a given time, on one core."""

import itertools
import os
import queue
import sys
from concurrent.futures import ThreadPoolExecutor

import pyarrow.parquet as pq

from experiments.benchmark import measure, require_agreement
from experiments.speed.cases import kept

LIMITS = 10, 60


def measure_plans(cases, seeds, out, referee):
    """One run on each core at a time. Gives the runs of each problem, method and limit."""
    free = queue.SimpleQueue()
    for core in (cores := os.sched_getaffinity(0)):
        free.put(core)

    def solve(case, method, limit, seed, folder):
        keys = [f"instance={case.folder}", f"method={method}", f"time_limit={limit}"]
        run = measure([*keys, f"seed={seed}", "cluster=inline"], folder, core := free.get())
        free.put(core)
        require_agreement(referee, case.folder, folder, run)
        print(folder.name, run["objective"], file=sys.stderr, flush=True)
        trace = pq.read_table(folder / "trace.parquet", columns=["seconds", "objective"])
        return run | {"trace": trace.drop_null().to_pydict()}

    def once(case, method, limit, seed):
        folder = out / f"{case.problem}-{method}-{limit}s-{seed}"
        return kept(folder / "measured.json", lambda: solve(case, method, limit, seed, folder))

    futures = {}
    with ThreadPoolExecutor(len(cores)) as threads:
        for seed, limit, case in itertools.product(range(seeds), LIMITS, cases):
            for method in case.methods:
                future = threads.submit(once, case, method, limit, seed)
                futures.setdefault((case.problem, method, limit), []).append(future)
    return {key: [future.result() for future in runs] for key, runs in futures.items()}
