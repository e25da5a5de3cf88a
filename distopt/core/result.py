"""What a solve returns."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import pyarrow as pa
from numpy.typing import NDArray

from distopt.core.notebook import as_html
from distopt.core.types import Tables

Status = Literal["optimal", "feasible", "infeasible", "no_plan"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """The objective, costs and indicators are the checker's. The bound holds for every plan.

    The last three are for an instance from `define`. With no plan, `solution` is the least bad.
    """

    problem: str
    method: str
    status: Status
    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    seed: int
    workers: int
    iterations: int
    stopped_by: str
    reason: str | None  # why the instance is infeasible
    remedies: list[str] = field(default_factory=list, repr=False)  # changes that would allow a plan
    costs: dict[str, float] = field(repr=False)
    indicators: dict[str, float] = field(repr=False)
    units: dict[str, int] = field(repr=False)  # of work: on_ray, in_driver, retried and raced
    nodes: dict[str, int] = field(default_factory=dict, repr=False)  # units done, by address
    busy: float | None = field(default=None, repr=False)  # the share of the workers' time in units
    resumed_at: float | None = field(default=None, repr=False)  # the second that it went on from
    plan: Tables | None = field(repr=False)
    trace: pa.Table = field(repr=False)
    logs: Tables = field(repr=False)  # the method's own, such as `migrations`
    folder: Path | None = None
    solution: NDArray[Any] | None = field(default=None, repr=False, compare=False)
    violation: float | None = None
    evaluations: int | None = None

    def _repr_html_(self) -> str:
        return as_html(self)
