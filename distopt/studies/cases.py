"""The instances of a study, each known by its content."""

import os
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from distopt.core.errors import InputError
from distopt.core.packing import pack
from distopt.problems.definition import Problem
from distopt.runs.digests import digest_of
from distopt.runs.generating import generate
from distopt.runs.instances import Instance, as_instance, load
from distopt.studies import whatif
from distopt.studies.axes import Axes, combinations, shown, swept, take_section

GENERATED = "generate:"


@dataclass(frozen=True)
class Case:
    """`group` is the class of a generated instance, and else its name."""

    name: str
    group: str
    changes: dict[str, Any]  # the values of the what-if keys and the generator's knobs
    digest: str
    problem: Problem[Any] = field(repr=False)
    pickled: Callable[[], bytes] = field(repr=False)


class Cases:
    """The loaded instances wait in a private temporary file, so that there may be any number."""

    def __init__(self, axes: Axes, keep: Callable[[str, Instance], None]) -> None:
        """Takes its own keys out of the axes."""
        self._seeds = axes.pop("instance_seed", None)
        self._knobs, self._changes = (
            take_section(axes, "generator."),
            take_section(axes, *whatif.PREFIXES),
        )
        self._keep, self._spool = keep, tempfile.TemporaryFile()  # noqa: SIM115

    def close(self) -> None:
        self._spool.close()

    def of(self, sources: list[Any]) -> list[Case]:
        if (self._seeds or self._knobs) and not any(map(_is_generated, sources)):
            key = next(iter(self._knobs), "instance_seed")
            raise InputError(f"{key}: it needs an instance such as {GENERATED}mill/small.")
        stems = Counter(Path(source).stem for source in sources if _is_path(source))
        cases = []
        for source in sources:
            for instance, group, knobs in self._instances(source):
                if _is_path(source) and stems[Path(source).stem] > 1:
                    instance, group = replace(instance, name=os.fspath(source)), os.fspath(source)
                for changes in combinations(self._changes):
                    cases.append(
                        self._case(whatif.changed(instance, changes), group, knobs | changes)
                    )
        return cases

    def _instances(self, source: Any) -> Iterator[tuple[Instance, str, dict[str, Any]]]:
        if not _is_generated(source):
            instance = as_instance(source) if isinstance(source, Instance) else load(source)
            yield instance, instance.name, {}
            return
        problem, _, size = source.removeprefix(GENERATED).partition("/")
        for knobs in combinations(self._knobs):
            varied = (f"{key.partition('.')[2]}={shown(knobs[key])}" for key in swept(self._knobs))
            group = " ".join([f"{problem}/{size}" if size else problem, *varied])
            for seed in self._seeds or [0]:
                instance = generate(problem, size=size or None, seed=seed, options=knobs)
                yield replace(instance, name=f"{group} #{seed}"), group, knobs

    def _case(self, instance: Instance, group: str, changes: dict[str, Any]) -> Case:
        self._keep(digest := digest_of(instance.tables), instance)
        start, size = self._spool.tell(), self._spool.write(pack(instance))
        self._spool.flush()

        def pickled() -> bytes:
            return os.pread(self._spool.fileno(), size, start)

        return Case(instance.name, group, changes, digest, instance._definition, pickled)


def _is_generated(source: Any) -> bool:
    return isinstance(source, str) and source.startswith(GENERATED)


def _is_path(source: Any) -> bool:
    return isinstance(source, str | os.PathLike) and not _is_generated(source)
