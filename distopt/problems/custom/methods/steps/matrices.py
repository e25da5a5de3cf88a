"""The linear algebra and the sorting that CMA-ES needs, with no allocation."""

import math

from distopt.core.kernels import called
from distopt.core.types import Floats, Ints
from distopt.problems.custom.methods.steps.pricing import is_better


@called
def mix(weights: Floats, rows: Floats, chosen: Ints, mixed: Floats) -> None:
    """The weighted sum of the chosen rows. Four at a time are several times as fast."""
    for gene in range(len(mixed)):
        mixed[gene] = 0.0
    for i in range(0, len(chosen) - 3, 4):
        a, b, c, d = rows[chosen[i]], rows[chosen[i + 1]], rows[chosen[i + 2]], rows[chosen[i + 3]]
        wa, wb, wc, wd = weights[i], weights[i + 1], weights[i + 2], weights[i + 3]
        for gene in range(len(mixed)):
            mixed[gene] += (wa * a[gene] + wb * b[gene]) + (wc * c[gene] + wd * d[gene])
    for i in range(len(chosen) // 4 * 4, len(chosen)):
        a, wa = rows[chosen[i]], weights[i]
        for gene in range(len(mixed)):
            mixed[gene] += wa * a[gene]


@called
def factorise(matrix: Floats, upper: Floats, in_order: Ints, scratch: Floats) -> bool:
    """Cholesky's `upper.T @ upper = matrix`. Tells whether the matrix is far from singular."""
    for i in range(len(matrix)):
        for above in range(i):
            scratch[above] = upper[above, i]
        row = upper[i]
        mix(scratch, upper, in_order[:i], row)
        pivot = matrix[i, i] - row[i]
        if not pivot > 1e-15 * matrix[i, i] + 1e-250:
            return False
        scale = 1 / math.sqrt(pivot)
        for j in range(len(row)):
            row[j] = (matrix[i, j] - row[j]) * scale * (j >= i)
    return True


@called
def unmix(upper: Floats, mixed: Floats) -> None:
    """Turns a sum of the rows into their weights."""
    for i in range(len(upper)):
        weight = mixed[i] / upper[i, i]
        for j in range(len(mixed)):
            mixed[j] -= weight * upper[i, j]
        mixed[i] = weight


@called
def rank(scores: Floats, ranks: Ints) -> None:
    """Lists the first rows of the scores from best to worst, by Shell's sort."""
    for place in range(len(ranks)):
        ranks[place] = place
    gap = len(ranks)
    while gap > 1:
        gap = gap // 3 | 1
        for place in range(gap, len(ranks)):
            held, hole = ranks[place], place
            cost, violation = scores[held, 0], scores[held, 1]
            while hole >= gap:
                other = ranks[hole - gap]
                if not is_better(cost, violation, scores[other, 0], scores[other, 1]):
                    break
                ranks[hole], hole = other, hole - gap
            ranks[hole] = held
