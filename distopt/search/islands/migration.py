"""Migrants leaving, on their way and arriving, and the log of their arrivals."""

from dataclasses import dataclass, field
from typing import Any

import pyarrow as pa
from numpy.random import Generator

from distopt.core.packing import Sealed, seal
from distopt.search.islands.island import Member
from distopt.search.islands.layout import Layout
from distopt.search.islands.policies import CHOOSING, PLACING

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


@dataclass(frozen=True)
class Migrant:
    source: int
    cost: float
    violation: float
    member: Sealed[Member]


def choose_migrants(
    members: list[Any], source: int, layout: Layout, rng: Generator
) -> list[Migrant]:
    count = 0 if layout.topology == "none" else layout.migrants
    chosen = (members[i] for i in CHOOSING[layout.choose](members, count, rng))
    return [Migrant(source, float(m.cost), float(m.violation), seal(m)) for m in chosen]


def place_migrants(
    migrants: list[Migrant], members: list[Any], layout: Layout, rng: Generator
) -> list[bool]:
    placed = []
    for member in (migrant.member.open() for migrant in migrants):
        if (place := PLACING[layout.place](members, member, rng)) is not None:
            members[place] = member
        placed.append(place is not None)
    return placed


@dataclass
class Migration:
    """Migrants wait for their island's next epoch. Newer ones from a source replace older ones."""

    waiting: dict[int, dict[int, list[Migrant]]] = field(default_factory=dict)
    earlier: pa.Table = field(default_factory=LOG.empty_table)
    rows: list[tuple[object, ...]] = field(default_factory=list)

    def send(self, migrants: list[Migrant], targets: list[int]) -> None:
        for target in targets:
            self.waiting.setdefault(target, {})[migrants[0].source] = migrants

    def collect(self, target: int) -> list[Migrant]:
        by_source = self.waiting.pop(target, {})
        return [migrant for source in sorted(by_source) for migrant in by_source[source]]

    def note(self, when: tuple[float, int], migrant: Migrant, target: int, placed: bool) -> None:
        self.rows.append((*when, migrant.source, target, migrant.cost, migrant.violation, placed))

    def log(self) -> pa.Table:
        """Also moves the rows into the table, which is quicker to keep."""
        if self.rows:
            newer = pa.table(list(zip(*self.rows, strict=True)), schema=LOG)
            self.earlier, self.rows = pa.concat_tables([self.earlier, newer]).combine_chunks(), []
        return self.earlier
