"""distopt, with its defaults."""

import functools

import distopt

SUITED = {kind: ["auto"] for kind in ("permutation", "integer", "binary", "real")}


@functools.cache
def _instance(case, cost):
    encoding = {
        "permutation": lambda size, *_: distopt.Permutation(size),
        "binary": lambda size, *_: distopt.Binary(size),
        "integer": distopt.Integer,
        "real": distopt.Real,
    }[case.kind](case.size, case.low, case.high)
    return distopt.define(encoding, cost)


def solve(case, cost, setup, seconds, seed):
    instance = _instance(case, cost)
    result = distopt.solve(instance, method=setup, time_limit=seconds, seed=seed, cluster="inline")
    return result.solution, result.evaluations
