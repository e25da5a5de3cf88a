"""Instances, with everything scattered over a square."""

from dataclasses import dataclass

import numpy as np

from depots.schema import CUSTOMERS, DEPOTS
from distopt import InputError
from distopt.plugin import Tables

SIZES = {"small": (12, 30), "large": (60, 200)}


@dataclass(frozen=True)
class Generator:
    rent: float = 1000.0  # on average

    def generate(self, size: str | None, rng: np.random.Generator) -> Tables:
        if (counts := SIZES.get(size or "small")) is None:
            raise InputError(f"size: {size!r} is not known. Choose from: {', '.join(SIZES)}.")
        depots, customers = (rng.uniform(0, 100, (count, 3)).round(1) for count in counts)
        return {
            "depots": DEPOTS.from_rows(
                (f"D{i + 1}", x, y, round(self.rent * (0.5 + draw / 100)))
                for i, (x, y, draw) in enumerate(depots)
            ),
            "customers": CUSTOMERS.from_rows(
                (f"C{i + 1}", x, y, 1 + draw // 5) for i, (x, y, draw) in enumerate(customers)
            ),
        }
