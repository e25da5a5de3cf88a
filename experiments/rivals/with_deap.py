"""DEAP, with the operators of its examples. A violation is a weighted penalty.

Individuals are NumPy arrays, since the cost takes those, and are cloned without `deepcopy`.
"""

import random
import time

import numpy as np
from deap import algorithms, base, cma, creator, tools

creator.create("Cost", base.Fitness, weights=(-1.0,))
creator.create("Individual", np.ndarray, fitness=creator.Cost)
SUITED = {kind: ["ga-50", "ga-300", "plus-50"] for kind in ("permutation", "integer", "binary")}
SUITED["real"] = ["cma-50", "cma-150", "cma-600"]


def _clone(old):
    new = old.copy()
    new.fitness = creator.Cost(old.fitness.values)
    return new


def _on_lists(crossover):
    """Slices of arrays are views, which DEAP's crossovers would overwrite."""

    def mate(one, other):
        one[:], other[:] = crossover(one.tolist(), other.tolist())
        return one, other

    return mate


def _toolbox(case, cost):
    box, weight, size = base.Toolbox(), case.weight, case.size

    def penalised(x):
        value, violation = cost(np.asarray(x))
        return (value + weight * violation,)

    box.register("evaluate", penalised if weight else lambda x: (cost(np.asarray(x)),))
    box.register("clone", _clone)
    box.register("select", tools.selTournament, tournsize=3)
    if case.kind == "permutation":
        box.register("draw", np.random.permutation, size)
        box.register("mate", _on_lists(tools.cxOrdered))
        box.register("mutate", tools.mutInversion)
    else:
        box.register("draw", np.random.randint, case.low, case.high + 1, size)
        box.register("mate", _on_lists(tools.cxTwoPoint))
        box.register("mutate", tools.mutUniformInt, low=case.low, up=case.high, indpb=2 / size)
    if case.kind == "binary":
        box.register("mutate", tools.mutFlipBit, indpb=2 / size)
    return box


def solve(case, cost, setup, seconds, seed):
    random.seed(seed)
    np.random.seed(seed)
    name, size = setup.split("-")[0], int(setup.split("-")[1])
    box, best, evaluations = _toolbox(case, cost), tools.HallOfFame(1, np.array_equal), 0
    deadline, population, quiet = time.monotonic() + seconds, [], {"halloffame": best, "verbose": 0}
    while time.monotonic() < deadline:
        if name == "cma":
            if not population or np.ptp([own.fitness.values for own in population]) < 1e-4:
                centre = np.random.uniform(case.low, case.high, case.size)
                strategy = cma.Strategy(centre, (case.high - case.low) / 4, lambda_=size)
                box.register("generate", strategy.generate, creator.Individual)
                box.register("update", strategy.update)
            population, log = algorithms.eaGenerateUpdate(box, 2, **quiet)
        else:
            population = population or [creator.Individual(box.draw()) for _ in range(size)]
            if name == "ga":
                population, log = algorithms.eaSimple(population, box, 0.7, 0.2, 3, **quiet)
            else:
                shape = size, 2 * size, 0.5, 0.5, 3
                population, log = algorithms.eaMuPlusLambda(population, box, *shape, **quiet)
        evaluations += sum(log.select("nevals"))
    return np.asarray(best[0]), evaluations
