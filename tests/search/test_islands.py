import random
import time
from dataclasses import dataclass, field, replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from distopt.core.errors import InputError
from distopt.core.run import Run
from distopt.core.stop import Budget, EarlyStop
from distopt.core.verdict import Verdict
from distopt.runtime.cluster import Cluster
from distopt.runtime.pool import Pool
from distopt.search.islands.island import Findings
from distopt.search.islands.layout import Layout
from distopt.search.islands.policies import CHOOSING, PLACING
from distopt.search.islands.scheme import run_islands
from distopt.search.islands.topology import TOPOLOGIES, receivers

RING = Layout(None, "ring", interval=2, migrants=1, choose="best", place="worst_if_better")


@dataclass(frozen=True)
class Number:
    cost: float
    violation: float = 0.0


@dataclass
class Shrinking:
    """Each iteration shrinks its number by a random factor."""

    rng: np.random.Generator
    members: list = field(default_factory=lambda: [Number(1.0)])

    def evolve(self, bench, epoch):
        for _ in epoch:
            self.members = [Number(self.members[0].cost * self.rng.uniform(0.5, 1))]
        return Findings({"cost": self.members[0].cost})


@dataclass
class BoundOnce:
    def evolve(self, bench, epoch):
        return Findings(bound=-1.0 - epoch.quota.share, finished=True)


def search(layout, budget, islands=5, workers=1, seed=0, **stop):
    run = Run(lambda plan: Verdict(dict(plan)), budget, EarlyStop(**stop).rules(), seed)
    with Pool(None, Cluster("inline"), workers, print) as pool:
        states = [Shrinking(run.generator(number)) for number in range(islands)]
        run_islands(states, layout, run, pool, [BoundOnce()])
    return run, pool


def test_topologies():
    assert [receivers("ring", island, 3) for island in range(3)] == [[1], [2], [0]]
    assert receivers("torus", 0, 12) == [1, 3, 4, 8]
    assert receivers("complete", 2, 4) == [0, 1, 3]
    assert receivers("none", 0, 4) == []


@given(st.sampled_from(sorted(set(TOPOLOGIES) - {"none"})), st.integers(1, 30))
def test_every_island_reaches_every_other(topology, count):
    reached = {0}
    for _ in range(count):
        reached |= {to for island in reached for to in receivers(topology, island, count)}
    assert reached == set(range(count))


@pytest.mark.parametrize("policy", CHOOSING)
def test_migrants_are_distinct_members(policy):
    members = [Number(cost) for cost in (3, 1, 2)]
    assert sorted(CHOOSING[policy](members, 9, np.random.default_rng(0))) == [0, 1, 2]


def test_feasible_members_rank_first_and_the_best_is_never_replaced():
    members, rng = [Number(5), Number(1, violation=2), Number(3)], np.random.default_rng(0)
    assert CHOOSING["best"](members, 2, rng) == [2, 0]
    assert PLACING["worst"](members, Number(9, violation=9), rng) == 1
    assert PLACING["worst_if_better"](members, Number(9, violation=9), rng) is None
    assert {PLACING["random"](members, Number(0), rng) for _ in range(50)} == {0, 1}


def test_rounds_give_the_same_result_for_any_number_of_workers():
    runs = [search(RING, Budget(None, 7), workers=workers)[0] for workers in (1, 2, 7)]
    logs = [run.logs["migrations"].drop_columns("seconds") for run in runs]
    assert len({run.objective for run in runs}) == 1 and logs[0] == logs[1] == logs[2]
    assert search(RING, Budget(None, 7), seed=1)[0].objective != runs[0].objective


@dataclass
class Dawdling(Shrinking):
    """Its epochs end in any order. It has no member at first, and may finish early."""

    def evolve(self, bench, epoch):
        time.sleep(random.random() / 500)
        self.members = self.members or [Number(1.0)] * (self.rng.random() < 0.5)
        cost = super().evolve(bench, epoch).plan["cost"] if self.members else list(epoch) and 2.0
        plan = {"cost": cost} if cost < 0.9 * epoch.quota.incumbent else None
        return Findings(plan, finished=self.rng.random() < 0.05)


@given(st.sampled_from(sorted(TOPOLOGIES)), st.integers(1, 6), st.integers(0, 99))
def test_islands_that_run_ahead_change_nothing(topology, count, seed):
    def outcome(workers):
        run = Run(lambda plan: Verdict(dict(plan)), Budget(None, 11), {}, seed)
        with Pool(None, Cluster("inline"), workers, print) as pool:
            islands = [Dawdling(run.generator(number), []) for number in range(count)]
            last = run_islands(islands, replace(RING, topology=topology), run, pool, [BoundOnce()])
        log = run.logs["migrations"].drop_columns("seconds")
        return run.objective, [island.open().members for island in last], log

    assert outcome(1) == outcome(4)


def test_the_log_follows_topology_and_interval():
    run, pool = search(RING, Budget(None, 7))
    log = run.logs["migrations"].to_pylist()
    expected = [(iteration, (to - 1) % 5, to) for iteration in (2, 4, 6) for to in range(5)]
    assert [(row["iteration"], row["source"], row["target"]) for row in log] == expected
    assert {row["placed"] for row in log} == {True, False}
    assert (run.iterations, run.standing().bound) == (7, -1)
    assert pool.counts["in_driver"] == 4 * 5 + 1


def test_migration_helps():
    alone = search(replace(RING, topology="none"), Budget(None, 20))[0]
    assert alone.logs["migrations"].num_rows == 0
    assert (
        search(replace(RING, topology="complete"), Budget(None, 20))[0].objective < alone.objective
    )


def test_by_the_clock_more_islands_than_workers_all_get_turns():
    run, _ = search(RING, Budget(600), workers=2, stagnation_iterations=50_000)
    assert run.stopped_by == "stagnation_iterations"
    assert set(run.logs["migrations"]["target"].to_pylist()) == set(range(5))


@dataclass(frozen=True)
class Parameters:
    rate: float
    size: int


def test_variants_are_dealt_to_the_islands_in_turn():
    run = Run(print, Budget(1))
    layout = replace(RING, count=3, variants=[{"rate": 0.5}, {"size": "7"}])
    first, second = Parameters(0.5, 1), Parameters(0.1, 7)
    assert layout.parameters(Parameters(0.1, 1), run, 2) == [first, second, first]
    with pytest.raises(InputError, match="Did you mean 'rate'"):
        replace(RING, variants=[{"rat": 1}]).parameters(first, run, 2)
