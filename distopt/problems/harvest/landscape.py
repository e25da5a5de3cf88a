"""The roads of a generated forest: highways from the first mill, a gravel ring, and spurs."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator
from scipy.sparse.csgraph import shortest_path

from distopt.core.types import Floats, Ints

HIGHWAYS, JUNCTIONS, JUNCTION_KM = 4, 4, 36
NEAR_PITS = 75  # minutes beyond the nearest
EMPTY_SHARE = 0.85  # of the loaded time


@dataclass(frozen=True)
class Landscape:
    names: list[str]
    minutes: Floats  # loaded, from site to site
    mills: Ints
    pits: Ints
    bases: Ints
    blocks: Ints
    unit: Ints  # by block

    def travel_rows(self) -> list[tuple[Any, ...]]:
        loaded, empty = np.zeros((2, *self.minutes.shape), dtype=bool)
        sources, sinks = np.append(self.blocks, self.pits), np.append(self.mills, self.pits)
        to_pits = self.minutes[np.ix_(self.blocks, self.pits)]
        loaded[np.ix_(sources, self.mills)] = True
        loaded[np.ix_(self.blocks, self.pits)] = (
            to_pits <= to_pits.min(axis=1, keepdims=True) + NEAR_PITS
        )
        empty[np.ix_(np.append(sinks, self.bases), sources)] = empty[np.ix_(sinks, self.bases)] = (
            True
        )
        np.fill_diagonal(empty, False)
        return [
            (
                self.names[o],
                self.names[d],
                round(self.minutes[o, d]) if loaded[o, d] else None,
                round(EMPTY_SHARE * self.minutes[o, d]) if empty[o, d] else None,
            )
            for o, d in np.argwhere(loaded | empty)
        ]


def draw_landscape(blocks: int, mills: int, pits: int, rng: Generator) -> Landscape:
    junction = 1 + np.arange(HIGHWAYS * JUNCTIONS).reshape(HIGHWAYS, JUNCTIONS)  # 0 is the centre
    roads = np.zeros((junction.size + 1, junction.size + 1))
    speeds = np.where(np.arange(JUNCTIONS) < 2, 75, 62)
    roads[np.column_stack([np.zeros(HIGHWAYS, int), junction[:, :-1]]), junction] = (
        60 * JUNCTION_KM / speeds
    )
    roads[junction[:, 1], np.roll(junction[:, 1], 1)] = 60 * 2.8 * JUNCTION_KM / 50
    between = shortest_path(roads, directed=False)

    unit = np.repeat(np.arange(blocks), rng.integers(2, 5, blocks))[:blocks]
    highways = rng.permutation(HIGHWAYS)
    groups = {
        "mill": (
            np.append(0, rng.choice(junction[:, :2].ravel(), mills - 1)),
            rng.uniform(1, 4, mills),
        ),
        "pit": (junction[highways[:pits], rng.integers(1, 3, pits)], rng.uniform(1, 5, pits)),
        "town": (np.append(0, junction[highways[:2], 0]), rng.uniform(2, 8, 3)),
        "block": (
            rng.choice(junction[highways[: max(pits, 2)]].ravel(), blocks)[unit],
            rng.uniform(25, 60, blocks)[unit] + rng.uniform(2, 12, blocks),
        ),
    }
    at, spur = (np.concatenate(part) for part in zip(*groups.values(), strict=True))
    names = [f"{kind}_{i + 1}" for kind, (own, _) in groups.items() for i in range(len(own))]
    sites = np.split(np.arange(len(names)), np.cumsum([mills, pits, 3]))
    minutes = between[np.ix_(at, at)] + spur + spur[:, None]
    return Landscape(names, minutes, sites[0], sites[1], sites[2], sites[3], unit)
