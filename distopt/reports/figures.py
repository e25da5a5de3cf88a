"""Views drawn as SVG."""

import html
import io
import itertools
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import SymmetricalLogLocator

from distopt.core.views import Bar, Curves, Panel, Timeline

WIDTH = 11.0  # inches
LEFT, RIGHT = 1.0, 0.2
LETTER = 0.075  # inches that a letter of a label takes
LONGEST_LABEL = 24
LEGEND_COLUMNS = 8
MOST_TALL_LANES = 9
FEW_DOTS = 20
# Paul Tol's light scheme, which the colour-blind can tell apart. Further labels are hatched.
FILLS = ("#77aadd", "#ee8866", "#eedd88", "#ffaabb", "#99ddff", "#44bb99", "#bbcc33", "#dddddd")
LOOKS = tuple(itertools.product((None, "////", "...."), FILLS))
LINE_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9")  # Okabe and Ito
LINE_STYLES = ("-", (0, (5, 1)), (0, (1, 0.8)))
LONGEST_LEGEND = 60
EDGES = (-0.42, 0.42, 0.42, -0.42)  # of a bar's corners, from the middle of its lane
STYLE = {
    "svg.fonttype": "none",
    "svg.hashsalt": "distopt",
    "text.parse_math": False,  # a name with dollar signs is no formula
    "text.usetex": False,
    "font.family": "sans-serif",
    "font.size": 9,
    "hatch.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-5, 9),
}


def draw(view: Timeline | Curves) -> str:
    with _styled():
        figure = _timeline(view) if isinstance(view, Timeline) else _curves(view)
        svg = io.StringIO()
        figure.savefig(
            svg, format="svg", metadata=dict.fromkeys(["Creator", "Date", "Format", "Type"])
        )
    text = svg.getvalue()
    if isinstance(view, Timeline):
        text = _with_details(text, view.bars)
    return re.sub(r' (width|height)="[\d.]+pt"', "", text[text.index("<svg") :], count=2)


def _with_details(svg: str, bars: Sequence[Bar]) -> str:
    """Matplotlib can give a shape a link but no title, so each bar's link becomes one."""

    def title(link: re.Match[str]) -> str:
        bar = bars[int(link[1])]
        return f'<g class="bar-of-plan"><title>{html.escape(bar.details or bar.label)}</title>'

    return re.sub(r'<a xlink:href="(\d+)"[^>]*>', title, svg).replace("</a>", "</g>")


@contextmanager
def _styled() -> Iterator[None]:
    with matplotlib.rc_context(STYLE), warnings.catch_warnings():  # type: ignore[arg-type]
        warnings.filterwarnings("ignore", "Glyph")  # the browser sets the text, in its own fonts
        yield


def _frame(
    rows: int, row_height: float, below: float, left: float = LEFT, columns: int = 1
) -> tuple[Figure, list[Axes]]:
    """Margins are fixed in inches, since fitting them would draw every figure twice."""
    height = rows * row_height + below + 0.3
    figure = Figure((WIDTH, height))
    margins = {"left": left / WIDTH, "right": 1 - RIGHT / WIDTH, "hspace": 0.35}
    margins |= {"bottom": below / height, "top": 1 - 0.3 / height}
    grid = figure.subplots(rows, columns, squeeze=False, gridspec_kw=margins)
    return figure, list(grid.flat)


def _timeline(view: Timeline) -> Figure:
    used = {bar.label for bar in view.bars}
    labels = [label for label in dict.fromkeys(view.labels) if label in used]
    # With too many for a legend, the looks only tell neighbours apart.
    palette = itertools.cycle(LOOKS if len(labels) <= len(LOOKS) else LOOKS[: len(FILLS)])
    looks = dict(zip(labels, palette, strict=False))
    listed = looks if len(looks) <= len(LOOKS) else {}
    longest = max((len(_short(label)) for label in listed), default=1)
    columns = min(LEGEND_COLUMNS, int(WIDTH / (0.7 + LETTER * longest)))
    left = max(LEFT, 0.3 + LETTER * max((len(_short(lane)) for lane in view.lanes), default=0))
    lane_height = 0.75 if len(view.lanes) <= MOST_TALL_LANES else 0.25
    below = 0.7 + 0.2 * -(-len(listed) // columns)
    figure, (axes,) = _frame(1, lane_height * len(view.lanes), below, left)
    first = min((bar.start for bar in view.bars), default=0)
    last = max((bar.end for bar in view.bars), default=0)
    inches = (WIDTH - left - RIGHT) / (last - first or 1)
    row_of = {lane: row for row, lane in enumerate(view.lanes)}
    _add_bars(axes, view.bars, row_of, looks)
    for bar in view.bars:
        room, label = (bar.end - bar.start) * inches, _short(bar.text or bar.label)
        fits = room > LETTER * len(label)
        if label and (fits or (room > 0.12 and LETTER * len(label) < 0.95 * lane_height)):
            look = {"size": 8, "rotation": 0 if fits else 90, "ha": "center", "va": "center"}
            axes.text((bar.start + bar.end) / 2, row_of[bar.lane], label, look)
    if past := view.past_periods:
        now = (
            view.period_edges[min(past, len(view.period_edges) - 1)]
            if view.period_edges
            else past + 0.5
        )
        axes.axvspan(first, now, color="white", alpha=0.55, zorder=4, lw=0, gid="past")
        axes.axvline(now, color="black", linewidth=1.5, zorder=5)
    axes.set_yticks(range(len(view.lanes)), [_short(lane) for lane in view.lanes])
    axes.set(
        xlabel=view.axis, xlim=(first, max(last, first + 1e-9)), ylim=(len(view.lanes) - 0.5, -0.5)
    )
    if listed:
        patches = [Patch(hatch=hatch, fc=fill, ec="white") for hatch, fill in listed.values()]
        _legend(figure, patches, list(map(_short, listed)), loc="lower center", ncols=columns)
    return figure


def _add_bars(
    axes: Axes, bars: Sequence[Bar], row_of: dict[str, int], looks: dict[str, tuple[Any, str]]
) -> None:
    by_look = defaultdict(list)
    for number, bar in enumerate(bars):
        by_look[looks.get(bar.label, (None, "black"))].append(number)
    for (hatch, fill), numbers in by_look.items():
        boxes = [
            [
                (x, row_of[bar.lane] + y)
                for x, y in zip(2 * [bar.start] + 2 * [bar.end], EDGES, strict=True)
            ]
            for bar in (bars[number] for number in numbers)
        ]
        edge = "black" if fill == "black" else "white"
        shapes = PolyCollection(boxes, facecolors=fill, edgecolors=edge, lw=0.4, hatch=hatch)
        shapes.set_urls([str(number) for number in numbers])
        axes.add_collection(shapes)


def _legend(owner: Figure | Axes, handles: Sequence[Any], labels: list[str], **look: Any) -> None:
    # Labels are set afterwards, since a legend drops those that start with an underscore.
    legend = owner.legend(handles[: len(labels)], ["x"] * len(labels), frameon=False, **look)
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(_short(label, LONGEST_LEGEND))


def _curves(view: Curves) -> Figure:
    """The legend of a grid, or one of long names, stands beneath."""
    count, columns, names = len(view.panels), view.columns, list(view.panels[0].series)
    beneath = columns > 1 or sum(map(len, names)) > LONGEST_LEGEND
    across = max(
        int(WIDTH / (0.7 + LETTER * max(len(_short(n, LONGEST_LEGEND)) for n in names))), 1
    )
    below = 0.55 + 0.2 * -(-len(names) // across) * beneath
    figure, grid = _frame(-(-count // columns), 2.6 if count == 1 else 1.25, below, LEFT, columns)
    for place, (axes, panel) in enumerate(zip(grid, view.panels, strict=False)):
        _plot(axes, panel)
        if len(panel.series) > 1 and not beneath:
            look = {"loc": "lower right", "bbox_to_anchor": (1, 0.96), "borderaxespad": 0}
            _legend(axes, axes.get_lines(), list(panel.series), ncols=len(panel.series), **look)
        if place >= count - columns:
            axes.set_xlabel(view.axis)
        else:
            axes.tick_params(labelbottom=False)
    if beneath:
        _legend(figure, grid[0].get_lines(), names, loc="lower center", ncols=across)
    for axes in grid[count:]:
        axes.remove()
    span = [limit for axes in grid[:count] for limit in axes.get_xlim()]
    for axes in grid[:count]:  # sharing the axis instead takes time that grows with its square
        axes.set_xlim(min(span), max(span))
    return figure


def _plot(axes: Axes, panel: Panel) -> None:
    style = "steps-post" if panel.steps else "default"
    # Neighbours differ in their dashes too, for print in grey.
    count = len(LINE_COLOURS)
    looks = (
        (LINE_STYLES[(i + i // count) % len(LINE_STYLES)], LINE_COLOURS[i % count])
        for i in itertools.count()
    )
    for (name, values), (dashes, colour) in zip(panel.series.items(), looks, strict=False):
        axes.plot(panel.x, values, linestyle=dashes, color=colour, drawstyle=style, linewidth=1.4)
        if band := panel.bands.get(name):
            axes.fill_between(panel.x, *band, step="post", color=colour, alpha=0.15, linewidth=0)
    if panel.dots:
        size = 4 if len(panel.dots) > FEW_DOTS else 11
        axes.plot(
            *np.transpose(panel.dots), ".", color=LINE_COLOURS[1], markersize=size, clip_on=False
        )
    for limit in panel.limits:
        axes.axhline(limit, color="#666666", linestyle="--", linewidth=0.8)
    axes.set_title(_short(panel.name, 80), loc="left", size=9, y=1, pad=3)
    axes.locator_params(axis="y", nbins=4)
    axes.yaxis.set_major_formatter("{x:,.10g}")
    for axis, scale, threshold in (
        (axes.xaxis, axes.set_xscale, panel.linear_below),
        (axes.yaxis, axes.set_yscale, panel.log_values_above),
    ):
        if threshold:
            scale("symlog", linthresh=threshold, linscale=0.5)
            axis.set_major_locator(SymmetricalLogLocator(None, (1, 2, 5), threshold, 10))
            axis.set_major_formatter("{x:g}")
    axes.margins(x=0, y=0.08)


def _short(name: str, longest: int = LONGEST_LABEL) -> str:
    name = "".join(letter if letter.isprintable() else " " for letter in name)
    return name if len(name) <= longest else name[: longest - 1] + "…"
