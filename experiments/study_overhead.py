"""What a study costs beside its runs, and whether tuning pays. Run it from the project's folder.

python -m experiments.study_overhead empty     # against Ray Tune, which needs the extra `bench`
python -m experiments.study_overhead busy
python -m experiments.study_overhead many
python -m experiments.study_overhead tuning
"""

import resource
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy import stats

import distopt
from distopt.runtime.line import guarded_environment
from distopt.runtime.processes import end_session
from tests.studies.bowl import SPACE, Roll, bowl

WORKERS, NOISE = 2, 0.1


def empty(folder: Path) -> None:
    """Each is timed at two sizes, so that starting Ray drops out of the difference."""
    few, many = (_timed_sweep(folder / str(runs), runs) for runs in (100, 3100))
    ours = (many - few) / 3000
    (folder / "ray_bootstrap_config.yaml").write_text("{}")
    command = [sys.executable, "-m", __spec__.name, "ray_tune"]
    guard = {"env": guarded_environment(folder), "start_new_session": True}
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, **guard) as child:
        theirs = float(child.communicate()[0].split()[-1])
        end_session(child.pid)
    print(
        f"Per run: ours {1e3 * ours:.2f} ms, Ray Tune {1e3 * theirs:.1f} ms, 1/{theirs / ours:.1f}"
    )


def ray_tune(folder: Path) -> None:
    if not (Path.home() / "ray_bootstrap_config.yaml").exists():
        sys.exit("This is a part of `empty`, which keeps Ray off the network.")
    import ray
    from ray import tune

    ray.init(
        address="local", num_cpus=WORKERS, num_gpus=0, resources={"TPU": 0}, include_dashboard=False
    )
    seconds = []
    for runs in (20, 20, 220):
        started = time.monotonic()
        results = tune.Tuner(
            lambda config: {"objective": 1.0},
            tune_config=tune.TuneConfig(num_samples=runs, reuse_actors=True),
            run_config=tune.RunConfig(storage_path=str(folder), verbose=0),
        ).fit()
        assert len(results) == runs and not results.errors
        seconds.append(time.monotonic() - started)
    print((seconds[2] - seconds[1]) / 200)


def busy(folder: Path) -> None:
    started, instances = time.monotonic(), "generate:mill/small"
    study = distopt.sweep(
        instances, time_limit=range(1, 6), seed=range(12), out=folder, workers=WORKERS
    )
    searching = sum(study.results["seconds"].to_pylist()) / WORKERS / (time.monotonic() - started)
    print(f"{study.new_runs} runs. Searching {searching:.1%} of the call; busy {study.busy:.1%}.")


def many(folder: Path) -> None:
    """Each in a new process, for its peak memory."""
    for runs in (1000, 5000, 10_000, 10_000):
        command = [sys.executable, "-m", __spec__.name, "one_sweep", folder / str(runs), str(runs)]
        started = time.monotonic()
        line = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()
        print(f"{runs:,} runs: {time.monotonic() - started:.1f} s, {line}")


def one_sweep(_: Path) -> None:
    study = distopt.sweep(bowl(), seed=range(int(sys.argv[3])), out=sys.argv[2], workers=WORKERS)
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    print(f"{study.new_runs:,} new, {peak:.0f} MB")


def tuning(folder: Path) -> None:
    """Random search gets as many runs, the test included, and three ways to spend them."""
    ours, theirs = [], {repeats: [] for repeats in (1, 3, 6)}
    for seed in range(20):
        keys = {
            "space": SPACE,
            "options": {"method.noise": NOISE},
            "cluster": "inline",
            "seed": seed,
        }
        found = distopt.tune(
            [bowl(1), bowl(30), bowl(900)], trials=50, out=folder / str(seed), **keys
        )
        ours.append(
            Roll(**{k.removeprefix("method."): v for k, v in found.options.items()}).height()
        )
        rng = np.random.default_rng(seed)
        for repeats, heights in theirs.items():
            count = found.results.num_rows // repeats
            true = [
                Roll(*rng.random(3), rng.choice(["flat", "round"])).height() for _ in range(count)
            ]
            seen = true + NOISE * np.abs(rng.normal(size=(repeats, count))).mean(axis=0)
            heights.append(true[seen.argmin()])
    print(f"Mean height above the floor: tune {statistics.mean(ours):.4f}")
    for repeats, heights in theirs.items():
        p = stats.wilcoxon(ours, heights).pvalue
        print(f"Random, {repeats} runs each: {statistics.mean(heights):.4f}, p = {p:.2g}")


def _timed_sweep(folder: Path, runs: int) -> float:
    import distopt.studies.analysis.writing  # or the first call alone would pay for it

    started = time.monotonic()
    assert distopt.sweep(bowl(), seed=range(runs), out=folder, workers=WORKERS).new_runs == runs
    return time.monotonic() - started


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        globals()[sys.argv[1]](Path(scratch))
