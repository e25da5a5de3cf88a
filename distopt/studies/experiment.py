"""A sweep kept in a YAML file."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from distopt.core.errors import InputError, require_choice
from distopt.runs.config import flatten, shipped
from distopt.runs.instances import EXAMPLE, Place, as_path
from distopt.runs.stored_config import read_yaml
from distopt.studies.axes import Axes, axes_of
from distopt.studies.cases import GENERATED

EXPERIMENTS = shipped("experiments") / "studies"
SIZES = ("full", "quick")


@dataclass(frozen=True)
class Experiment:
    name: str = ""
    axes: Axes = field(default_factory=dict)
    variants: dict[str, Axes] = field(default_factory=dict)
    notes: dict[str, Any] = field(default_factory=dict)


def read_experiment(name: Place | None, size: str) -> Experiment:
    """Paths in it count from the file. The keys under `quick` replace the others in that size.

    A null there removes the key.
    """
    require_choice("size", size, SIZES)
    if name is None:
        return Experiment()
    path = as_path(name)
    if path.suffix not in (".yaml", ".yml"):
        require_choice("experiment", str(name), sorted(f.stem for f in EXPERIMENTS.glob("*.yaml")))
        path = EXPERIMENTS / f"{name}.yaml"
    keys = read_yaml("experiment", path)
    if size == "quick" and "quick" not in keys:
        raise InputError(f"size: {path} has no section `quick`.")
    quick = _section(path, "quick", keys.pop("quick", {}))
    if size == "quick":
        keys = {
            key: value for key, value in (keys | quick).items() if quick.get(key, 0) is not None
        }
    notes: dict[str, Any] = {
        key: str(keys.pop(key)) for key in ("about", "baseline") if key in keys
    }
    variants = _section(path, "variants", keys.pop("variants", {}))
    if "instance" in keys:
        names = keys["instance"] if isinstance(keys["instance"], list) else [keys["instance"]]
        keys["instance"] = [_from(path.parent, str(name)) for name in names]
    return Experiment(
        path.stem if size == "full" else f"{path.stem}-{size}",
        axes_of(dict(flatten(keys))),
        {str(v): axes_of(dict(flatten(_section(path, v, own)))) for v, own in variants.items()},
        notes,
    )


def _section(path: Path, name: str, keys: Any) -> dict[str, Any]:
    if not isinstance(keys or {}, dict):
        raise InputError(f"experiment: {path}: {name} must hold lines such as `method: ga`.")
    return keys or {}


def _from(folder: Path, name: str) -> str:
    return name if name.startswith((EXAMPLE, GENERATED)) else str(folder / as_path(name))
