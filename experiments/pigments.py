"""Translates the pigment instances of CSPLib problem 058 into mills with the same optima.

    python experiments/pigments.py FOLDER_OF_PSP_FILES runs/pigments
    python experiments/benchmark.py runs/pigments --until-best-known

The instances are by Houndji, Schaus, Wolsey and Deville (CC BY 4.0), and are not in this project.
Item i becomes grade Pi, and grade idlei stands for idling while set up for it.
"""

import sys
from pathlib import Path

from distopt.problems.mill import schema
from distopt.tables.write import settings_table, write_csv_folder

FORBIDDEN = 10_000  # above every optimum, so lateness never pays
# Two files state values below what any plan reaches. These are from the MiniZinc Challenge 2020.
CORRECTED = {"pigment15c": 1370, "pigment30c": 1707}
RATES = ("pulp_t_per_rpm_hour", "digester_min_rpm", "digester_max_rpm", "digester_step_rpm")
UNUSED = ("digester_max_change_rpm", "liquor_m3_per_rpm_hour", "evaporator_m3_per_hour")
UNUSED += ("strong_m3_per_weak_m3", "boiler_m3_per_hour", "steam_t_per_m3")


def translate(path: Path) -> tuple[dict, int]:
    lines = [[int(word) for word in line.split()] for line in path.read_text().splitlines()]
    (periods,), (items,), *rest = filter(None, lines)
    due, (holding,), cost, (optimum,) = rest[:items], rest[items], rest[items + 1 : -1], rest[-1]
    item_of = {f"{kind}{i + 1}": i for kind in ("P", "idle") for i in range(items)}
    grades = [*item_of, "start"]
    changes = [
        (old, new, cost[i][j]) for old, i in item_of.items() for new, j in item_of.items() if i != j
    ]
    changes += [(old, "start", FORBIDDEN) for old in item_of]
    rows = {
        schema.PERIODS: [(period + 1, 1, 1) for period in range(periods)],
        schema.GRADES: [
            (g, holding * (g[0] == "P"), FORBIDDEN * (g[0] == "P"), 0, 0) for g in grades
        ],
        schema.MACHINES: [("M", "start")],
        schema.MACHINE_GRADES: [("M", grade, 1, 1, 0, 1) for grade in grades],
        schema.CHANGEOVERS: [("M", old, new, 0, 0, price) for old, new, price in changes],
        schema.DEMAND: [
            (f"P{i + 1}", t + 1, 1) for i in range(items) for t in range(periods) if due[i][t]
        ],
        schema.TANK_LIMITS: [],
    }
    settings = dict.fromkeys([*RATES, "digester_initial_rpm"], 1) | dict.fromkeys(UNUSED, 0)
    tables = {table.name: table.from_rows(its_rows) for table, its_rows in rows.items()}
    return {"settings": settings_table("mill", settings), **tables}, CORRECTED.get(
        path.stem, optimum
    )


def main(source: Path, out: Path) -> None:
    reference = ["instance,best_known"]
    for path in sorted(source.glob("pigment*.psp")):
        tables, optimum = translate(path)
        write_csv_folder(tables, out / path.stem)
        reference.append(f"{path.stem},{optimum}")
    (out / "reference.csv").write_text("\n".join(reference) + "\n")


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
