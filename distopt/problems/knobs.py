"""What the generators have in common: the knobs `scale` and `costs`, and the names of sizes."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

import pyarrow as pa
import pyarrow.compute as pc

from distopt.core.errors import InputError, require_range, suggest
from distopt.core.types import Tables
from distopt.tables.schema import SETTINGS
from distopt.tables.write import as_text

LARGEST_SCALE = 100


@dataclass(frozen=True)
class Knobs:
    scale: float
    costs: float

    def __post_init__(self) -> None:
        require_range("generator.scale", self.scale, 0.01, LARGEST_SCALE)
        require_range("generator.costs", self.costs, 0, 1e6)

    def scaled(self, count: int) -> int:
        return max(round(count * self.scale), 1)


@dataclass(frozen=True)
class Sizes:
    """A size is a nickname, or numbers in a pattern. `advice` says how to write one."""

    pattern: str
    advice: str
    nicknames: Mapping[str, str]
    classes: Iterable[str] = ()

    def numbers(self, size: str) -> list[int]:
        if not (match := re.fullmatch(self.pattern, self.nicknames.get(size, size))):
            raise self.unknown(size)
        return [int(number) for number in match.groups()]

    def unknown(self, size: str) -> InputError:
        nearest = suggest(size, [*self.nicknames, *self.classes])
        return InputError(f"size: {size!r} is not known. Write {self.advice}. {nearest}")


def is_money(name: str) -> bool:
    return "cost" in name or "value_per" in name


def multiplied(tables: Tables, factor: float, chosen: Callable[[str], bool] = is_money) -> Tables:
    """With the chosen columns and settings this many times as large."""

    def in_columns(table: pa.Table) -> pa.Table:
        for place, name in enumerate(table.column_names):
            if chosen(name):
                table = table.set_column(place, name, pc.multiply(table[name], factor))
        return table

    settings = SETTINGS.from_rows(
        (name, as_text(float(value) * factor) if chosen(name) else value)
        for name, value in zip(*tables[SETTINGS.name].to_pydict().values(), strict=True)
    )
    return {name: in_columns(table) for name, table in tables.items()} | {SETTINGS.name: settings}
