"""KEY=VALUE arguments, in Hydra's override grammar."""

from collections.abc import Iterator
from typing import Any

from distopt.core.errors import InputError, nearest
from distopt.runs.grammar import parse_values

# Paths and names are taken as they stand, since the grammar has no room for many of them.
PATH_KEYS: tuple[str, ...] = (
    "instance",
    "plan",
    "start",
    "out",
    "config",
    "experiment",
    "space",
    "run",
)
PATH_KEYS += ("previous", "actuals", "pins")
TEXT_KEYS = (*PATH_KEYS, "problem", "size", "baseline", "format", "cluster.address")


def parse(arguments: list[str]) -> dict[str, Any]:
    return {key: _single(key, text) for key, text in _split(arguments)}


def parse_sweep(arguments: list[str], single: tuple[str, ...]) -> dict[str, Any]:
    """Keys that may be swept keep their text. One in `single` that ends in a dot is a section."""
    sections = ("cluster.", *(name for name in single if name.endswith(".")))
    return {
        key: _single(key, text) if key in single or key.startswith(sections) else text
        for key, text in _split(arguments)
    }


def _split(arguments: list[str]) -> Iterator[tuple[str, str]]:
    for argument in arguments:
        key, equals, text = argument.partition("=")
        if not equals or not key or key.startswith("-"):
            example = f"{key.lstrip('-').replace('-', '_')}=..." if key[:1] == "-" else "seed=1"
            raise InputError(f"{argument!r} is not understood. Write KEY=VALUE, as in {example}")
        yield key.lstrip("+"), text


def take(keys: dict[str, Any], key: str, example: str) -> Any:
    """Removes a key that must be there."""
    if keys.get(key) is None:
        slip = nearest(key, set(keys) - {key})
        mend = f"Did you mean {key!r} by {slip!r}?" if slip else f"Add it, as in {key}={example}"
        raise InputError(f"{key} is missing. {mend}")
    return keys.pop(key)


def take_switch(keys: dict[str, Any], key: str) -> bool:
    value = keys.pop(key, False)
    if not isinstance(value, bool):
        raise InputError(f"{key}: {value!r} is not understood. Write true or false.")
    return value


def _text(key: str, text: str) -> str | None:
    if len(text) > 1 and text[0] == text[-1] and text[0] in "'\"":
        return text[1:-1]
    if not text:
        raise InputError(f"{key}: it is empty. Give a value after the = sign.")
    return None if text == "null" else text


def _single(key: str, text: str) -> Any:
    if key in TEXT_KEYS:
        return _text(key, text)
    value, *more = parse_values(key, text)
    if more:
        raise InputError(f"{key}: {text} is several values. Give one, with a point for decimals.")
    return value
