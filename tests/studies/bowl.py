"""A problem with a known best setting, whose method can also be noisy, slow or faulty."""

import os
import signal
import time
from dataclasses import dataclass, replace
from pathlib import Path

import pyarrow as pa

from distopt.core.verdict import Verdict
from distopt.problems.definition import Problem
from distopt.runs.instances import load_tables
from distopt.tables.schema import Column, Schema, Table

BEST = {"a": 0.7, "b": 0.2, "c": 0.9, "shape": "round"}
SPACE = {"shape": {"choice": ["flat", "round"]}} | {name: {"float": [0, 1]} for name in "abc"}
SPACE["c"] |= {"when": {"shape": "round"}}


@dataclass(frozen=True)
class Roll:
    a: float = 0.2
    b: float = 0.6
    c: float = 0.4
    shape: str = "flat"
    noise: float = 0.0
    sleep: float = 0.0
    fault: str = "none"

    def height(self):
        third = (self.c - BEST["c"]) ** 2 if self.shape == "round" else 0.15
        return (self.a - BEST["a"]) ** 2 + (self.b - BEST["b"]) ** 2 + third

    def solve(self, size, run, pool):
        time.sleep(1e6 if self.fault == "hang" else self.sleep)
        if self.fault == "crash":
            os.kill(os.getpid(), signal.SIGKILL)
        if self.fault == "raise":
            raise ZeroDivisionError("the method's own fault")
        if self.fault != "no_plan":
            rng = run.generator(abs(hash((self.a, self.b, self.c))))
            height = 1 + self.height() + self.noise * abs(rng.normal())
            run.offer({"point": pa.table({"height": [height]})})


def size_of(dataset):
    return dataset.tables["bowl"]["size"][0].as_py() + dataset.settings["offset"]


def check(size, plan):
    return Verdict(costs={"height": size * plan["point"]["height"][0].as_py()})


def no_views(size, plan):
    return []


PROBLEM = Problem(
    name="bowl",
    instance_schema=Schema((Table("bowl", (), (Column("size"),)),), (Column("offset", default=0),)),
    plan_schema=Schema((Table("point", (), (Column("height"),)),)),
    build=size_of,
    check=check,
    views=no_views,
    methods={"auto": f"{__name__}:Roll"},
    generator="",
    examples=Path(__file__).parent,
)


def bowl(size=1.0, name=None):
    settings = pa.table({"name": ["problem"], "value": ["bowl"]})
    tables = {"settings": settings, "bowl": pa.table({"size": [size]})}
    return replace(load_tables(PROBLEM, tables), name=name or f"bowl {size:g}")
