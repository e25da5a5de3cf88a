"""Mutations and crossovers of real genes."""

from distopt.core.kernels import called, inlined
from distopt.core.types import Floats
from distopt.problems.custom.methods.steps.chance import below, normal, uniform
from distopt.problems.custom.methods.steps.state import Dials

POLYNOMIAL_INDEX, SBX_INDEX, BLEND = 20, 15, 0.5


@inlined
def _within(value: float, low: float, high: float) -> float:
    return min(max(value, low), high)


@inlined
def _scale(dials: Dials) -> float:
    """A share of a gene's range, from any of the orders of magnitude that are in use."""
    return 0.3 * 0.1 ** (dials.decades * uniform(dials))


@called
def redraw(dials: Dials, genes: Floats, low: Floats, high: Floats, first: int, end: int) -> None:
    for gene in range(first, end):
        genes[gene] = min(low[gene] + uniform(dials) * (high[gene] - low[gene]), high[gene])


@called
def gaussian(dials: Dials, genes: Floats, low: Floats, high: Floats, first: int, end: int) -> None:
    scale = _scale(dials) / (end - first) ** 0.5
    for gene in range(first, end):
        step = scale * normal(dials) * (high[gene] - low[gene])
        genes[gene] = _within(genes[gene] + step, low[gene], high[gene])


@called
def polynomial(dials: Dials, genes: Floats, low: Floats, high: Floats) -> None:
    gene = below(dials, len(genes))
    step = (1 - uniform(dials) ** (1 / (POLYNOMIAL_INDEX + 1))) * (high[gene] - low[gene])
    step = step if uniform(dials) < 0.5 else -step
    genes[gene] = _within(genes[gene] + step, low[gene], high[gene])


@called
def simulated_binary(dials: Dials, child: Floats, mate: Floats, low: Floats, high: Floats) -> None:
    for gene in range(len(child)):
        if uniform(dials) < 0.5:
            draw = uniform(dials)
            spread = (2 * draw if draw <= 0.5 else 0.5 / (1 - draw)) ** (1 / (SBX_INDEX + 1))
            half = (mate[gene] - child[gene]) / 2
            value = child[gene] + half * (1 + (spread if uniform(dials) < 0.5 else -spread))
            child[gene] = _within(value, low[gene], high[gene])


@called
def blend(dials: Dials, child: Floats, mate: Floats, low: Floats, high: Floats) -> None:
    for gene in range(len(child)):
        share = (1 + 2 * BLEND) * uniform(dials) - BLEND
        value = child[gene] + share * (mate[gene] - child[gene])
        child[gene] = _within(value, low[gene], high[gene])
