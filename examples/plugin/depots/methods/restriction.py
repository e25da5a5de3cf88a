"""`method=restriction`: quick greedy choices fill a shortlist, which a MIP then searches."""

from dataclasses import dataclass, field

import numpy as np

from depots.instance import Region, choose
from depots.methods.exact import best_network
from distopt.plugin import Bench, Limits, Outcome, Phases, Pool, Run, run_restriction


@dataclass(frozen=True)
class Shortlists:
    phases: Phases = field(default_factory=lambda: Phases(size_above=4))

    def solve(self, region: Region, run: Run, pool: Pool[Region]) -> None:
        run_restriction(lambda number: Greedy(run.generator(number)), self.phases, run, pool)


@dataclass(frozen=True)
class Shortlist:
    listed: np.ndarray

    @property
    def size(self) -> int:
        return int(self.listed.sum())

    def __or__(self, other: "Shortlist") -> "Shortlist":
        return Shortlist(self.listed | other.listed)

    def search(self, bench: Bench[Region], limits: Limits) -> "Outcome[Shortlist]":
        region = bench.instance
        best, _ = best_network(region, np.zeros_like(self.listed), self.listed, limits)
        return (
            Outcome(Shortlist(best.is_open), [best.tables(region)]) if best else Outcome(self, [])
        )


@dataclass
class Greedy:
    rng: np.random.Generator

    def probe(self, bench: Bench[Region]) -> Outcome[Shortlist]:
        """Goes through the depots in a random order, and opens each that pays."""
        region, count = bench.instance, len(bench.instance.depots)
        best = choose(region, np.zeros(count, dtype=bool))
        for depot in self.rng.permutation(count):
            more = choose(region, best.is_open | (np.arange(count) == depot))
            best = more if more.cost < best.cost else best
        return Outcome(Shortlist(best.is_open), [best.tables(region)])
