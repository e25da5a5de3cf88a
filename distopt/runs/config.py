"""Configs composed by Hydra from `conf/`, and checked against the dataclasses that take them."""

import copy
import functools
import json
import threading
from collections.abc import Iterator, Mapping
from dataclasses import is_dataclass
from pathlib import Path
from typing import Any, TypeVar, cast, get_type_hints

import hydra
import numpy as np
import yaml
from hydra.core.global_hydra import GlobalHydra
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from distopt.core.errors import InputError, nearest, suggest

Config = TypeVar("Config")


def shipped(name: str) -> Path:
    """A wheel has the folder inside the package, and a checkout has it beside it."""
    package = Path(__file__).parents[1]
    return package / name if (package / name).is_dir() else package.parent / name


CONF = shipped("conf")
NAMED_KEYS = ("instance", "method", "cluster", "start", "out", "overwrite", "config")
_hydra_lock = threading.Lock()


def group_choices(group: str) -> list[str]:
    return sorted(path.stem for path in (CONF / group).glob("*.yaml"))


def compose(name: str, groups: Mapping[str, str], options: Mapping[str, Any]) -> dict[str, Any]:
    """The defaults of `conf/NAME.yaml` with these groups, changed by options with dotted keys."""
    return overridden(composed(name, groups), options)


def composed(name: str, groups: Mapping[str, str], more: Path | None = None) -> dict[str, Any]:
    """`more` is another folder to look for groups in."""
    overrides = [f"{key}={value}" for key, value in groups.items()]
    overrides += (
        [f"hydra.searchpath=[{json.dumps(f'file://{more}', ensure_ascii=False)}]"] if more else []
    )
    return copy.deepcopy(_composed(name, tuple(overrides)))


@functools.cache
def _composed(name: str, overrides: tuple[str, ...]) -> dict[str, Any]:
    with _hydra_lock:
        state = GlobalHydra.instance()
        callers, state.hydra = state.hydra, None  # the caller may be a Hydra application too
        try:
            with hydra.initialize_config_dir(str(CONF), version_base="1.3"):
                defaults = hydra.compose(name, list(overrides))
        except (HydraException, yaml.YAMLError) as error:  # in a plug-in's folder
            raise InputError(f"The defaults for {overrides[0]} cannot be read: {error}") from None
        finally:
            GlobalHydra.instance().hydra = callers
    return cast(dict[str, Any], OmegaConf.to_container(defaults))


def overridden(values: dict[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    known = dict(flatten(values))
    for key, value in flatten(options):
        if key not in known:
            raise InputError(f"{key}: there is no such key. {_mend(key, list(known))}")
        *parents, last = key.split(".")
        section = values
        for parent in parents:
            section = section[parent]
        section[last] = value.item() if isinstance(value, np.generic) else value
    return values


def flatten(values: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in values.items():
        if isinstance(value, Mapping):
            yield from flatten(value, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", value


def nested(keys: Mapping[str, Any]) -> dict[str, Any]:
    """The opposite of `flatten`."""
    values: dict[str, Any] = {}
    for key, value in keys.items():
        *parents, last = key.split(".")
        functools.reduce(lambda section, name: section.setdefault(name, {}), parents, values)[
            last
        ] = value
    return values


def typed(kind: type[Config], values: Mapping[str, Any], prefix: str = "") -> Config:
    """Values are converted to the types of the dataclass, which then checks their ranges."""
    for key, value in flatten(values):
        if "${" in str(value) or value == "???":
            raise InputError(f"{prefix}{key}: {value!r} is not allowed. Write the value itself.")
    try:
        schema = OmegaConf.structured(kind)
        _thaw(schema)
        return cast(Config, OmegaConf.to_object(OmegaConf.merge(schema, values)))
    except OmegaConfBaseException as error:
        cause = str(error).splitlines()[0].replace("Integer", "a whole number")
        cause = cause.replace("Float", "a number")
        raise InputError(f"{prefix}{error.full_key}: {cause}.") from None


def _thaw(schema: DictConfig) -> None:
    """OmegaConf refuses to fill in a frozen dataclass that lies inside another."""
    OmegaConf.set_readonly(schema, False)
    for name, kind in get_type_hints(OmegaConf.get_type(schema)).items():
        if is_dataclass(kind):
            schema[name] = OmegaConf.structured(kind)
            _thaw(schema[name])


def _mend(key: str, known: list[str]) -> str:
    """A right name in the wrong place counts as near."""
    by_last_part = {name.rpartition(".")[2]: name for name in reversed(known)}
    if match := nearest(key.rpartition(".")[2], by_last_part, 0.8):
        return f"Did you mean {by_last_part[match]!r}?"
    section = [name for name in known if name.startswith(key.partition(".")[0] + ".")]
    return suggest(key, section or [*NAMED_KEYS, *known])
