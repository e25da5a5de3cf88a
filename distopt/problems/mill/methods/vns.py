"""A plain variable neighbourhood search on the genetic algorithm's encoding and LP.

The paper only cites the VNS that it compares with, so this is a stand-in for it.
"""

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.ga import seeding, variation
from distopt.problems.mill.methods.ga.genome import (
    DIGESTER,
    Encoding,
    Evaluator,
    Genome,
    Individual,
    starting_genome,
)
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.search.islands.island import Epoch, Findings, merit
from distopt.search.islands.layout import Layout
from distopt.search.islands.scheme import run_islands

EVALUATIONS_PER_ITERATION = 100
SWAP_REACH = 6  # genes


@dataclass(frozen=True)
class Vns:
    strongest_shake: int
    patience: float
    islands: Layout

    def __post_init__(self) -> None:
        require_range("method.strongest_shake", self.strongest_shake, 1)
        require_range("method.patience", self.patience, 0)

    def solve(self, mill: Mill, run: Run, pool: Pool[Mill]) -> None:
        start = starting_genome(mill, run.start)
        islands = [
            VnsIsland(parameters, run.generator(number), start)
            for number, parameters in enumerate(self.islands.parameters(self, run, pool.workers))
        ]
        run_islands(islands, self.islands, run, pool)


@dataclass
class VnsIsland:
    """Its one member is the incumbent; `current` is the descent under way."""

    parameters: Vns
    rng: Generator
    start: Genome | None
    members: list[Individual] = field(default_factory=list)
    current: Individual | None = None
    strength: int = 1
    failures: int = 0
    best_cost: float = math.inf

    def evolve(self, bench: Bench[Mill], epoch: Epoch) -> Findings:
        evaluator = Evaluator(bench.built(Encoding), (1.0, 1.0, 1.0, 1.0), self.best_cost)
        for _ in epoch:
            for _ in range(EVALUATIONS_PER_ITERATION):
                if not epoch.must_end():
                    self._step(evaluator)
            evaluator.keep_bases_of([self.current] if self.current else [])
        self.best_cost = evaluator.best_cost
        return evaluator.findings(epoch)

    def _step(self, evaluator: Evaluator) -> None:
        encoding, rng, current = evaluator.encoding, self.rng, self.current
        if current is None:
            drawn = seeding.sequenced(encoding, seeding.random_genome(encoding, 1, rng))
            self.current = evaluator.evaluate(self.start or drawn)
            self.members = [self.current]
        elif self.failures < self.parameters.patience * current.genome.genes.size:
            found = evaluator.evaluate(neighbour(encoding, current.genome, rng), current.genome)
            better = _better(found, current)
            self.current, self.failures = (found, 0) if better else (current, self.failures + 1)
        else:
            self._shake(evaluator, current)

    def _shake(self, evaluator: Evaluator, descended: Individual) -> None:
        self.strength = self.strength % self.parameters.strongest_shake + 1
        if _better(descended, self.members[0]):
            self.members, self.strength = [descended], 1
        genome = self.members[0].genome
        for _ in range(self.strength + 1):
            genome = neighbour(evaluator.encoding, genome, self.rng)
        self.current, self.failures = evaluator.evaluate(genome), 0


def _better(one: Individual, other: Individual) -> bool:
    """By more than the LP's noise."""
    return (one.violation, one.cost + 1e-6) < merit(other)


def neighbour(encoding: Encoding, genome: Genome, rng: Generator) -> Genome:
    """One of the genetic algorithm's lesser mutations, on a gene that is decoded."""
    genes, kind = genome.genes.copy(), rng.random()
    if kind < 0.02:
        return Genome(genes, variation.resized(genome.active, 1, encoding.most_active))
    chromosome = int(rng.integers(len(genes)))
    decoded, alleles = np.flatnonzero(encoding.is_active(genome)), encoding.alleles[chromosome]
    row, gene = genes[chromosome, decoded], int(rng.integers(len(decoded)))
    other = int(np.clip(gene + rng.integers(-SWAP_REACH, SWAP_REACH + 1), 0, len(row) - 1))
    if kind < 0.3:
        variation.swap(row, gene, other, alleles, rng)
    elif kind < 0.45:
        variation.insert(row, min(gene, other), max(gene, other), row[max(gene, other)])
    elif kind < 0.75 and chromosome != DIGESTER:
        row[gene] = variation.campaign_allele(row, gene, rng)
    if np.array_equal(row, genes[chromosome, decoded]):
        variation.change(row, gene, alleles, rng)
    genes[chromosome, decoded] = row
    return Genome(genes, genome.active)
