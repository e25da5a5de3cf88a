"""Migrants on their way, and the log of their arrivals."""

from collections import defaultdict

import pyarrow as pa

from distopt.core.run import Run
from distopt.search.islands.island import Island, Member
from distopt.search.islands.layout import Layout
from distopt.search.islands.policies import CHOOSING, PLACING
from distopt.search.islands.topology import receivers

MIGRATION_STREAM = 1 << 30  # apart from the islands' own random numbers
LOG = pa.schema(
    {
        "seconds": pa.float64(),
        "iteration": pa.int64(),
        "source": pa.int64(),
        "target": pa.int64(),
        "cost": pa.float64(),
        "violation": pa.float64(),
        "placed": pa.bool_(),
    }
)


class Migration:
    """Migrants wait for their island's next epoch. Newer ones from a source replace older ones."""

    def __init__(self, layout: Layout, count: int, run: Run) -> None:
        self._layout, self._count, self._run = layout, count, run
        self._rng = run.generator(MIGRATION_STREAM)
        self._waiting: dict[int, dict[int, list[Member]]] = defaultdict(dict)
        self._rows: list[tuple[object, ...]] = []

    def send(self, source: int, island: Island) -> None:
        layout = self._layout
        chosen = CHOOSING[layout.choose](island.members, layout.migrants, self._rng)
        for target in receivers(layout.topology, source, self._count):
            self._waiting[target][source] = [island.members[i] for i in chosen]

    def receive(self, target: int, island: Island, iteration: int) -> None:
        if not island.members:
            return
        for source, migrants in sorted(self._waiting.pop(target, {}).items()):
            for migrant in migrants:
                place = PLACING[self._layout.place](island.members, migrant, self._rng)
                if place is not None:
                    island.members[place] = migrant
                figures = migrant.cost, migrant.violation, place is not None
                self._rows.append((self._run.seconds, iteration, source, target, *figures))

    def log(self) -> pa.Table:
        rows = [dict(zip(LOG.names, row, strict=True)) for row in self._rows]
        return pa.Table.from_pylist(rows, schema=LOG)
