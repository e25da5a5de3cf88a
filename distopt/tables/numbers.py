"""Numbers as people write them: with a decimal point or comma, and with grouped thousands."""

import re
from collections.abc import Iterable

MARKS = {"point": ".", "comma": ","}
AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}%?")
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_SIMPLER = str.maketrans("\u00a0\u202f\u2009\u2019\u2212\uff0e", "   '-.")
_FORMS = {
    mark: re.compile(
        rf"(?P<whole>[+-]?([1-9]\d{{0,2}}(?P<gap>[{other} '])\d{{3}}((?P=gap)\d{{3}})*|\d*))"
        rf"([{mark}](?P<decimals>\d*))?([eE](?P<power>[+-]?\d{{1,4}}))?(?P<percent> ?%)?"
    )
    for mark, other in (".,", ",.")
}
LONGEST = 400


def read_number(text: str, mark: str) -> float | None:
    """None if it is no number with this decimal mark."""
    if len(text) > LONGEST:
        return None
    if mark == "." and _PLAIN.fullmatch(text):
        return float(text)
    found = _FORMS[mark].fullmatch(text.translate(_SIMPLER))
    if not found or not (found["whole"].strip("+-") or found["decimals"]):
        return None
    whole = found["whole"].replace(found["gap"] or " ", "")
    power = int(found["power"] or 0) - 2 * bool(found["percent"])
    return float(f"{whole}.{found['decimals'] or 0}e{power}")


def marks_shown(cells: Iterable[object]) -> set[str]:
    """The decimal marks that some cell needs."""
    shown = set[str]()
    for text in {cell.strip() for cell in cells if isinstance(cell, str)}:
        if "." in shown and _PLAIN.fullmatch(text):
            continue  # it fits the point, so it can show nothing new
        if not text.isdigit() and not AMBIGUOUS.fullmatch(text):
            fitting = [mark for mark in _FORMS if read_number(text, mark) is not None]
            shown |= set(fitting if len(fitting) == 1 else ())
    return shown
