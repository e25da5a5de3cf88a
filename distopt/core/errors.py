"""The errors that a user is meant to read."""

import difflib
from collections.abc import Iterable

MOST_NAMES_LISTED = 12


class DistoptError(Exception):
    """A failure whose message stands alone, with no traceback."""


class InputError(DistoptError, ValueError):
    """Bad data or usage. The message names the place, the cause and the mend."""


def nearest(name: str, known: Iterable[str], cutoff: float = 0.6) -> str | None:
    by_folded = {candidate.casefold(): candidate for candidate in known}
    matches = difflib.get_close_matches(name.casefold(), by_folded, n=1, cutoff=cutoff)
    return by_folded[matches[0]] if matches else None


def suggest(name: str, known: Iterable[str]) -> str:
    """The mend for a wrong name: the nearest right one, or else the choices."""
    choices = list(known)
    if match := nearest(name, choices):
        return f"Did you mean {match!r}?"
    more = ", ..." if len(choices) > MOST_NAMES_LISTED else ""
    return f"Choose from: {', '.join(choices[:MOST_NAMES_LISTED])}{more}."


def require_choice(key: str, value: str, choices: Iterable[str]) -> None:
    known = list(choices)
    if value not in known:
        raise InputError(f"{key}: {value!r} is not known. {suggest(value, known)}")


def require_range(key: str, value: float | None, least: float, most: float | None = None) -> None:
    """Passes None, which stands for a key that is not set."""
    if value is None or (least <= value < float("inf") and (most is None or value <= most)):
        return
    wanted = f"at least {least}" if most is None else f"from {least} to {most}"
    raise InputError(f"{key}: {value} is out of range. Give a number {wanted}.")
