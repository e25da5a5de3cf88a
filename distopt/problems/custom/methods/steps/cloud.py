"""CMA-ES: a cloud of samples that moves and reshapes itself, in shares of each gene's range.

Its axes are a Cholesky factor of its shape, so it needs no eigenvectors.
"""

import math

import numpy as np

from distopt.core.kernels import called, inlined
from distopt.core.types import Floats
from distopt.problems.custom.methods.steps.chance import fill_with_bells, uniform
from distopt.problems.custom.methods.steps.machine import copy
from distopt.problems.custom.methods.steps.matrices import factorise, mix, rank, unmix
from distopt.problems.custom.methods.steps.pricing import is_better
from distopt.problems.custom.methods.steps.state import Cloud, Dials, State, Work

WIDEST, VANISHED = 0.5, 1e-16
NARROW = 5e-3  # such a cloud is in one valley, and needs few samples
FLAT, HOPELESS = 1e-14, 1e-3  # differences in a generation: to its cost, and to its lag


@inlined
def sample(work: Work, row: int, state: State) -> None:
    """A step past a bound is mirrored. A batch's samples beyond the generation share a row."""
    dials, cloud = state.dials[0], state.cloud
    if not dials.spread:
        _start(dials, cloud)
    place = work.origins[row].parent = min(dials.turn, dials.brood)
    dials.turn += 1
    trial, step, spread = work.trials[row].view(np.float64), cloud.steps[place], dials.spread
    fill_with_bells(dials, cloud.scratch)
    mix(cloud.scratch, cloud.axes, cloud.in_order, step)
    low, high = work.low.view(np.float64), work.high.view(np.float64)
    for gene in range(len(trial)):
        share = cloud.mean[gene] + spread * step[gene]
        mirrored = abs(share - 2 * np.floor(share / 2 + 0.5))
        step[gene] += (mirrored - share) * (1 / spread)
        trial[gene] = min(low[gene] + mirrored * (high[gene] - low[gene]), high[gene])


@inlined
def note(work: Work, row: int, state: State) -> None:
    dials, cloud = state.dials[0], state.cloud
    copy(work.scores[row], cloud.scores[work.origins[row].parent])
    if dials.turn >= dials.brood and row == len(work.trials) - 1:
        _end_generation(dials, cloud, len(work.trials))


@inlined
def _start(dials: Dials, cloud: Cloud) -> None:
    dials.spread, dials.most_width, dials.brood = WIDEST / 2, WIDEST, dials.most_brood
    dials.turn = dials.failures = 0
    dials.record_cost = dials.record_violation = math.inf
    for gene in range(len(cloud.axes)):
        cloud.mean[gene] = 0.1 + 0.8 * uniform(dials)
        cloud.drift[gene] = cloud.path[gene] = 0.0
        for other in range(cloud.axes.shape[1]):
            cloud.axes[gene, other] = cloud.shape[gene, other] = gene == other


@called
def _end_generation(dials: Dials, cloud: Cloud, batch: int) -> None:
    rank(cloud.scores, cloud.ranks[: dials.brood])
    width = _adapt(dials, cloud)
    dials.generation += 1
    if not dials.generation % (1 + len(cloud.axes) // dials.brood):
        width *= factorise(cloud.shape, cloud.axes, cloud.in_order, cloud.scratch)
    if not width > VANISHED or _has_settled(dials, cloud):
        dials.spread, dials.settled = 0.0, dials.settled + 1
    elif width < NARROW:
        dials.brood = max(int(0.8 * dials.brood) // batch * batch, dials.least_brood)
    dials.turn, dials.brood = 0, min(dials.brood, dials.most_brood)
    is_large = dials.brood > dials.least_brood
    dials.most_width = dials.most_width * dials.narrowing if is_large else WIDEST


@inlined
def _adapt(dials: Dials, cloud: Cloud) -> float:
    """Moves the cloud towards its better half, and gives its new width."""
    size, parents, move = len(cloud.axes), cloud.ranks[: dials.brood // 2], cloud.scratch
    mass, length = _set_weights(cloud.weights[: len(parents)]), 0.0
    mix(cloud.weights, cloud.steps, parents, move)
    for gene in range(size):
        cloud.mean[gene] += dials.spread * move[gene]
    _follow(cloud.drift, move, mass, (4 + mass / size) / (size + 4 + 2 * mass / size))
    unmix(cloud.axes, move)
    rate = (mass + 2) / (size + mass + 5)
    _follow(cloud.path, move, mass, rate)
    for gene in range(size):
        length += cloud.path[gene] ** 2
    excess = math.sqrt(length / size) / (1 - 0.25 / size + 1 / (21 * size**2)) - 1
    damping = 1 + rate + 2 * max(math.sqrt(max(mass - 1, 0) / (size + 1)) - 1, 0)
    scale = _reshape(cloud, len(parents), mass)
    dials.spread *= math.exp(min(rate / damping * excess, 1.0))
    dials.spread = min(dials.spread, dials.most_width / scale)
    return dials.spread * scale


@inlined
def _follow(path: Floats, move: Floats, mass: float, rate: float) -> None:
    for gene in range(len(path)):
        path[gene] += math.sqrt(mass * rate * (2 - rate)) * move[gene] - rate * path[gene]


@inlined
def _reshape(cloud: Cloud, count: int, mass: float) -> float:
    """Stretches the shape along its drift and its parents' steps. Gives its mean scale."""
    size, parents, trace = len(cloud.axes), cloud.ranks[:count], 0.0
    by_drift = 2 / ((size + 1.3) ** 2 + mass)
    by_steps = min(2 * (mass - 1.75 + 1 / mass) / ((size + 2) ** 2 + mass), 1 - by_drift)
    for gene in range(size):
        for place in range(count):
            cloud.pulls[place] = by_steps * cloud.weights[place] * cloud.steps[parents[place], gene]
        mix(cloud.pulls, cloud.steps, parents, cloud.scratch)
        row, pull = cloud.shape[gene], by_drift * cloud.drift[gene]
        for other in range(size):
            kept = (1 - by_drift - by_steps) * row[other]
            row[other] = kept + pull * cloud.drift[other] + cloud.scratch[other]
        trace += row[gene]
    return math.sqrt(trace / size)


@inlined
def _set_weights(weights: Floats) -> float:
    """Gives the number of equal parents that they are worth."""
    total = squares = 0.0
    for place in range(len(weights)):
        weights[place] = math.log((len(weights) + 0.5) / (place + 1))
        total, squares = total + weights[place], squares + weights[place] ** 2
    for place in range(len(weights)):
        weights[place] /= total
    return total**2 / squares


@inlined
def _has_settled(dials: Dials, cloud: Cloud) -> bool:
    """Whether its samples are alike, cannot catch up with the best, or have long got no better."""
    best, poor = cloud.scores[cloud.ranks[0]], cloud.scores[cloud.ranks[3 * dials.brood // 4]]
    dials.failures += 1
    if is_better(poor[0], poor[1], dials.record_cost, dials.record_violation):
        dials.record_cost, dials.record_violation, dials.failures = poor[0], poor[1], 0
    enough = max(FLAT * abs(best[0]), HOPELESS * (best[0] - dials.best_cost))
    is_flat = best[1] == poor[1] and poor[0] - best[0] <= enough
    return is_flat or dials.failures > 100 + 30 * len(cloud.axes) / dials.brood
