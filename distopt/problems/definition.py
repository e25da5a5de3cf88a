"""What a problem gives the runner."""

import importlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar, cast

from numpy.random import Generator

from distopt.core.errors import InputError
from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.core.views import View
from distopt.problems.advice import Advice
from distopt.problems.replanning import Replanning
from distopt.tables.schema import Dataset, Schema

if TYPE_CHECKING:
    from distopt.core.run import Run
    from distopt.runtime.pool import Pool

Data = TypeVar("Data")


class Method(Protocol):
    """A dataclass of parameters, whose defaults stand in `conf/method/<problem>/<name>.yaml`.

    It may also have `prepare(data)`, which runs before the clock starts and in every new actor.
    """

    def solve(self, data: Any, run: "Run", pool: "Pool[Any]") -> None: ...


class InstanceGenerator(Protocol):
    """A dataclass of knobs, whose defaults stand in `conf/generator/<problem>.yaml`."""

    def generate(self, size: str | None, rng: Generator) -> Tables: ...


@dataclass(frozen=True)
class Problem(Generic[Data]):
    """Methods and the generator are named as `module:class`, so that only one is imported."""

    name: str
    instance_schema: Schema
    plan_schema: Schema
    build: Callable[[Dataset], Data]
    check: Callable[[Data, Tables], Verdict]
    views: Callable[[Data, Tables], Sequence[View]]
    methods: Mapping[str, str]
    generator: str
    examples: Path  # holds a folder of tables for each `example:NAME`
    conf: Path | None = None  # holds its own method/, space/ and generator/, laid out as ours are
    guide: Path | None = None  # a YAML file that explains the columns in a template
    advice: str | None = None  # names a module with the functions of `Advice`
    replanning: str | None = None  # and one with those of `Replanning`

    def load_advice(self) -> Advice:
        return cast(Advice, importlib.import_module(self.advice or ""))

    def load_replanning(self) -> Replanning:
        if not self.replanning:
            raise InputError(f"instance: problem {self.name} has no replanning. Use solve.")
        return cast(Replanning, importlib.import_module(self.replanning))
