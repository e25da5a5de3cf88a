"""`distopt.generate`."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np

from distopt.core.errors import require_range
from distopt.problems.definition import Problem
from distopt.problems.registry import find_problem
from distopt.runs.config import CONF, composed, overridden, typed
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
    kind, defaults = definition.load_generator(), _defaults(definition)
    knobs = {f"generator.{k}" if k == "scale" else k: v for k, v in (options or {}).items()}
    values = overridden(defaults, {"size": size, "seed": seed, **knobs})
    generator = typed(kind, values.pop("generator"), "generator.")
    config = typed(_Config, values)
    tables = generator.generate(config.size, np.random.default_rng(config.seed))
    instance = load(tables, problem=definition)
    if out is None:
        return replace(instance, name=f"{config.size or problem}-{config.seed}")
    return load(convert(instance, out, overwrite=overwrite))


def _defaults(problem: Problem[Any]) -> dict[str, Any]:
    """A generator with no file of defaults has them in its dataclass."""
    if ((problem.conf or CONF) / "generator" / f"{problem.name}.yaml").exists():
        return composed("generate", {"generator": problem.name}, problem.conf)
    return {"size": None, "seed": 0, "generator": asdict(problem.load_generator()())}
