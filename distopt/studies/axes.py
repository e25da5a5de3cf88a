"""The values of each key of a sweep, from the command line, from Python or from a YAML file."""

import glob
import itertools
import os
import re
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np

from distopt.core.errors import InputError
from distopt.runs.grammar import parse_values

Axes = dict[str, list[Any]]
PATH_KEYS = ("instance", "test_instance", "study")
NAME = re.compile(r"""\s*(?:'([^']*)'|"([^"]*)"|glob\((.*?)\)|([^,]+?))\s*(?:,|$)""")


def axes_of(keys: Mapping[str, Any]) -> Axes:
    """Text is read in Hydra's sweep syntax, and a list or range gives its items."""
    return {key: _values(key, value) for key, value in keys.items()}


def combinations(axes: Axes) -> Iterator[dict[str, Any]]:
    return (dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values()))


def take_section(axes: Axes, *prefixes: str) -> Axes:
    return {key: axes.pop(key) for key in list(axes) if key.startswith(prefixes)}


def swept(axes: Axes) -> list[str]:
    return [key for key, values in axes.items() if len(values) > 1]


def shown(value: object) -> str:
    if isinstance(value, bool) or value is None:
        return {True: "true", False: "false", None: "null"}[value]
    return f"{value:g}" if isinstance(value, float) else str(value)


def _values(key: str, value: Any) -> list[Any]:
    if isinstance(value, str):
        values = _names(value) if key in PATH_KEYS else parse_values(key, value)
    elif isinstance(value, Iterable) and not isinstance(value, Mapping):
        values = [item.item() if isinstance(item, np.generic) else item for item in value]
    else:
        values = [value]
    if key in PATH_KEYS:
        values = [match for name in values for match in _matches(key, name)]
    if not values:
        raise InputError(f"{key}: it has no values. Give at least one.")
    return values


def _names(text: str) -> list[str]:
    """Paths hold letters that Hydra's grammar has no room for. One with a comma goes in quotes."""
    if os.path.exists(text):
        return [text]
    return [next(filter(None, match.groups()), "") for match in NAME.finditer(text)]


def _matches(key: str, name: Any) -> list[Any]:
    if not isinstance(name, str) or os.path.exists(name) or not glob.has_magic(name):
        return [name]
    paths = sorted(glob.glob(os.path.expanduser(name)))
    paths = [path for path in paths if not path.lower().endswith((".csv", ".md", ".txt", ".yaml"))]
    if not paths:
        raise InputError(f"{key}: no folder or workbook matches {name}. Check the pattern.")
    return paths
