"""The initial population (sections 4.2 and 4.3)."""

import numpy as np
from numpy.random import Generator

from distopt.core.types import Floats, Ints
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.ga.genome import Encoding, Genome
from distopt.problems.mill.model import build_model
from distopt.solvers.highs import solve_lp

EVEN_SHARE = 0.1  # of a hot start's probabilities


def random_genome(encoding: Encoding, fewest_active: int, rng: Generator) -> Genome:
    genes = [rng.choice(alleles, len(encoding.period)) for alleles in encoding.alleles]
    return Genome(np.array(genes), int(rng.integers(fewest_active, encoding.most_active + 1)))


def hot_probabilities(mill: Mill, seconds: float) -> Floats | None:
    """By machine, grade and sub-period, from the LP relaxation of the paper's model."""
    model = build_model(mill)
    values = solve_lp(model.program, seconds=seconds, interior_point=True).values
    if values is None:
        return None
    even = mill.can_make / mill.can_make.sum(axis=1, keepdims=True)
    relaxed = values[model.set_up].clip(0) * mill.can_make[..., None]
    return (1 - EVEN_SHARE) * relaxed + EVEN_SHARE * even[..., None]


def with_hot_grades(genome: Genome, probabilities: Floats, rng: Generator) -> Genome:
    wheel = probabilities.cumsum(axis=1)
    spin = rng.random(wheel[:, :1].shape) * wheel[:, -1:]
    return Genome(np.vstack([genome.genes[0], (wheel > spin).argmax(axis=1)]), genome.active)


def sequenced(encoding: Encoding, genome: Genome) -> Genome:
    """Period by period, the machines take their grades from one pool, the cheapest change first."""
    genes, mill = genome.genes.copy(), encoding.mill
    current, active = mill.initial_grade, encoding.is_active(genome)
    for period in range(mill.periods):
        places = np.flatnonzero(active & (encoding.period == period))
        genes[1:, places] = _refill(mill, current, genes[1:, places])
        current = genes[1:, places[-1]]
    return Genome(genes, genome.active)


def _refill(mill: Mill, current: Ints, grades: Ints) -> Ints:
    """A machine that can make nothing left in the pool stays on its grade."""
    pool, refilled = grades.ravel().tolist(), np.empty_like(grades)
    for machine, grade in enumerate(current.tolist()):
        cost, can_make = mill.changeover_cost[machine], mill.rate[machine].tolist()
        for place in range(grades.shape[1]):
            if makeable := [new for new in pool if can_make[new]]:
                grade = min(makeable, key=cost[grade].__getitem__)
                pool.remove(grade)
            refilled[machine, place] = grade
    return refilled
