"""Runs methods over instances, one run at a time, and prints a table against the best known.

    python experiments/benchmark.py mill --methods auto --seeds 3
    python experiments/benchmark.py mill --methods auto ga mip --seeds 1

Finished runs are kept under --out and not repeated, so the table covers every call so far.
"""

import argparse
import csv
import json
import statistics
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

INSTANCES = Path(__file__).parent / "instances"


def measure(keys: list[str], out: Path, core: int | None = None) -> dict:
    """The run's summary, with the seconds from the command to a first plan and the peak memory."""
    command = [sys.executable, "-m", "distopt", "solve", *keys, f"out={out}", "overwrite=true"]
    started, first_plan, peak = time.monotonic(), [], 0
    driver = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True)
    if core is not None:
        driver.cpu_affinity([core])

    def listen() -> None:
        for line in driver.stderr:
            if " best " not in line:
                print(line, end="", file=sys.stderr)
            elif "best none" not in line:
                first_plan.append(time.monotonic() - started)

    listener = threading.Thread(target=listen)
    listener.start()
    while listener.is_alive():
        with suppress(psutil.Error):
            family = [driver, *driver.children(recursive=True)]
            peak = max(peak, *(process.memory_info().rss for process in family))
        listener.join(0.5)
    if driver.wait() > 1 or not (out / "summary.json").exists():
        sys.exit(f"This failed: {' '.join(command)}")
    return json.loads((out / "summary.json").read_text()) | {
        "first_plan_seconds": min(first_plan, default=None),
        "command_seconds": time.monotonic() - started,
        "peak_megabytes": peak / 2**20,
    }


def require_agreement(referee: str | None, instance: Path, out: Path, run: dict) -> None:
    if referee and run["objective"] is not None:
        judged = subprocess.run([referee, instance, out / "plan"], capture_output=True)
        verdict = json.loads(judged.stdout)
        if not verdict["feasible"] or abs(verdict["objective"] - run["objective"]) > 0.01:
            sys.exit(f"The referee disagrees on {out}: {verdict}")


def run_once(
    arguments: argparse.Namespace, folder: Path, method: str, seed: int, best: float
) -> None:
    out = arguments.out / folder.name / f"{method}-{seed}"
    if (out / "measured.json").exists():
        return
    keys = [f"instance={folder}", f"method={method}", f"seed={seed}", "workers=2"]
    keys += [f"time_limit={arguments.seconds}"]
    keys += [f"stop.target={best + 0.005}"] if arguments.until_best_known else []
    run = measure(keys, out)
    require_agreement(arguments.referee, folder, out, run)
    (out / "measured.json").write_text(json.dumps(run))
    print(folder.name, method, seed, run["objective"], run["bound"], file=sys.stderr, flush=True)


def row(name: str, method: str, runs: list[dict], best: float) -> str:
    def median(key: str, form: str) -> str:
        value = statistics.median(float("inf") if run[key] is None else run[key] for run in runs)
        return "none" if value == float("inf") else format(value, form)

    for run in runs:
        run["excess"] = (
            None if run["objective"] is None else round(run["objective"] / best - 1, 5) + 0.0
        )
    cells = [f"`{name}`", f"`{method}`", str(len(runs)), median("objective", ",.2f")]
    cells += [median("excess", "+.2%"), median("gap", ".2%"), median("seconds", ".1f")]
    cells += [median("first_plan_seconds", ".1f"), f"{max(r['peak_megabytes'] for r in runs):.0f}"]
    return f"| {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("problem", help="a name under experiments/instances, or a folder like it")
    parser.add_argument("--only", nargs="+", metavar="INSTANCE")
    parser.add_argument("--methods", nargs="+", default=["auto"])
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--until-best-known", action="store_true", help="stop on reaching it")
    parser.add_argument("--referee", help="an independent checker: COMMAND INSTANCE PLAN")
    parser.add_argument("--out", type=Path, default=Path("runs/benchmark"))
    arguments = parser.parse_args()
    known = INSTANCES / arguments.problem
    folder = known if (known / "reference.csv").exists() else Path(arguments.problem)
    arguments.out /= f"{folder.name}-{arguments.seconds:g}s{'-until' * arguments.until_best_known}"
    with open(folder / "reference.csv") as file:
        best = {line["instance"]: float(line["best_known"]) for line in csv.DictReader(file)}

    for seed in range(arguments.seeds):
        for name in arguments.only or best:
            for method in arguments.methods:
                run_once(arguments, folder / name, method, seed, best[name])

    print(
        "| instance | method | runs | cost | to best known | gap | search, s | first plan, s | MB |"
    )
    print("|---|---|" + "--:|" * 7)
    for name in best:
        runs = [json.loads(f.read_text()) for f in arguments.out.glob(f"{name}/*/measured.json")]
        for method in sorted({run["method"] for run in runs}):
            print(row(name, method, [run for run in runs if run["method"] == method], best[name]))


if __name__ == "__main__":
    main()
