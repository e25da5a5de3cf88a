"""`method=neighbourhoods`: the depots of one district are chosen again."""

import math
from dataclasses import dataclass, field

import numpy as np

from depots.instance import Network, Region, first_network
from depots.methods.exact import best_network
from distopt.plugin import Attempt, Bench, Limits, Neighbourhoods, Parts, Pool, Run


@dataclass(frozen=True)
class Districts:
    parts: Parts = field(default_factory=lambda: Parts(size=0.4))

    def solve(self, region: Region, run: Run, pool: Pool[Region]) -> None:
        start = first_network(region, run.start)
        run.offer(start.tables(region), start.cost)
        Neighbourhoods(start, {"district": redo_district}, self.parts).search(run, pool)


def redo_district(
    incumbent: Network, size: float, rng: np.random.Generator, limits: Limits, bench: Bench[Region]
) -> Attempt[Network]:
    places = bench.instance.places
    distance = np.linalg.norm(places - rng.choice(places), axis=1)
    free = distance <= np.sort(distance)[math.ceil(size * len(places)) - 1]
    return Attempt(*best_network(bench.instance, incumbent.is_open & ~free, free, limits))
