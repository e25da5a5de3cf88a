"""What a problem shows of a plan, with no word of how it is drawn."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pyarrow as pa
from numpy.typing import ArrayLike


@dataclass(frozen=True)
class Bar:
    """A bar with no label is drawn as lost time. `text` is written on it in the label's place.

    `details` show when the pointer is on it.
    """

    lane: str
    start: float
    end: float
    label: str = ""
    text: str = ""
    details: str = ""


@dataclass(frozen=True)
class Timeline:
    """Labels take their colours in the order given."""

    title: str
    note: str
    axis: str
    lanes: Sequence[str]
    labels: Sequence[str]
    bars: Sequence[Bar]
    period_edges: Sequence[float] = ()  # on the axis, unless that counts the periods themselves
    past_periods: int = 0

    @property
    def is_empty(self) -> bool:
        return not self.lanes


@dataclass(frozen=True)
class Panel:
    """With `steps`, each value holds from its x to the next."""

    name: str
    x: ArrayLike
    series: Mapping[str, ArrayLike]
    limits: Sequence[float] = ()
    steps: bool = False
    dots: Sequence[tuple[float, float]] = ()
    bands: Mapping[str, tuple[ArrayLike, ArrayLike]] = field(default_factory=dict)  # by series
    linear_below: float | None = None  # x is logarithmic from here on
    log_values_above: float | None = None


@dataclass(frozen=True)
class Curves:
    """A figure of panels, which share the x axis that `axis` names."""

    title: str
    note: str
    axis: str
    panels: Sequence[Panel]
    columns: int = 1

    @property
    def is_empty(self) -> bool:
        return not self.panels


@dataclass(frozen=True)
class Listing:
    """A table, which the workbook also gets as a sheet."""

    title: str
    note: str
    table: pa.Table
    labels: int = 1  # the first columns, which name a row


View = Timeline | Curves | Listing
