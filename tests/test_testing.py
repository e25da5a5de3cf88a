"""`check_problem` must catch each fault that it is there for."""

import itertools
from dataclasses import dataclass, field, replace

import numpy as np
import pyarrow as pa
import pytest

import distopt
from distopt.plugin import Findings, Layout, run_islands
from distopt.testing import check_problem
from tests.studies.bowl import PROBLEM, bowl


def point(height):
    return {"point": pa.table({"height": [height]})}


@dataclass
class Walker:
    fault: str
    rng: np.random.Generator
    members: list = field(default_factory=list)
    height: float = 100.0
    extra: object = None

    def evolve(self, bench, epoch):
        rng = np.random.default_rng() if self.fault == "unseeded" else self.rng
        for _ in epoch:
            self.height -= rng.random()
        sign = -1 if self.fault == "negative" else 1
        return Findings(
            None if self.fault == "no plan" else point(sign * self.height),
            bound=1000 if self.fault == "bound" else 0,
            cost=self.height - (self.fault == "cost"),
        )


@dataclass
class Walk:
    fault: str = "none"

    def solve(self, size, run, pool):
        walker = Walker(self.fault, run.generator(0))
        walker.extra = itertools.count() if self.fault == "state" else None
        if self.fault == "forgetful" and run.iterations:
            run.offer(point(1.0))
        run_islands([walker], Layout(interval=2), run, pool)


def examine(fault):
    instance = distopt.load(bowl().tables, problem=replace(PROBLEM, methods={"auto": Walk}))
    check_problem(instance, iterations=8, cluster="inline", options={"method.fault": fault})


@pytest.mark.parametrize(
    ("fault", "words"),
    [
        ("unseeded", "a second run with the same seed takes another course"),
        ("cost", "it states a cost of"),
        ("bound", "its bound 1000 is above a plan"),
        ("no plan", "it finds no plan"),
        ("negative", "do not fit the plan's schema|the checker refuses"),
        ("state", "its state does not fit in a checkpoint"),
        ("forgetful", "stopped and resumed takes another course"),
    ],
)
def test_a_fault_is_caught(fault, words):
    examine("none")
    with pytest.raises(AssertionError, match=words):
        examine(fault)
