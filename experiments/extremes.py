"""Holds `auto` against the exact model on small instances whose knobs are at their extremes.

    python -m experiments.extremes mill [--count 100] [--referee COMMAND]

Finished instances are kept under --out and not repeated. `--again` repeats those with a fault.
"""

import argparse
import json
import logging
import math
import subprocess
import tempfile
import time
import traceback
from pathlib import Path

import numpy as np

import distopt
from distopt.problems.harvest.methods.exact import solve_exactly
from distopt.problems.knobs import is_money, multiplied
from distopt.search.effort import Effort
from distopt.tables.write import write_csv_folder

EXACT_SECONDS, BRIEF_SECONDS, LONG_SECONDS = 2.0, 1.0, 20.0
TOLERANCE, NOISE = 0.01, 1e-5  # relative
EXTREME_SHARE = 0.35  # of the knobs; the others keep their defaults
SIZES = {
    "mill": {"m": (1, 1, 2, 5), "t": (1, 1, 2, 3, 6), "k": (1, 2, 3, 4), "s": (1, 2, 3)},
    "density": {"t": (1, 2, 3, 5), "w": (1, 2, 4), "d": (0, 1, 50, 300)},
    "harvest": {"t": (1, 2, 3, 5), "s": (1, 2, 3, 5), "h": (1, 2, 5), "k": (1, 1, 2, 5)},
    "bucking": {"s": (1, 2, 3, 5), "e": (1, 2, 3), "l": (1, 2, 3), "m": (1, 5), "t": (1, 2, 4, 6)},
}
KNOBS = {
    "mill": {
        "load": (0, 0.05, 1, 3),
        "order_density": (0, 1),
        "kraft_share": (0, 1),
        "trend": (-1, 1),
        "tank_size": (0.1, 0.3, 100),
        "loss": (0, 10),
        "max_speed_change_rpm": (0, 7),
        "unequal_machines": (True,),
    },
    "density": {
        "cookers": (1, 5),
        "levels": (1, 2, 9),
        "demand_share": (0, 0.3, 1),
        "longest_window": (1, 100),
        "compulsory_share": (0, 1),
        "uneven": (True,),
    },
    "harvest": {
        "demand_share": (0, 0.05, 3),
        "mid_period_moves": (True,),
        "mills": (2, 5),
        "conifer_share": (0, 1),
        "winter_share": (0, 1),
        "fleet_size": (0, 0.1, 10),
    },
    "bucking": {
        "capacity_mode": ("fixed",),
        "active_sites": (1, 100),
        "exponent": (0, 1.5),
        "purity": (0.01, 100),
        "harvest_room": (1, 1.5, 100),
        "haul_room": (0, 0.2, 100),
        "thaw_periods": (0, 100),
        "season": (0, 0.5),
        "demand_share": (0, 0.05, 3),
        "yields": (False,),
    },
}


def draw(problem: str, seed: int) -> tuple[distopt.Instance, dict]:
    """Beside the knobs, one kind of cost is often 0, or a thousand times larger or smaller."""
    rng = np.random.default_rng([seed, *problem.encode()])

    def any_of(choices):
        return choices[rng.integers(len(choices))]

    numbers = {letter: any_of(choices) for letter, choices in SIZES[problem].items()}
    knobs = {k: any_of(v) for k, v in KNOBS[problem].items() if rng.random() < EXTREME_SHARE}
    knobs["costs"] = any_of((1e-3, 1, 1e3))
    if problem == "density":
        numbers["w"] *= numbers["t"] * knobs.get("cookers", 3)
        knobs["shortest_window"] = 1
    size = "-".join(f"{letter}{number}" for letter, number in numbers.items())
    tables = distopt.generate(problem, size=size, seed=seed, options={"generator": knobs}).tables
    names = [name for table in tables.values() for name in table.column_names]
    money = sorted(filter(is_money, {*names, *tables["settings"]["name"].to_pylist()}))
    if money and rng.random() < 0.5:
        name, factor = any_of(money), any_of((0, 1e-3, 1e3))
        tables, knobs[name] = multiplied(tables, factor, name.__eq__), factor
    return distopt.load(tables), {"size": size, **knobs}


def exact(instance: distopt.Instance, nodes: int | None = None) -> dict:
    """The status and cost of `mip`. Harvest has no such method, but a model of all routes."""
    if instance.problem != "harvest":
        limit = {"iterations": nodes} if nodes else {"time_limit": EXACT_SECONDS}
        result = distopt.solve(instance, method="mip", cluster="inline", **limit)
        return {"status": result.status, "cost": result.objective}
    effort = Effort(not nodes, lambda: math.inf).at_most(EXACT_SECONDS)
    draft, found = solve_exactly(instance._data, effort, nodes or 0) or (None, None)
    if draft is None:
        return {"status": found and found.status, "cost": None}
    cost = distopt.check(instance, draft.tables(instance._data)).objective
    return {"status": found.status, "cost": cost}


class Complaints(logging.Handler):
    """A run withdraws a false bound and drops a refused plan, so its result would hide both."""

    def __init__(self) -> None:
        super().__init__()
        self.log, self.heard = logging.getLogger("distopt.core.run"), []

    def __enter__(self) -> list[str]:
        self.level_before = self.log.level
        self.log.setLevel(logging.DEBUG)
        self.log.addHandler(self)
        return self.heard

    def __exit__(self, *_) -> None:
        self.log.setLevel(self.level_before)
        self.log.removeHandler(self)

    def emit(self, record: logging.LogRecord) -> None:
        self.heard.append(record.getMessage())


def faults_of(result: distopt.Result, known: dict) -> list[str]:
    cost, faults = known["cost"], []
    if cost is None:
        refuted = known["status"] == "infeasible" and result.plan is not None
        return ["a plan, where the exact model has none"] * refuted
    if result.plan is None:
        return [f"{result.status}, where the exact model has a plan"]
    if result.bound is not None and result.bound > cost + NOISE * abs(cost) + 1e-9:
        faults.append("a false bound")
    if known["status"] == "optimal" and result.objective > _target(cost):
        faults.append("over 1% above the optimum")
    if known["status"] == "optimal" and result.objective < cost - NOISE * abs(cost) - 1e-9:
        faults.append("below the exact model's optimum")
    return faults


def _target(optimum: float) -> float:
    return optimum + TOLERANCE * abs(optimum) + 1e-9


def judge(instance: distopt.Instance, known: dict, referee: str | None) -> dict:
    """A brief run goes on to test the bound. A longer one follows if that was not enough."""
    with Complaints() as complaints:
        result = distopt.solve(instance, time_limit=BRIEF_SECONDS, cluster="inline")
        faults = faults_of(result, known)
        if result.stopped_by == "time_limit" and (faults or result.plan is None):
            target = _target(known["cost"]) if known["status"] == "optimal" else 1e300
            keys = {"time_limit": LONG_SECONDS, "stop.target": target}
            result = distopt.solve(instance, cluster="inline", options=keys)
            faults = [fault for fault in faults if "bound" in fault] + faults_of(result, known)
    if referee and result.plan is not None:
        faults += _refereed(instance, result, referee)
    figures = {key: getattr(result, key) for key in ("status", "objective", "bound", "seconds")}
    return figures | {"faults": faults + sorted(set(complaints))}


def _refereed(instance: distopt.Instance, result: distopt.Result, referee: str) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        places = Path(folder, "instance"), Path(folder, "plan")
        distopt.convert(instance, places[0])
        write_csv_folder(result.plan, places[1])
        return referee_faults(referee, *places, result.objective)


def referee_faults(referee: str, instance: Path, plan: Path, cost: float) -> list[str]:
    verdict = json.loads(subprocess.run([referee, instance, plan], capture_output=True).stdout)
    agrees = math.isclose(verdict["objective"], cost, rel_tol=1e-6, abs_tol=1e-6)
    return verdict["violations"] + [f"the referee's cost is {verdict['objective']}"] * (not agrees)


def run_one(problem: str, seed: int, known: dict | None, referee: str | None) -> dict:
    record: dict = {"seed": seed}
    try:
        instance, record["knobs"] = draw(problem, seed)
        record["exact"] = known or exact(instance)
        return record | judge(instance, record["exact"], referee)
    except Exception:
        return record | {"faults": [traceback.format_exc()]}


def summary(problem: str, records: list[dict]) -> str:
    counts = (
        len(records),
        sum(r.get("exact", {}).get("status") == "optimal" for r in records),
        sum(r.get("status") == "infeasible" for r in records),
        sum(r.get("status") == "no_plan" for r in records),
        sum(r.get("bound") is not None for r in records),
        sum(r.get("seconds", 0) > 2 * BRIEF_SECONDS for r in records),
        sum(bool(r["faults"]) for r in records),
    )
    head = "| problem | instances | known optima | infeasible | no plan | bounds | slow | faults |"
    return f"{head}\n|---|{'--:|' * len(counts)}\n| {problem} | {' | '.join(map(str, counts))} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("problem", choices=SIZES)
    parser.add_argument("--count", type=int, default=100)
    parser.add_argument("--referee", help="an independent checker: COMMAND INSTANCE PLAN")
    parser.add_argument("--again", nargs="?", const="faults", choices=("faults", "all"))
    parser.add_argument("--pause-after", type=float, default=math.inf, metavar="SECONDS")
    parser.add_argument("--out", type=Path, default=Path("runs/extremes"))
    arguments = parser.parse_args()
    logging.getLogger("distopt.runs").setLevel(logging.ERROR)  # likely slips are the point here
    arguments.out.mkdir(parents=True, exist_ok=True)
    records, deadline = [], time.monotonic() + arguments.pause_after
    for seed in range(arguments.count):
        path = arguments.out / f"{arguments.problem}-{seed}.json"
        old = json.loads(path.read_text()) if path.exists() else {}
        if not old or arguments.again == "all" or (arguments.again and old["faults"]):
            if time.monotonic() > deadline:
                break
            new = run_one(arguments.problem, seed, old.get("exact"), arguments.referee)
            path.write_text(json.dumps(new))
        records.append(json.loads(path.read_text()))
        if records[-1]["faults"]:
            print(records[-1], flush=True)
    print(summary(arguments.problem, records))


if __name__ == "__main__":
    main()
