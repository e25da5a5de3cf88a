"""How alike a population is (section 4.4), and what is done about it (section 4.5)."""

import math
from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.mill.methods.ga.genome import DIGESTER


def shared_alleles(genes: Ints) -> Floats:
    """For each individual, the mean over its genes of the share of others with the same allele."""
    flat = genes.reshape(len(genes), -1)
    codes = flat + np.arange(flat.shape[1]) * (flat.max() + 1)
    return (np.bincount(codes.ravel())[codes] - 1).mean(axis=1) / max(len(genes) - 1, 1)


def idi(genes: Ints) -> Floats:
    """From genes by individual, chromosome and sub-period. The mean of the result is the FSM."""
    return np.maximum(shared_alleles(genes[:, DIGESTER]), shared_alleles(genes[:, DIGESTER + 1 :]))


def phi_for(loss: float, gain: float) -> float:
    """(35): the exponent at which this much more cost is worth this much more diversity."""
    return math.log1p(loss) / math.log1p(gain)


@dataclass
class Diversification:
    """`rate_level` and `phi_level` run from 0 at the least rate and phi to 1 at the greatest."""

    variant: str
    lower: float
    upper: float
    steps: int
    on: bool = False
    rate_level: float = 0.0
    phi_level: float = 0.0

    def switch(self, fsm: float) -> None:
        """Algorithm 2."""
        self.on = fsm >= self.lower if self.on else fsm > self.upper

    def adjust(self, fsm: float) -> None:
        if self.variant == "D2":  # Algorithm 4
            level = (fsm - self.lower) / (self.upper - self.lower)
            self.rate_level = self.phi_level = min(max(level, 0.0), 1.0)
        elif self.variant == "D1" and self.on:  # Algorithm 3
            self.rate_level, self.phi_level = min(self.rate_level + 1 / self.steps, 1.0), 1.0
        else:
            self.rate_level, self.phi_level = 0.0, max(self.phi_level - 1 / self.steps, 0.0)
