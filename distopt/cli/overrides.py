"""KEY=VALUE arguments, in Hydra's override grammar."""

from typing import Any

from distopt.core.errors import InputError, nearest

# Paths and names are taken as they stand, since the grammar has no room for many of them.
TEXT_KEYS = ("instance", "plan", "start", "out", "config", "problem", "size")


def parse(arguments: list[str]) -> dict[str, Any]:
    keys = {}
    for argument in arguments:
        key, equals, text = argument.partition("=")
        if not equals or not key or key.startswith("-"):
            example = f"{key.lstrip('-').replace('-', '_')}=..." if key[:1] == "-" else "seed=1"
            raise InputError(f"{argument!r} is not understood. Write KEY=VALUE, as in {example}")
        key = key.lstrip("+")
        keys[key] = _text(key, text) if key in TEXT_KEYS else _value(key, text)
    return keys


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


def _value(key: str, text: str) -> Any:
    from hydra.core.override_parser.overrides_parser import OverridesParser
    from hydra.errors import HydraException

    try:
        override = OverridesParser.create().parse_override(f"key={text}")
    except HydraException:
        raise InputError(
            f"{key}: {text!r} is not understood. Is a quote or bracket open?"
        ) from None
    if override.is_sweep_override():
        raise InputError(f"{key}: {text} is several values. Give one, with a point for decimals.")
    return override.value()
