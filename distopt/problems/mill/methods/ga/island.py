"""One population, and Algorithm 1."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
from numpy.random import Generator

from distopt.core.types import Floats
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.ga import seeding
from distopt.problems.mill.methods.ga.diversity import Diversification, idi, phi_for
from distopt.problems.mill.methods.ga.genome import Encoding, Evaluator, Genome, Individual
from distopt.problems.mill.methods.ga.parameters import Parameters
from distopt.problems.mill.methods.ga.selection import fitness, select_parent, select_survivors
from distopt.problems.mill.methods.ga.variation import crossover, mutate, mutation_rate
from distopt.runtime.bench import Bench
from distopt.search.islands.island import Epoch, Findings

Offspring = Iterator[
    tuple[Genome, Genome | None]
]  # each with the parent whose basis it starts from


@dataclass
class GaIsland:
    """`members` are the survivors. An iteration is a generation, and the first one is drawn."""

    parameters: Parameters
    rng: Generator
    start: Genome | None = None
    members: list[Individual] = field(default_factory=list)
    best_cost: float = math.inf

    def __post_init__(self) -> None:
        p = self.parameters
        self.diversification = Diversification(
            p.diversification, p.diversify_until, p.diversify_above, p.diversify_steps
        )

    def evolve(self, bench: Bench[Mill], epoch: Epoch) -> Findings:
        encoding = bench.built(Encoding)
        evaluator = Evaluator(encoding, self.parameters.weights, self.best_cost)
        for _ in epoch:
            offspring = self._breed(encoding) if self.members else self._draw(encoding, epoch)
            population = self.members.copy()
            for genome, parent in offspring:
                if epoch.must_end() and population:
                    break
                population.append(evaluator.evaluate(genome, parent))
            fitnesses = self._fitness(encoding.mill, population)
            survivors = select_survivors(fitnesses, self.parameters.survivors, self.rng)
            self.members = [population[i] for i in survivors]
            self.diversification.switch(_idi(self.members).mean())
            evaluator.keep_bases_of(self.members)
        self.best_cost = evaluator.best_cost
        return evaluator.findings(epoch)

    def _draw(self, encoding: Encoding, epoch: Epoch) -> Offspring:
        p, rng = self.parameters, self.rng
        hot = seeding.hot_probabilities(encoding.mill, epoch.seconds_left) if p.hot_starts else None
        if self.start:
            yield self.start, None
        for drawn in range(p.population * p.initial_multiple):
            genome = seeding.random_genome(encoding, p.fewest_active(encoding.most_active), rng)
            if hot is not None and drawn < p.hot_starts:
                genome = seeding.with_hot_grades(genome, hot, rng)
            yield seeding.sequenced(encoding, genome), None

    def _breed(self, encoding: Encoding) -> Offspring:
        p, rng = self.parameters, self.rng
        fitnesses = self._fitness(encoding.mill, self.members)
        self.diversification.adjust(_idi(self.members).mean())
        least = mutation_rate(p.unchanged_at_least_rate, len(encoding.period))
        most = mutation_rate(p.unchanged_at_most_rate, len(encoding.period))
        rate = least + self.diversification.rate_level * (most - least)
        fewest = p.fewest_active(encoding.most_active)
        for room in range(p.population - len(self.members), 0, -2):
            mother, father = (self.members[select_parent(fitnesses, rng)].genome for _ in range(2))
            crossed = rng.random() < p.crossover_rate
            children = crossover(mother, father, rng) if crossed else (mother, father)
            for child, parent in zip(children[:room], (mother, father), strict=False):
                yield mutate(encoding, child, rate, fewest, p.campaign_mutation, rng), parent

    def _fitness(self, mill: Mill, population: list[Individual]) -> Floats:
        p = self.parameters
        phi = self.diversification.phi_level * phi_for(p.accepted_loss, p.diversity_gain)
        cost, violation = np.array([(one.cost, one.violation) for one in population]).T
        most_steam = mill.steam_per_m3 * mill.burn_rate * mill.period_hours.sum()
        return fitness(cost, violation, _idi(population), phi, mill.steam_value * most_steam)


def _idi(population: list[Individual]) -> Floats:
    return idi(np.array([individual.genome.genes for individual in population]))
