"""Crossover (section 4.7) and the seven mutations (section 4.8)."""

import numpy as np
from numpy.random import Generator

from distopt.core.types import Ints
from distopt.problems.mill.methods.ga.genome import DIGESTER, Encoding, Genome


def crossover(mother: Genome, father: Genome, rng: Generator) -> tuple[Genome, Genome]:
    """Two points, drawn anew for each chromosome."""
    chromosomes, size = mother.genes.shape
    first, end = np.sort(rng.integers(size + 1, size=(2, chromosomes, 1)), axis=0)
    between = (first <= np.arange(size)) & (np.arange(size) < end)
    return (
        Genome(np.where(between, father.genes, mother.genes), mother.active),
        Genome(np.where(between, mother.genes, father.genes), father.active),
    )


def mutation_rate(unchanged: float, genes: int) -> float:
    """(36): the rate per gene that leaves a chromosome unchanged with this probability."""
    return 1 - unchanged ** (1 / genes)


def mutate(
    encoding: Encoding,
    genome: Genome,
    rate: float,
    fewest_active: int,
    campaigns: bool,
    rng: Generator,
) -> Genome:
    """Every mutation at the same rate, the most disruptive first."""

    def struck(count: int) -> list[int]:
        return np.flatnonzero(rng.random(count) < rate).tolist()

    genes, active, size = genome.genes.copy(), genome.active, len(encoding.period)
    if struck(1):
        active = resized(active, fewest_active, encoding.most_active)
    for chromosome in struck(len(genes)):
        rotate(genes[chromosome], int(rng.integers(size)))
    for chromosome in struck(len(genes)):
        first, last = np.sort(rng.integers(size, size=2))
        insert(genes[chromosome], first, last, rng.choice(encoding.alleles[chromosome]))
    for chromosome, (row, alleles) in enumerate(zip(genes, encoding.alleles, strict=True)):
        for period in struck(encoding.mill.periods):
            shuffle(
                row, np.flatnonzero((encoding.period == period) & (encoding.rank < active)), rng
            )
        for gene in struck(size):
            swap(row, gene, int(rng.integers(size)), alleles, rng)
        for gene in struck(size):
            change(row, gene, alleles, rng)
        if campaigns and chromosome != DIGESTER:
            decoded = np.flatnonzero(encoding.rank < active)
            for gene in struck(len(decoded)):
                row[decoded[gene]] = campaign_allele(row[decoded], gene, rng)
    return Genome(genes, active)


def resized(active: int, fewest: int, most: int) -> int:
    """The sub-period mutation."""
    return active + 1 if active < most else max(active - 1, fewest)


def rotate(row: Ints, steps: int) -> None:
    """The ejection chain mutation."""
    row[:] = np.roll(row, steps)


def insert(row: Ints, first: int, last: int, allele: int) -> None:
    row[first : last + 1] = np.append(allele, row[first:last])


def shuffle(row: Ints, places: Ints, rng: Generator) -> None:
    """The sequence mutation."""
    row[places] = rng.permutation(row[places])


def swap(row: Ints, gene: int, other: int, alleles: Ints, rng: Generator) -> None:
    if row[gene] == row[other]:
        change(row, gene, alleles, rng)
    else:
        row[gene], row[other] = row[other], row[gene]


def change(row: Ints, gene: int, alleles: Ints, rng: Generator) -> None:
    """The simple mutation."""
    if len(alleles) > 1:
        row[gene] = rng.choice(alleles[alleles != row[gene]])


def campaign_allele(row: Ints, gene: int, rng: Generator) -> int:
    """The paper's six cases all come to one: take a neighbour's grade that differs."""
    neighbours = [row[i] for i in (gene - 1, gene + 1) if 0 <= i < len(row) and row[i] != row[gene]]
    return int(rng.choice(neighbours)) if neighbours else int(row[gene])
