"""Random whole numbers for kernels, several times faster than the generator's own."""

from numpy.random import Generator

from distopt.core.kernels import inlined


@inlined
def below(rng: Generator, count: int) -> int:
    return int(rng.random() * count)


@inlined
def offset(rng: Generator, most: int) -> int:
    """From -most to most and never 0, with small ones likelier."""
    draw = 2 * rng.random() - 1
    size = 1 + int(draw * draw * most * 0.999)
    return size if draw > 0 else -size
