"""`method=auto`: on each island, small random changes to the best choice so far."""

from dataclasses import dataclass

from numpy.random import Generator

from depots.instance import Network, Region, choose, first_network
from distopt.plugin import Bench, Epoch, Findings, Layout, Pool, Run, run_islands


@dataclass(frozen=True)
class Auto:
    tries: int
    flips: float
    islands: Layout

    def solve(self, region: Region, run: Run, pool: Pool[Region]) -> None:
        start = first_network(region, run.start)
        islands = [
            Climber(keys, run.generator(number), [start])
            for number, keys in enumerate(self.islands.parameters(self, run, pool.workers))
        ]
        run_islands(islands, self.islands, run, pool)


@dataclass
class Climber:
    keys: Auto
    rng: Generator
    members: list[Network]

    def evolve(self, bench: Bench[Region], epoch: Epoch) -> Findings:
        region, (best,) = bench.instance, self.members
        count = len(region.depots)
        for _ in epoch:
            for flipped in self.rng.random((self.keys.tries, count)) < self.keys.flips / count:
                best = min(best, choose(region, best.is_open ^ flipped), key=lambda own: own.cost)
        self.members = [best]
        return Findings(best.tables(region), cost=best.cost)
