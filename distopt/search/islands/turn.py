"""One epoch as a unit of work. The driver handles sealed states alone, which costs it little."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from distopt.core.packing import Sealed, seal
from distopt.core.types import Tables
from distopt.runtime.bench import Bench
from distopt.search.islands.island import Epoch, Findings, Quota, merit
from distopt.search.islands.layout import Layout
from distopt.search.islands.migration import Migrant, choose_migrants, place_migrants

MIGRATION_STREAM, COPY_STREAM = 1 << 30, 1 << 31  # apart from the islands' own random numbers
NO_MEMBERS = math.inf, math.inf


@dataclass(frozen=True)
class Turn:
    """An island, or a companion, between two epochs. Companions have negative numbers."""

    number: int
    name: str
    state: Sealed[Any]
    has_members: bool = False
    merit: tuple[float, float] = NO_MEMBERS  # of its best member
    iterations: int = 0
    is_copy: bool = False  # of another island, whose random generator it still has
    is_finished: bool = False

    @property
    def is_island(self) -> bool:
        return self.number >= 0

    def renumbered(self, number: int, is_copy: bool = False) -> "Turn":
        changes: dict[str, Any] = {"name": f"island {number}", "is_copy": is_copy or self.is_copy}
        return replace(self, number=number, **changes)


@dataclass(frozen=True)
class Report:
    turn: Turn
    findings: Findings  # without the plan
    plan: Sealed[Tables] | None
    placed: list[bool]  # for each migrant that came
    leaving: list[Migrant]


def take_turn(
    turn: Turn, quota: Quota, coming: list[Migrant], layout: Layout, seed: int, bench: Bench[Any]
) -> Report:
    def generator(stream: int) -> np.random.Generator:
        key = stream, abs(turn.number), turn.iterations
        return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=key))

    state, epoch, rng = turn.state.open(), Epoch(quota, bench), generator(MIGRATION_STREAM)
    if turn.is_copy:
        state.rng = generator(COPY_STREAM)
        getattr(state, "on_copy", lambda: None)()
    placed = place_migrants(coming, state.members, layout, rng) if coming else []
    findings = state.evolve(bench, epoch)
    members = state.members if turn.is_island else []
    is_due = epoch.iterations >= quota.iterations or bool(quota.share_per_iteration)
    after = Turn(
        turn.number,
        turn.name,
        seal(state),
        has_members=len(members) > 0,
        merit=min(map(merit, members), default=NO_MEMBERS),
        iterations=turn.iterations + epoch.iterations,
        is_finished=findings.finished,
    )
    return Report(
        after,
        replace(findings, plan=None),
        None if findings.plan is None else seal(findings.plan),
        placed,
        choose_migrants(members, turn.number, layout, rng) if is_due and len(members) else [],
    )
