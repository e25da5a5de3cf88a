from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from distopt.core.run import Run
from distopt.core.stop import Budget
from distopt.core.verdict import Verdict
from distopt.runtime.cluster import Cluster
from distopt.runtime.pool import Pool
from distopt.search.neighbourhoods import Attempt, Neighbourhoods, Parts
from tests.runtime.units import nothing

LARGEST_COMPLETE = 0.05


@dataclass(frozen=True)
class Heights:
    values: np.ndarray

    @property
    def cost(self):
        return float(self.values.sum())

    def tables(self, instance):
        return {"heights": pa.table({"height": self.values})}


def halve(heights, size, rng, limits, bench):
    freed = rng.random(len(heights.values)) < size
    return Attempt(Heights(heights.values / (1 + freed)), size < LARGEST_COMPLETE)


def in_vain(heights, size, rng, limits, bench):
    return Attempt(None, True)


def lowest(heights, other, limits, bench):
    return Attempt(Heights(np.minimum(heights.values, other.values)), True)


def searched(workers=1, join=None, budget=None, until=lambda run: False):
    run = Run(
        lambda plan: Verdict({"sum": plan["heights"]["height"].to_numpy().sum()}),
        budget or Budget(iterations=100),
    )
    search = Neighbourhoods(
        Heights(np.ones(500)), {"halve": halve, "in_vain": in_vain}, Parts(0.01, 1, 1), join
    )
    with Pool(None, Cluster("inline"), workers, nothing) as pool:
        search.search(run, pool, lambda: until(run))
    return run


def test_operators_are_chosen_by_their_record_and_parts_settle_at_what_can_be_solved():
    log = searched().logs["neighbourhoods"].to_pylist()
    sizes = [row["size"] for row in log if row["operator"] == "halve"]
    assert len(log) == 100 and 70 < len(sizes) < 100
    assert LARGEST_COMPLETE / 2 < sizes[-1] < 2 * LARGEST_COMPLETE


def test_the_result_does_not_depend_on_the_workers():
    assert searched(1, lowest).plan == searched(3, lowest).plan


def test_gains_made_side_by_side_are_joined():
    log = searched(join=lowest).logs["neighbourhoods"].to_pylist()
    assert sum(row["gain"] for row in log if row["operator"] == "join") > 0


def test_by_the_clock_it_ends_when_told():
    run = searched(2, budget=Budget(60), until=lambda run: run.objective < 400)
    assert run.objective < 400 and run.stopped_by is None
