"""Shows how the time and memory of `auto` grow with the generator's `scale`, on one core.

    python -m experiments.scale [PROBLEM ...] [--scales 1 3 10] [--seconds 60] [--referee COMMAND]

Finished runs are kept under --out and not repeated.
"""

import argparse
import json
from pathlib import Path

import distopt
from experiments.benchmark import measure
from experiments.extremes import referee_faults

# The largest of each paper.
SIZES = {"mill": "m2-t30-k16-s8", "density": "t52-w1000-d100", "harvest": None, "bucking": None}
COLUMNS = {
    "rows": ("rows", ","),
    "first_plan_seconds": ("first plan, s", ".1f"),
    "seconds": ("search, s", ".1f"),
    "command_seconds": ("command, s", ".1f"),
    "gap": ("gap", ".1%"),
    "peak_megabytes": ("MB", ",.0f"),
}


def run_once(problem: str, scale: float, arguments: argparse.Namespace) -> dict:
    out = arguments.out / f"{problem}-x{scale:g}-{arguments.seconds:g}s"
    if not (out / "measured.json").exists():
        folder, options = out / "instance", {"generator.scale": scale}
        instance = distopt.generate(
            problem, size=SIZES[problem], out=folder, overwrite=True, options=options
        )
        keys = [f"instance={folder}", f"time_limit={arguments.seconds}"]
        run = measure([*keys, "cluster=inline", "workers=1"], out / "run")
        if arguments.referee and run["objective"] is not None:
            places = folder, out / "run" / "plan"
            if faults := referee_faults(arguments.referee, *places, run["objective"]):
                raise SystemExit(f"The referee disagrees on {out}: {faults}")
        run["rows"] = sum(len(table) for table in instance.tables.values())
        (out / "measured.json").write_text(json.dumps(run))
    return json.loads((out / "measured.json").read_text())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("problems", nargs="*", metavar="PROBLEM", default=list(SIZES))
    parser.add_argument("--scales", nargs="+", type=float, default=[1, 3, 10])
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--referee", help="an independent checker: COMMAND INSTANCE PLAN")
    parser.add_argument("--out", type=Path, default=Path("runs/scale"))
    arguments = parser.parse_args()
    print(f"| problem | scale | {' | '.join(title for title, _ in COLUMNS.values())} |")
    print("|---|" + "--:|" * (len(COLUMNS) + 1))
    for problem in arguments.problems:
        for scale in arguments.scales:
            run = run_once(problem, scale, arguments)
            cells = (
                "none" if run[key] is None else format(run[key], form)
                for key, (_, form) in COLUMNS.items()
            )
            print(f"| {problem} | {scale:g} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
