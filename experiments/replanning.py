"""Replanning against keeping the plan and against solving afresh. Run it from the project's folder.

    python -m experiments.replanning once mill      # each disruption, a third into the horizon
    python -m experiments.replanning rolling mill   # one disruption after another

Finished runs are kept under --out and not repeated.
"""

import argparse
import json
import subprocess
from pathlib import Path

import numpy as np

import distopt
from distopt.replanning.horizon import cut
from distopt.replanning.judge import judge_of
from distopt.replanning.previous import Previous
from distopt.runs.instances import read_plan
from distopt.tables.write import write_csv_folder
from experiments.disruptions import DISRUPTIONS

INSTANCES = Path(__file__).parent / "instances"
PAPER_SCALE = {
    "mill": "m2-t15-k16-s6",
    "density": "t52-w1000-d100",
    "harvest": "demand80",
    "bucking": "mixedwood",
}


class Bench:
    def __init__(self, arguments: argparse.Namespace) -> None:
        self.arguments, self.problem = arguments, arguments.problem
        self.instance = distopt.load(INSTANCES / self.problem / PAPER_SCALE[self.problem])
        self.periods = self.instance._definition.load_replanning().last_period(
            self.instance._dataset
        )
        self.plan, _ = self.kept("first", self.instance, self._first)

    def _first(self) -> tuple:
        result = distopt.solve(self.instance, time_limit=self.arguments.long, workers=2)
        return result.plan, {}

    def kept(self, name: str, instance: distopt.Instance, run) -> tuple:
        """The plan and the figures that `run` gives, or gave before."""
        out = self.arguments.out / self.problem / name
        if not (out / "figures.json").exists():
            plan, figures = run()
            write_csv_folder(plan, out / "plan")
            write_csv_folder(instance.tables, out / "instance")
            verdict = distopt.check(instance, plan)
            assert verdict.feasible, verdict.violations[:3]
            if referee := self.arguments.referee:
                subprocess.run(
                    [referee, out / "instance", out / "plan"], check=True, capture_output=True
                )
            (out / "figures.json").write_text(json.dumps(figures | {"cost": verdict.objective}))
        return read_plan(instance, out / "plan"), json.loads((out / "figures.json").read_text())

    def step(self, name: str, how: str, instance: distopt.Instance, old: Previous, now: int):
        def afresh() -> tuple:
            horizon = cut(instance, old, now, None, 0)
            rest = distopt.solve(horizon.rest, time_limit=self.arguments.long, workers=2).plan
            judge = judge_of(
                horizon, horizon.rules.decisions(horizon.rest._data, horizon.old), {}, None
            )
            rest_cost = distopt.check(horizon.rest, rest).objective
            return horizon.whole(rest), {
                "changes": judge.count(judge.decisions(rest)),
                "rest": rest_cost,
            }

        def replanned() -> tuple:
            old.write(folder := self.arguments.out / self.problem / "previous")
            price = {"free": 0, "default": None, "keep": 1e9}[how]
            keys = {"time_limit": self.arguments.short, "workers": 2, "change_cost": price}
            result = distopt.replan(instance, folder, now, **keys)
            return result.plan, {"changes": result.changes.num_rows, "kept": result.kept_cost}

        return self.kept(f"{name}-{how}", instance, afresh if how == "afresh" else replanned)


def once(bench: Bench) -> None:
    """Costs are set against the fresh solve's cost of the remaining periods."""
    now, old = bench.periods // 3 + 1, Previous(bench.instance, bench.plan)
    for disrupt in DISRUPTIONS[bench.problem]:
        rng, name = np.random.default_rng(0), disrupt.__name__
        instance = distopt.load(disrupt(bench.instance.tables, bench.plan, now, rng))
        fresh, *others = (
            bench.step(name, how, instance, old, now)[1] for how in ("afresh", "free", "default")
        )
        kept = others[0]["kept"]
        cells = [
            "not possible" if kept is None else f"{(kept - fresh['cost']) / fresh['rest']:+.1%}"
        ]
        cells += [
            f"{(o['cost'] - fresh['cost']) / fresh['rest']:+.2%} | {o['changes']}" for o in others
        ]
        cells = [bench.problem, name.replace("_", " "), *cells, str(fresh["changes"])]
        print(f"| {' | '.join(cells)} |", flush=True)


def rolling(bench: Bench) -> None:
    """Each policy lives with its own past. Keeping changes only what it must."""
    cells = []
    for how in ("keep", "default", "afresh"):
        old, changes = Previous(bench.instance, bench.plan), 0
        for step, disrupt in enumerate(DISRUPTIONS[bench.problem], 1):
            now, rng = step * bench.periods // 4 + 1, np.random.default_rng(step)
            instance = distopt.load(disrupt(old.instance.tables, old.plan, now, rng))
            plan, figures = bench.step(f"rolling-{step}", how, instance, old, now)
            old, changes = Previous(instance, plan), changes + figures["changes"]
        cells += [f"{figures['cost']:,.0f}", str(changes)]
    print(f"| {bench.problem} | {' | '.join(cells)} |")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("experiment", choices=["once", "rolling"])
    parser.add_argument("problem", choices=PAPER_SCALE)
    parser.add_argument("--short", type=float, default=10, help="seconds for a replan")
    parser.add_argument("--long", type=float, default=60, help="seconds for a solve")
    parser.add_argument("--referee", help="an independent checker: COMMAND INSTANCE PLAN")
    parser.add_argument("--out", type=Path, default=Path("runs/replanning"))
    parsed = parser.parse_args()
    globals()[parsed.experiment](Bench(parsed))
