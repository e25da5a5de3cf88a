"""Whole searches at several prices of a change, each a unit of work.

They give the options to choose from. They also meet a cap on the changes, by closing in on the
lowest price at which a search stays within it.
"""

import math
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from distopt.core.run import Run
from distopt.core.stop import Budget, EarlyStop
from distopt.core.types import Tables
from distopt.replanning.judge import Judge
from distopt.runs.search import Search
from distopt.runs.setup import Setup
from distopt.runtime.bench import Bench
from distopt.runtime.cluster import Cluster
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import in_order

CAP_ROUNDS = 4
WIDTH_UNDER_ITERATIONS = 2  # the workers may not decide it, or they would change the plan
DEAREST_OPTION, DEAREST_FOR_CAP = 100, 3_000  # times the default price
SPARE = 0.05  # of a round, for handing in


@dataclass(frozen=True)
class Found:
    plan: Tables
    cost: float
    changes: int

    def priced(self, price: float) -> float:
        return self.cost + price * self.changes


def _search(
    judge: Judge, setup: Setup, price: float, start: Tables, bench: Bench[Any]
) -> tuple[Tables | None, float | None, str | None]:
    rules = {"interrupt": lambda _: bench.cancelled()}
    (search := Search(judge.instance(price), setup, start, rules)).go()
    return search.run.plan, search.run.standing().bound, search.run.reason


@dataclass
class Ladder:
    judge: Judge
    setup: Setup
    price: float
    options: int | None
    found: list[Found] = field(default_factory=list)

    def prepare(self, data: Any) -> None:
        self.setup.prepare(data)

    @property
    def option_prices(self) -> list[float]:
        """From free changes to as few as can be."""
        steps = np.geomspace(1, DEAREST_OPTION, max((self.options or 0) - 2, 0))
        return [0.0, *(self.judge.default_price * steps).tolist(), self.judge.scale]

    def solve(self, data: Any, run: Run, pool: Pool[Any]) -> None:
        self._note(run.start)
        width = pool.workers if run.budget.iterations is None else WIDTH_UNDER_ITERATIONS
        prices, most = self.option_prices if self.options else [], self.judge.most_changes
        batches = [prices[i : i + width] for i in range(0, len(prices), width)]
        rounds = len(batches) + (0 if most is None else CAP_ROUNDS)
        low = max(self.price, self.judge.default_price / 4)
        high = max(DEAREST_FOR_CAP * self.judge.default_price, 10 * low)
        for number in range(rounds):
            if run.should_stop():
                return
            if number < len(batches):
                prices = batches[number]
            elif number == len(batches) or self._within(self.price):
                prices = [self.price, *np.geomspace(low, high, width + 1)[1:-1].tolist()]
            else:
                prices = np.geomspace(low, high, width + 2)[1:-1].tolist()
            self._round(prices, run, pool, number, rounds)
            for price in (price for price in prices if low < price < high):
                low, high = (low, price) if self._within(price) else (price, high)

    def best(self, price: float) -> Found | None:
        return min(self.found, key=lambda one: (one.priced(price), one.changes), default=None)

    def _within(self, price: float) -> bool:
        best, most = self.best(price), self.judge.most_changes
        return best is not None and (most is None or best.changes <= most)

    def _round(self, prices: list[float], run: Run, pool: Pool[Any], number: int, of: int) -> None:
        limit, iterations = run.budget.time_limit, run.budget.iterations
        seconds = limit and max((1 - SPARE) * run.seconds_left / (of - number), 1e-3)
        budget = Budget(seconds, iterations and math.ceil(iterations / of))
        alone = replace(self.setup, workers=1, cluster=Cluster("inline"), stop=EarlyStop())
        futures = []
        for place, price in enumerate(prices):
            seed = int(run.generator(number, place).integers(2**31))
            setup = replace(alone, budget=budget, seed=seed)
            start = best.plan if (best := self.best(price)) else run.start
            unit = partial(_search, self._uncapped, setup, price, start or {})
            futures.append(pool.submit(f"the search with a change at {price:.3g}", unit))
        for plan, bound, reason in in_order(futures, run):
            if plan:
                run.offer(plan)
            self._note(plan)
            run.raise_bound(-math.inf if bound is None else bound)
            if reason:
                run.prove_infeasible(reason)
        run.iterations = (iterations or 0) * (number + 1) // of

    @property
    def _uncapped(self) -> Judge:
        return replace(self.judge, most_changes=None, unpriced={})

    def _note(self, plan: Tables | None) -> None:
        judge = self._uncapped
        if plan and (verdict := judge.check(judge.instance(0)._data, plan)).feasible:
            self.found.append(
                Found(plan, verdict.objective or 0, judge.count(judge.decisions(plan)))
            )
