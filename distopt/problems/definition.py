"""What a problem gives the runner."""

import importlib
import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, Protocol, TypeVar, cast

from numpy.random import Generator

from distopt.core.errors import InputError
from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.core.views import View
from distopt.problems.advice import Advice
from distopt.problems.revision import OnePeriod
from distopt.tables.schema import Dataset, Schema

if TYPE_CHECKING:
    from distopt.core.run import Run
    from distopt.problems.replanning import Replanning
    from distopt.runtime.pool import Pool

Data = TypeVar("Data")


class Method(Protocol):
    """A dataclass of keys. Its defaults are its own, or those in `conf/method/PROBLEM/NAME.yaml`.

    `solve` offers plans to the run until that says to stop. The class may also have
    `prepare(data)`, which runs before the clock starts and on every new worker.
    """

    def solve(self, data: Any, run: "Run", pool: "Pool[Any]") -> None: ...


class InstanceGenerator(Protocol):
    """A dataclass of knobs. Its defaults are its own, or those in `conf/generator/PROBLEM.yaml`."""

    def generate(self, size: str | None, rng: Generator) -> Tables: ...


def _no_views(data: object, plan: Tables) -> Sequence[View]:
    return []


@dataclass(frozen=True, kw_only=True)
class Problem(Generic[Data]):
    """What the entry point `distopt.problems` names. `name` is that of the entry point.

    `build` turns valid tables into the data that all the others get. `check` is the only judge of
    a plan. A method or the generator is a class, or its name as `module:class`, which is imported
    only when it is used. `auto` is the default method.
    """

    name: str
    instance_schema: Schema
    plan_schema: Schema
    build: Callable[[Dataset], Data]
    check: Callable[[Data, Tables], Verdict]
    methods: Mapping[str, str | type]
    views: Callable[[Data, Tables], Sequence[View]] = _no_views  # what the report shows
    generator: str | type | None = None
    examples: Path | None = None  # holds a folder of tables for each `example:NAME`
    conf: Path | None = None  # holds method/NAME/, space/NAME/ and generator/NAME.yaml
    guide: Path | None = None  # a YAML file that explains the columns in a template
    advice: str | None = None  # names a module with the functions of `Advice`
    replanning: str | None = None  # and one with those of `Replanning`
    revision: str | None = None  # names a module with the functions of `Revision`

    def load_method(self, name: str) -> Any:
        return self._load(f"method {name}", self.methods[name])

    def load_generator(self) -> Any:
        if not self.generator:
            raise InputError(f"problem: {self.name} has no generator. Write its tables yourself.")
        return self._load("the generator", self.generator)

    def load_advice(self) -> Advice:
        return cast(Advice, importlib.import_module(self.advice or ""))

    def load_replanning(self) -> "Replanning":
        if self.revision:
            return cast("Replanning", OnePeriod(pkgutil.resolve_name(self.revision)))
        if not self.replanning:
            raise InputError(f"instance: problem {self.name} has no replanning. Use solve.")
        return cast("Replanning", importlib.import_module(self.replanning))

    def _load(self, what: str, named: str | type) -> Any:
        try:
            found = pkgutil.resolve_name(named) if isinstance(named, str) else named
        except (ImportError, AttributeError, ValueError) as error:
            raise InputError(f"problem {self.name}: {what}, {named}: {error}.") from error
        if not (isinstance(found, type) and is_dataclass(found)):
            raise InputError(f"problem {self.name}: {what} must be a dataclass of its keys.")
        return found
