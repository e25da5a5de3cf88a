"""What a unit costs the driver, and the simulated efficiency of many workers.

    python -m experiments.efficiency [--workers 16 256 1024 4096] [--only sweep]

Units are first recorded from real runs, and their way through Ray is timed. The real scheme, pool
and study store then run in real time against `replay.py`, which plays any number of workers.
"""

import argparse
import random
import statistics
import tempfile
import time
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from unittest import mock

import psutil

import distopt
from distopt.core.packing import seal, unpack
from distopt.core.run import Run
from distopt.core.stop import Budget
from distopt.runtime.bench import Bench
from distopt.runtime.cluster import Cluster
from distopt.runtime.pool import Pool
from distopt.search.islands.layout import Layout
from distopt.search.islands.scheme import run_islands
from distopt.studies.cases import Cases
from distopt.studies.runner import Means, Runner
from distopt.studies.store import Store
from distopt.studies.trials import trials_of
from experiments.replay import Costs, replayed_cluster

INSTANCE = Path(__file__).parent / "instances" / "mill" / "m2-t15-k16-s6"
RUN_SECONDS, WAVES, ROUNDS = 10, 2, 6
SPREAD = 0.01  # of the islands' costs around the recorded one, which sets how often one is a record


@dataclass
class Sample:
    unit: object
    result: object
    seconds: float
    sizes: tuple[int, int]


def recorded(call):
    """The units that the call runs inline."""
    samples, run = [], Bench.run

    def noting(bench, unit):
        reply = run(bench, unit)
        sizes = len(unit), len(reply.content)
        samples.append(Sample(unpack(unit), unpack(reply.content), reply.seconds, sizes))
        return reply

    with mock.patch.object(Bench, "run", noting):
        call()
    return samples


def mean_sizes(samples):
    return [round(statistics.mean(sample.sizes[way] for sample in samples)) for way in (0, 1)]


def echo(_, size, bench):
    return bytes(size)


def costs_on_ray(out, back, count=500):
    """Of units that do nothing, and are as large as the recorded ones."""
    with Pool(None, Cluster("local", work_in_driver=False), 1, id) as pool:
        unit = partial(echo, bytes(out), back)
        pool.submit("first", unit).result()
        relay, started = psutil.Process(pool._line._relay.pid), time.monotonic()
        before = sum(relay.cpu_times()[:2])
        for _ in range(count):
            pool.submit("a unit", unit).result()
        used = sum(relay.cpu_times()[:2]) - before
        return Costs(used / count, (time.monotonic() - started) / count)


class Islands:
    def __init__(self, method, in_rounds, seconds):
        self.instance, self.seconds, self.in_rounds = distopt.load(INSTANCE), seconds, in_rounds
        limit = {"iterations": 60} if in_rounds else {"time_limit": 15}
        keys = {"method": method, "cluster": "inline", "options": {"method.islands.count": 2}}
        samples = recorded(lambda: distopt.solve(self.instance, **keys, **limit))
        self.samples = [sample for sample in samples if sample.result.turn.is_island]
        self.plan = next(s.result.plan for s in self.samples if s.result.plan).open()
        self.migrants = next((s.result.leaving for s in self.samples if s.result.leaving), [])
        self.steps = [
            (sample, sample.seconds / count)
            for sample in self.samples
            if (count := sample.result.turn.iterations - sample.unit.args[0].iterations)
        ]

    def answer(self, unit):
        """Iterations take the recorded times, and the epoch ends by the rules of `Epoch`."""
        turn, quota, coming = unit.args[:3]
        sample, step = random.choice(self.steps)
        count = 1
        while count * step < quota.seconds and (
            count < quota.iterations or count * step < quota.least_seconds
        ):
            count += 1
        cost = (2 - quota.share) * random.gauss(1, SPREAD)
        after = replace(turn, state=sample.result.turn.state, iterations=turn.iterations + count)
        leaving = [replace(migrant, source=turn.number) for migrant in self.migrants]
        return replace(
            sample.result,
            turn=replace(after, has_members=True, is_copy=False),
            findings=replace(sample.result.findings, cost=cost),
            plan=seal(self.plan | {"cost": cost}) if cost < quota.incumbent else None,
            placed=[True] * len(coming),
            leaving=leaving * (count >= quota.iterations),
        ), min(count * step, quota.seconds_left)

    def check(self, plan):
        verdict = self.instance._definition.check(self.instance._data, self.plan)
        return replace(verdict, costs={"replayed": plan["cost"]})

    def simulate(self, workers, costs):
        budget = Budget(None, 10 * ROUNDS) if self.in_rounds else Budget(self.seconds)
        with (
            replayed_cluster(self.answer, costs) as cluster,
            Pool(None, cluster, workers, id) as pool,
        ):
            pool.connect(lambda: None)
            run, cpu = Run(self.check, budget), time.process_time()
            first = self.samples[0].unit.args[0].state.open()
            run_islands([first] * workers, Layout(), run, pool)
            seconds = max(run.seconds, budget.time_limit or 0)
            used = pool._unit_seconds  # of the units whose results have come in
            return used / workers / seconds, (time.process_time() - cpu) / pool.counts["on_ray"]


class Sweep:
    def __init__(self):
        with tempfile.TemporaryDirectory() as out:
            keys = {"time_limit": RUN_SECONDS, "seed": [0, 1], "cluster": "inline", "workers": 2}
            samples = recorded(lambda: distopt.sweep(INSTANCE, out=out, **keys))
        self.samples = [sample for sample in samples if hasattr(sample.result, "files")]

    def answer(self, _):
        sample = random.choice(self.samples)
        return sample.result, sample.seconds

    def simulate(self, workers, costs):
        axes = {"time_limit": [RUN_SECONDS], "seed": list(range(WAVES * workers))}
        with (
            tempfile.TemporaryDirectory() as out,
            Store(Path(out)) as store,
            replayed_cluster(self.answer, costs) as cluster,
            Runner(store, Means(cluster, workers, None, False), progress=False) as runner,
        ):
            trials = trials_of(Cases(axes, store.put_instance).of([INSTANCE]), axes, {})
            started, cpu = time.monotonic(), time.process_time()
            runner.run(trials)
            seconds, cpu = time.monotonic() - started, time.process_time() - cpu
            return runner._pool._unit_seconds / workers / seconds, cpu / len(trials)


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--workers", type=int, nargs="+", default=[16, 256, 1024, 4096])
    parser.add_argument("--seconds", type=float, default=30, help="of a timed run")
    parser.add_argument("--only", nargs="+", choices=["auto", "ga", "rounds", "sweep"])
    arguments = parser.parse_args()
    loads = {
        "auto": partial(Islands, "auto", False, arguments.seconds),
        "ga": partial(Islands, "ga", False, arguments.seconds),
        "rounds": partial(Islands, "auto", True, arguments.seconds),
        "sweep": Sweep,
    }
    heads = ["Work", "kB out", "kB back", "Relay, ms", "Round trip, ms", "Driver, ms"]
    print(f"| {' | '.join([*heads, *map('{:,}'.format, arguments.workers)])} |")
    for name in arguments.only or loads:
        random.seed(0)
        load = loads[name]()
        costs = costs_on_ray(*(sizes := mean_sizes(load.samples)))
        outcomes = [load.simulate(workers, costs) for workers in arguments.workers]
        cells = [name, *(f"{size / 1000:.0f}" for size in sizes)]
        cells += [f"{1000 * s:.1f}" for s in (costs.relay, costs.round_trip, outcomes[-1][1])]
        print(f"| {' | '.join(cells + [f'{share:.0%}' for share, _ in outcomes])} |", flush=True)


if __name__ == "__main__":
    main()
