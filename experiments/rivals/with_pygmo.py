"""pygmo. It has no permutations, so it sorts random keys; a violation is a weighted penalty."""

import itertools
import time

import numpy as np
import pygmo as pg

# An algorithm for a few generations at a time, and its population.
SETUPS = {
    "sga": (lambda seed: pg.sga(gen=20, mutation="uniform", seed=seed), 50),
    "ihs": (lambda seed: pg.ihs(gen=2000, seed=seed), 20),
    "gaco": (lambda seed: pg.gaco(gen=20, seed=seed), 100),
    "sade": (lambda seed: pg.sade(gen=20, ftol=0, xtol=0, memory=True, seed=seed), 50),
    "de1220": (lambda seed: pg.de1220(gen=20, ftol=0, xtol=0, memory=True, seed=seed), 50),
    "annealing": (lambda seed: pg.simulated_annealing(Ts=100, Tf=1, bin_size=5, seed=seed), 1),
    "cmaes-50": (lambda seed: pg.cmaes(gen=20, memory=True, force_bounds=True, seed=seed), 50),
    "cmaes-200": (lambda seed: pg.cmaes(gen=5, memory=True, force_bounds=True, seed=seed), 200),
    "cmaes-400": (lambda seed: pg.cmaes(gen=5, memory=True, force_bounds=True, seed=seed), 400),
}
SUITED = {
    "permutation": ["sga", "sade", "de1220", "annealing"],
    "integer": ["sga", "ihs", "gaco"],
    "binary": ["sga", "ihs", "gaco"],
    "real": ["sade", "de1220", "cmaes-50", "cmaes-200", "cmaes-400"],
}


def solve(case, cost, setup, seconds, seed):
    is_whole, weight = case.kind in ("integer", "binary"), case.weight

    class Problem:
        def get_bounds(self):
            return [case.low] * case.size, [case.high] * case.size

        def get_nix(self):
            return case.size * is_whole

        if case.kind == "permutation":

            def fitness(self, x):
                return (cost(x.argsort()),)

        elif is_whole:

            def fitness(self, x):
                value, violation = cost(x.astype(np.int64))
                return (value + weight * violation,)

        else:

            def fitness(self, x):
                return (cost(x),)

    (make, size), ended = SETUPS[setup], []
    deadline = time.monotonic() + seconds
    for start in itertools.count(1000 * seed):  # again from the start, once it has converged
        algorithm, population = (
            pg.algorithm(make(start)),
            pg.population(Problem(), size, seed=start),
        )
        evaluations = -1
        while time.monotonic() < deadline and evaluations < population.problem.get_fevals():
            evaluations = population.problem.get_fevals()
            population = algorithm.evolve(population)
            if setup.startswith("cmaes") and np.ptp(population.get_f()) < 1e-4:
                break
        ended.append(population)
        if time.monotonic() >= deadline:
            break
    best = min(ended, key=lambda population: population.champion_f[0]).champion_x
    best = best.argsort() if case.kind == "permutation" else best
    return best, sum(population.problem.get_fevals() for population in ended)
