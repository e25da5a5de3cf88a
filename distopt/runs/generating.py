"""`distopt.generate`."""

import pkgutil
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from distopt.core.errors import InputError, require_range
from distopt.problems.registry import find_problem
from distopt.runs.config import compose, typed
from distopt.runs.instances import Instance, Place, as_path, load
from distopt.tables.sources import WORKBOOK_SUFFIXES
from distopt.tables.write import write_csv_folder, write_workbook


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
    """Draws an instance. With `out`, also writes it: as a workbook for .xlsx, else as CSV files.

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
    path = as_path(out)
    _write(instance, path, overwrite)
    return load(path)


def _write(instance: Instance, path: Path, overwrite: bool) -> None:
    is_workbook = path.suffix.lower() in WORKBOOK_SUFFIXES
    if is_workbook and path.suffix.lower() != ".xlsx":
        raise InputError(f"out: {path.suffix} cannot be written. Give a folder or an .xlsx file.")
    if path.exists() and path.is_dir() == is_workbook:
        kind = "a folder" if is_workbook else "a file"
        raise InputError(f"out: {path} is {kind} already. Give another name.")
    files = [path] if is_workbook else [path / f"{name}.csv" for name in instance.tables]
    if not overwrite and (taken := [file for file in files if file.exists()]):
        raise InputError(f"out: {taken[0]} exists. Give another out=, or add overwrite=true.")
    if is_workbook:
        write_workbook(instance.tables, path)
    else:
        write_csv_folder(instance.tables, path, keep_others=True)
