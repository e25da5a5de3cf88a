"""Mutations of integer and binary genes, and the crossovers that copy genes place by place."""

from distopt.core.kernels import called, inlined
from distopt.core.types import Ints
from distopt.problems.custom.methods.steps.chance import below, other_than, short, uniform
from distopt.problems.custom.methods.steps.memory import recent
from distopt.problems.custom.methods.steps.state import Dials

TRIES = 8  # to find genes that a move can change
LONGEST_CHAIN, LONGEST_SCAN = 4, 64


@called
def reset(dials: Dials, genes: Ints, low: Ints, high: Ints) -> None:
    gene = below(dials, len(genes))
    count = high[gene] - low[gene] + 1
    genes[gene] = low[gene] + other_than(dials, genes[gene] - low[gene], count)


@called
def creep(dials: Dials, genes: Ints, low: Ints, high: Ints) -> None:
    gene = below(dials, len(genes))
    up, down = high[gene] - genes[gene], genes[gene] - low[gene]
    if up and (not down or uniform(dials) < 0.5):
        genes[gene] += _step(dials, up)
    elif down:
        genes[gene] -= _step(dials, down)


@called
def transfer(dials: Dials, genes: Ints, low: Ints, high: Ints) -> None:
    """One gene gains what another loses."""
    for _ in range(TRIES):
        giver = below(dials, len(genes))
        taker = other_than(dials, giver, len(genes))
        room = min(genes[giver] - low[giver], high[taker] - genes[taker])
        if room > 0:
            amount = _step(dials, room)
            genes[giver] -= amount
            genes[taker] += amount
            return
    reset(dials, genes, low, high)


@inlined
def _step(dials: Dials, most: int) -> int:
    """Every order of magnitude is as likely."""
    if most < 16:
        return short(dials, most)
    return min(int((most + 1.0) ** uniform(dials)), most)


@called
def swap_values(dials: Dials, genes: Ints, low: Ints, high: Ints) -> None:
    for _ in range(TRIES):
        one, two = below(dials, len(genes)), below(dials, len(genes))
        fit = low[one] <= genes[two] <= high[one] and low[two] <= genes[one] <= high[two]
        if fit and genes[one] != genes[two]:
            genes[one], genes[two] = genes[two], genes[one]
            return
    reset(dials, genes, low, high)


@called
def recall(dials: Dials, memory: Ints, genes: Ints, low: Ints, high: Ints) -> None:
    """An ejection chain: a gene gets a recent value back, and one that has that value leaves it."""
    for _ in range(TRIES if dials.remembered else 0):
        place = recent(dials)
        gene, value = memory[place, 0], memory[place, 1]
        if genes[gene] != value:
            vacated, genes[gene] = genes[gene], value
            _eject(dials, memory, genes, gene, vacated)
            return
    reset(dials, genes, low, high)


@inlined
def _eject(dials: Dials, memory: Ints, genes: Ints, moved: int, vacated: int) -> None:
    """The last link takes the value that the first one left, which closes the chain."""
    links = below(dials, LONGEST_CHAIN)
    place, crowded = recent(dials), genes[moved]
    for _ in range(LONGEST_SCAN):
        if not links:
            return
        place = place + 1 if place + 1 < dials.remembered else 0
        gene, value = memory[place, 0], memory[place, 1]
        suits = (value != crowded) & ((links > 1) | (value == vacated) | (crowded == vacated))
        if (genes[gene] == crowded) & (gene != moved) & suits:
            genes[gene], moved, crowded, links = value, gene, value, links - 1
            place = recent(dials)


@called
def uniform_crossover(dials: Dials, child: Ints, mate: Ints) -> None:
    for gene in range(len(child)):
        child[gene] = mate[gene] if uniform(dials) < 0.5 else child[gene]


@called
def stretch_crossover(child: Ints, mate: Ints, first: int, last: int) -> None:
    for gene in range(first, last + 1):
        child[gene] = mate[gene]
