"""pymoo, with the operators of its page for each kind of variable, and its own constraints."""

import time

import numpy as np
from pymoo.algorithms.soo.nonconvex.cmaes import CMAES
from pymoo.algorithms.soo.nonconvex.de import DE
from pymoo.algorithms.soo.nonconvex.ga import GA
from pymoo.core.problem import ElementwiseProblem
from pymoo.core.termination import NoTermination
from pymoo.operators.crossover.ox import OrderCrossover
from pymoo.operators.crossover.pntx import TwoPointCrossover
from pymoo.operators.crossover.sbx import SBX
from pymoo.operators.mutation.bitflip import BitflipMutation
from pymoo.operators.mutation.inversion import InversionMutation
from pymoo.operators.mutation.pm import PM
from pymoo.operators.repair.rounding import RoundingRepair
from pymoo.operators.sampling import rnd


def _ga(kind, size):
    rounded = {"prob": 1.0, "eta": 3.0, "vtype": float, "repair": RoundingRepair()}
    sampling, crossover, mutation = {
        "permutation": (rnd.PermutationRandomSampling(), OrderCrossover(), InversionMutation()),
        "integer": (rnd.IntegerRandomSampling(), SBX(**rounded), PM(**rounded)),
        "binary": (rnd.BinaryRandomSampling(), TwoPointCrossover(), BitflipMutation()),
        "real": (rnd.FloatRandomSampling(), SBX(), PM()),
    }[kind]
    return GA(pop_size=size, sampling=sampling, crossover=crossover, mutation=mutation)


SETUPS = {
    "ga-20": lambda kind: _ga(kind, 20),
    "ga-100": lambda kind: _ga(kind, 100),
    "de": lambda kind: DE(pop_size=100),
    "cmaes": lambda kind: CMAES(restarts=10, incpopsize=2, sigma=0.25),
    "cmaes-50": lambda kind: CMAES(restarts=10, incpopsize=2, sigma=0.25, pop_size=50),
}
SUITED = {kind: ["ga-20", "ga-100"] for kind in ("permutation", "integer", "binary")}
SUITED["real"] = ["ga-100", "de", "cmaes", "cmaes-50"]


def solve(case, cost, setup, seconds, seed):
    kind, is_limited = float if case.kind == "real" else np.int64, case.weight is not None

    class Problem(ElementwiseProblem):
        def _evaluate(self, x, out, *args, **kwargs):
            if is_limited:
                out["F"], out["G"] = cost(x.astype(kind, copy=False))
            else:
                out["F"] = cost(x.astype(kind, copy=False))

    problem = Problem(n_var=case.size, n_ieq_constr=int(is_limited), xl=case.low, xu=case.high)
    deadline, algorithm = time.monotonic() + seconds, SETUPS[setup](case.kind)
    algorithm.setup(problem, termination=NoTermination(), seed=seed + 1)
    while time.monotonic() < deadline and algorithm.has_next():
        algorithm.next()
    return algorithm.opt[0].X, algorithm.evaluator.n_eval
