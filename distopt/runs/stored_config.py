"""A run's `config.yaml`, or a user's own, read back as the keys of a command."""

from pathlib import Path
from typing import Any

import yaml

from distopt.core.errors import InputError
from distopt.runs.config import flatten
from distopt.runs.instances import EXAMPLE
from distopt.tables.schema import FORMAT_VERSION

GROUPS = ("method", "cluster")


def read_yaml(key: str, path: Path) -> dict[str, Any]:
    try:
        stored = yaml.safe_load(path.read_bytes())
    except OSError as error:
        raise InputError(f"{key}: {path}: {error.strerror}. Give a YAML file.") from None
    except yaml.YAMLError as error:
        raise InputError(f"{key}: {path} is not valid YAML: {error}") from None
    if not isinstance(stored, dict):
        raise InputError(f"{key}: {path} holds no keys. Write lines of the form `KEY: VALUE`.")
    if stored.pop("format_version", FORMAT_VERSION) not in range(1, FORMAT_VERSION + 1):
        raise InputError(f"{key}: {path} has a format that is too new. Upgrade distopt.")
    return stored


def read_config(path: Path) -> dict[str, Any]:
    """Dotted keys. Relative paths count from the file, and a run's copies of its input win."""
    stored = read_yaml("config", path)
    keys = dict(flatten(stored))
    for group in GROUPS:
        if f"{group}.name" in keys:
            keys[group] = keys.pop(f"{group}.name")
    for key in ("instance", "start", "previous", "actuals", "pins"):
        place, copy = keys.get(key), path.parent / "input" / key
        if place is None:
            keys.pop(key, None)
        elif not str(place).startswith(EXAMPLE) and (key, place) != ("actuals", "planned"):
            is_run = path.name == "config.yaml" and (path.parent / "summary.json").exists()
            keys[key] = str(copy if is_run and copy.is_dir() else path.parent / str(place))
    return keys
