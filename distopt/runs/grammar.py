"""Values in Hydra's override grammar."""

import functools
import itertools
from typing import Any

from distopt.core.errors import InputError

MOST_VALUES = 1_000_000


def parse_values(key: str, text: str) -> list[Any]:
    """One value, or those of a sweep such as `1,2`, `choice(a,b)` or `range(10)`."""
    from hydra.errors import HydraException

    try:
        override = _parser().parse_override(f"key={text}")
    except HydraException:
        raise InputError(
            f"{key}: {text!r} is not understood. Is a quote or bracket open?"
        ) from None
    if not override.is_sweep_override():
        return [override.value()]
    if not (override.is_range_sweep() or override.is_choice_sweep()) or text.startswith("glob("):
        raise InputError(f"{key}: {text} cannot be swept. List the values, or use range().")
    sweep = itertools.islice(override.sweep_iterator(), MOST_VALUES + 1)
    values = [override._convert_value(value) for value in sweep]
    if not 0 < len(values) <= MOST_VALUES:
        raise InputError(f"{key}: {text} must give from 1 to {MOST_VALUES:,} values.")
    return values


@functools.cache
def _parser() -> Any:
    from hydra.core.override_parser.overrides_parser import OverridesParser

    return OverridesParser.create()
