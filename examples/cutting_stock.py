"""Cutting stock by column generation: python cutting_stock.py [SECONDS]

Rolls of one width are cut into ordered pieces, with as few rolls as can be. The orders are drawn
at random. The whole problem stands in this script, so there is nothing to install.
"""

import sys
from collections import Counter
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyarrow as pa

import distopt
from distopt.plugin import Column, Pattern, PoolRules, Problem, Schema, Table, Verdict, run_columns

WIDTH = Column("width", int, least=1)
ORDERS = Table("orders", key=(WIDTH,), values=(Column("pieces", int),), needs_rows=True)
CUTS = Table("cuts", key=(Column("roll", int), WIDTH), values=(Column("pieces", int),))


class Orders(NamedTuple):
    roll_width: int
    widths: np.ndarray
    pieces: np.ndarray


def build(dataset):
    table = dataset.tables["orders"]
    return Orders(dataset.settings["roll_width"], *(column.to_numpy() for column in table))


def check(orders, plan):
    used, made = Counter(), Counter()
    for cut in plan["cuts"].to_pylist():
        used[cut["roll"]] += cut["width"] * cut["pieces"]
        made[cut["width"]] += cut["pieces"]
    broken = [f"Roll {roll} is too narrow." for roll in used if used[roll] > orders.roll_width]
    for width, pieces in zip(orders.widths, orders.pieces, strict=True):
        if made[width] < pieces:
            broken.append(f"{pieces - made[width]} pieces of width {width} are missing.")
    return Verdict({"rolls": len(used)}, violations=broken)


class Patterns:
    """A pattern is one way to cut a roll, and has a row for each order."""

    def rows(self, orders):
        return orders.pieces, np.inf

    def blocks(self, orders):
        return [orders.pieces.sum()]  # no good plan has more rolls than pieces

    def price(self, orders, block, duals):
        """A knapsack: the most valuable pieces for each width up to the roll's."""
        value, last = np.zeros(orders.roll_width + 1), np.full(orders.roll_width + 1, -1)
        for room in range(1, orders.roll_width + 1):
            fits = orders.widths <= room
            with_one_more = np.where(fits, duals + value[(room - orders.widths) * fits], 0)
            if with_one_more.max() > 0:
                value[room], last[room] = with_one_more.max(), with_one_more.argmax()
        pieces, room = np.zeros(len(duals), int), orders.roll_width
        while last[room] >= 0:
            pieces[last[room]] += 1
            room -= orders.widths[last[room]]
        return [Pattern(1, pieces)]

    def plan(self, orders, chosen):
        rolls = [pattern.amounts for pattern, count in chosen for _ in range(count)]
        cuts = ((r, orders.widths[i], rolls[r][i]) for r, i in np.argwhere(rolls).reshape(-1, 2))
        return {"cuts": CUTS.from_rows(cuts)}


@dataclass(frozen=True)
class Columns:
    columns: PoolRules = field(default_factory=PoolRules)

    def solve(self, orders, run, pool):
        run_columns(Patterns(), self.columns, run, pool, exact=True, whole_costs=True)


PROBLEM = Problem(
    name="cutting_stock",
    instance_schema=Schema((ORDERS,), settings=(Column("roll_width", int, least=1),)),
    plan_schema=Schema((CUTS,)),
    build=build,
    check=check,
    methods={"auto": Columns},
)


def instance_of(roll_width, widths, pieces):
    settings = pa.table({"name": ["roll_width"], "value": [roll_width]})
    orders = pa.table({"width": widths, "pieces": pieces})
    return distopt.load({"settings": settings, "orders": orders}, problem=PROBLEM)


if __name__ == "__main__":
    rng = np.random.default_rng(0)
    instance = instance_of(250, rng.choice(np.arange(30, 140), 25, False), rng.integers(5, 60, 25))
    result = distopt.solve(instance, time_limit=float(sys.argv[1]) if sys.argv[1:] else 30)
    print(
        f"{result.objective:g} rolls, and no plan has fewer than {result.bound:g}: {result.status}"
    )
