"""The encoding (section 4.1) and its evaluation (section 4.6)."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from distopt.core.types import Bools, Ints, Tables
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.settling import Weights, solve_residual
from distopt.problems.mill.plan import Pattern, Schedule, from_tables, to_tables
from distopt.problems.mill.stability import price_of_changes
from distopt.search.epochs import news
from distopt.search.islands.island import Epoch, Findings
from distopt.solvers.highs import Basis

DIGESTER = 0  # the first chromosome; one for each machine follows


@dataclass(frozen=True)
class Genome:
    genes: Ints  # by chromosome and sub-period
    active: int  # the dominant gene: how many genes of each period are decoded

    def key(self) -> bytes:
        return self.genes.tobytes() + self.active.to_bytes(8)


@dataclass(frozen=True)
class Individual:
    genome: Genome
    cost: float  # f
    violation: float  # u


class Encoding:
    def __init__(self, mill: Mill) -> None:
        self.mill = mill
        self.period = np.repeat(np.arange(mill.periods), mill.max_subperiods)
        self.rank = np.arange(len(self.period)) - np.searchsorted(self.period, self.period)
        self.most_active = int(mill.max_subperiods.max())
        self.alleles = [
            np.arange(2 * mill.max_speed_change + 1),
            *map(np.flatnonzero, mill.can_make),
        ]

    def is_active(self, genome: Genome) -> Bools:
        return self.rank < genome.active

    def decode(self, genome: Genome) -> Pattern:
        """A passive gene gives a sub-period that changes nothing."""
        mill, active = self.mill, self.is_active(genome)
        speeds, speed = [], mill.initial_speed
        for change in ((genome.genes[DIGESTER] - mill.max_speed_change) * active).tolist():
            speed = min(max(speed + change, 0), len(mill.rpm) - 1)
            speeds.append(speed)
        last_active = np.maximum.accumulate(np.arange(len(active)) * active)
        return Pattern(self.period, np.array(speeds), genome.genes[1:, last_active])

    def encode(self, pattern: Pattern) -> Genome:
        mill = self.mill
        full = pattern.padded(mill, mill.max_subperiods)
        most = mill.max_speed_change
        changes = np.diff(full.speed, prepend=mill.initial_speed).clip(-most, most) + most
        used = int(pattern.rank().max(initial=0)) + 1
        return Genome(np.vstack([changes, full.grade]), min(used, self.most_active))


def starting_genome(mill: Mill, plan: Tables | None) -> Genome | None:
    return None if plan is None else Encoding(mill).encode(from_tables(mill, plan).pattern)


class Evaluator:
    """Serves one epoch, so no warm start outlives its unit of work."""

    def __init__(self, encoding: Encoding, weights: Weights, best_cost: float) -> None:
        self.encoding, self.weights, self.best_cost = encoding, weights, best_cost
        self._best: Schedule | None = None
        self._bases: dict[bytes, Basis | None] = {}
        self._last_basis: Basis | None = None

    def evaluate(self, genome: Genome, parent: Genome | None = None) -> Individual:
        encoding = self.encoding
        basis = (parent and self._bases.get(parent.key())) or self._last_basis
        pattern, active = encoding.decode(genome), encoding.is_active(genome)
        found = solve_residual(encoding.mill, pattern, self.weights, active, basis)
        self._bases[genome.key()] = self._last_basis = found.basis or basis
        if found.feasible and found.cost < self.best_cost:
            self.best_cost, self._best = found.cost, found.schedule
        return Individual(genome, found.cost, found.violation)

    def keep_bases_of(self, individuals: list[Individual]) -> None:
        keys = (individual.genome.key() for individual in individuals)
        self._bases = {key: self._bases[key] for key in keys if key in self._bases}

    def findings(self, epoch: Epoch) -> Findings:
        """The best feasible plan is kept apart, since the fittest individual may be infeasible."""
        if self._best is None:
            return Findings()
        mill = self.encoding.mill
        cost = self.best_cost + price_of_changes(mill, self._best)
        return news(cost, partial(to_tables, mill, self._best), epoch)
