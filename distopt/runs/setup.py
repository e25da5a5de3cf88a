"""Everything that decides a solve, resolved and checked before the search starts."""

import pkgutil
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from distopt.core.errors import require_choice, require_range
from distopt.core.stop import Budget, EarlyStop
from distopt.problems.definition import Method, Problem
from distopt.runs.config import compose, group_choices, typed
from distopt.runtime.cluster import Cluster

DEFAULT_SECONDS = 60.0
MOST_WORKERS = 1024


@dataclass(frozen=True)
class _Config:
    time_limit: float | None
    iterations: int | None
    seed: int
    workers: int | None
    stop: EarlyStop
    cluster: Cluster

    def __post_init__(self) -> None:
        require_range("seed", self.seed, 0)
        require_range("workers", self.workers, 1, MOST_WORKERS)


@dataclass(frozen=True)
class Setup:
    method_name: str
    method: Method
    budget: Budget
    stop: EarlyStop
    seed: int
    workers: int
    cluster: Cluster
    parameters: dict[str, Any] = field(repr=False)
    cluster_keys: dict[str, Any] = field(repr=False)

    def as_config(self) -> dict[str, Any]:
        return {
            "method": {"name": self.method_name, **self.parameters},
            **asdict(self.budget),
            "seed": self.seed,
            "workers": self.workers,
            "stop": asdict(self.stop),
            "cluster": self.cluster_keys,
        }


def resolve(problem: Problem[Any], method: str, cluster: str, options: Mapping[str, Any]) -> Setup:
    require_choice("method", method, problem.methods)
    require_choice("cluster", cluster, group_choices("cluster"))
    values = compose("solve", {"method": f"{problem.name}/{method}", "cluster": cluster}, options)
    parameters = values.pop("method", {})
    config = typed(_Config, values)
    unlimited = config.time_limit is None and config.iterations is None
    return Setup(
        method_name=method,
        method=typed(pkgutil.resolve_name(problem.methods[method]), parameters, "method."),
        budget=Budget(DEFAULT_SECONDS if unlimited else config.time_limit, config.iterations),
        stop=config.stop,
        seed=config.seed,
        workers=config.workers or config.cluster.default_workers,
        cluster=config.cluster,
        parameters=parameters,
        cluster_keys=values["cluster"],
    )
