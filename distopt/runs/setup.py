"""Everything that decides a solve, resolved and checked before the search starts."""

from collections.abc import Callable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from distopt.core.errors import require_choice, require_range
from distopt.core.stop import Budget, EarlyStop
from distopt.problems.definition import Method, Problem
from distopt.runs.config import CONF, composed, flatten, group_choices, overridden, typed
from distopt.runtime.cluster import MOST_WORKERS, Cluster

DEFAULT_SECONDS = 60.0


@dataclass(frozen=True)
class _Config:
    time_limit: float | None
    iterations: int | None
    seed: int
    workers: int | None
    checkpoint_seconds: float | None
    stop: EarlyStop
    cluster: Cluster

    def __post_init__(self) -> None:
        require_range("seed", self.seed, 0)
        require_range("workers", self.workers, 1, MOST_WORKERS)
        require_range("checkpoint_seconds", self.checkpoint_seconds, 0)


@dataclass(frozen=True)
class Setup:
    method_name: str
    method: Method
    budget: Budget
    stop: EarlyStop
    seed: int
    workers: int
    cluster: Cluster
    checkpoint_seconds: float | None
    parameters: dict[str, Any] = field(repr=False)
    cluster_keys: dict[str, Any] = field(repr=False)

    @property
    def prepare(self) -> Callable[[Any], None]:
        return getattr(self.method, "prepare", _nothing_to_prepare)

    def as_config(self) -> dict[str, Any]:
        return {
            "method": {"name": self.method_name, **self.parameters},
            **asdict(self.budget),
            "seed": self.seed,
            "workers": self.workers or None,
            "stop": asdict(self.stop),
            "cluster": self.cluster_keys,
        }


def resolve(problem: Problem[Any], method: str, cluster: str, options: Mapping[str, Any]) -> Setup:
    require_choice("method", method, problem.methods)
    require_choice("cluster", cluster, group_choices("cluster"))
    defaults = composed("solve", {"cluster": cluster}) | {"method": _defaults(problem, method)}
    values = overridden(defaults, options)
    parameters = values.pop("method")
    chosen = typed(problem.load_method(method), parameters, "method.")
    config = typed(_Config, values)
    unlimited = config.time_limit is None and config.iterations is None
    return Setup(
        method_name=method,
        method=chosen,
        budget=Budget(DEFAULT_SECONDS if unlimited else config.time_limit, config.iterations),
        stop=config.stop,
        seed=config.seed,
        workers=config.workers or config.cluster.default_workers,
        cluster=config.cluster,
        checkpoint_seconds=config.checkpoint_seconds,
        parameters=asdict(chosen),
        cluster_keys=values["cluster"],
    )


def method_keys(problem: Problem[Any], method: str) -> list[str]:
    return [key for key, _ in flatten(_defaults(problem, method), "method.")]


def _defaults(problem: Problem[Any], method: str) -> dict[str, Any]:
    """A method with no file of defaults has them in its dataclass."""
    name = f"method/{problem.name}/{method}"
    if ((problem.conf or CONF) / f"{name}.yaml").exists():
        return composed("method", {"method": f"{problem.name}/{method}"}, problem.conf).get(
            "method", {}
        )
    return asdict(problem.load_method(method)())


def _nothing_to_prepare(data: object) -> None:
    pass
