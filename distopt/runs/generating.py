"""`distopt.generate`."""

import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from distopt.core.errors import require_range
from distopt.problems.registry import find_problem
from distopt.runs.config import compose, typed
from distopt.runs.converting import convert
from distopt.runs.instances import Instance, Place, load


@dataclass(frozen=True)
class _Config:
    size: str | None
    seed: int

    def __post_init__(self) -> None:
        require_range("seed", self.seed, 0)


def generate(
    problem: str,
    *,
    size: str | None = None,
    seed: int = 0,
    out: Place | None = None,
    overwrite: bool = False,
    options: Mapping[str, Any] | None = None,
) -> Instance:
    """Draws an instance. With `out`, also writes it: as `convert` does.

    `options` sets the generator's knobs, as in `{"generator.load": 0.9}`.
    """
    definition = find_problem(problem)
    values = compose(
        "generate", {"generator": problem}, {"size": size, "seed": seed, **(options or {})}
    )
    generator = typed(
        pkgutil.resolve_name(definition.generator), values.pop("generator"), "generator."
    )
    config = typed(_Config, values)
    instance = load(generator.generate(config.size, np.random.default_rng(config.seed)))
    if out is None:
        return replace(instance, name=f"{config.size or problem}-{config.seed}")
    return load(convert(instance, out, overwrite=overwrite))
