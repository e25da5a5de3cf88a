"""Raw cells, and where they come from."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from distopt.tables.limits import UnreadableError

TYPED, WORKBOOK = "typed", "workbook"


@dataclass(frozen=True)
class BadCell:
    """What a workbook holds in place of a value."""

    message: str
    shown: str = ""


@dataclass(frozen=True)
class Grid:
    rows: Sequence[Sequence[Any]]
    dialect: str  # the delimiter of a text file, or else TYPED or WORKBOOK


@dataclass(frozen=True)
class Sheet:
    """One table, not yet read. `read` takes the plain names that its header is likely to hold."""

    name: str
    origin: str  # names it in messages
    read: Callable[[Collection[str]], Grid]


class Source:
    def __init__(self, origin: str, sheets: Iterable[Sheet]) -> None:
        self.origin, self.sheets = origin, list(sheets)

    def find(self, name: str) -> Sheet | None:
        """Two sheets of one name are a fault only when that name is asked for."""
        found = [sheet for sheet in self.sheets if plain_name(sheet.name) == plain_name(name)]
        if len(found) < 2:
            return next(iter(found), None)

        def refuse(_: Collection[str]) -> Grid:
            raise UnreadableError(f"{found[0].origin} holds the same table. Keep one of the two.")

        return Sheet(name, found[1].origin, refuse)


def plain_name(name: object) -> str:
    """`Demand T `, `Demand (t)` and `demand_t` name the same table, column or setting."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKC", str(name)).casefold())


def strangers(found: Iterable[object], known: Iterable[str]) -> list[str]:
    plain = {"", *map(plain_name, known)}
    return [str(name) for name in found if name is not None and plain_name(name) not in plain]


def is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell.strip())
