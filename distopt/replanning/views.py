"""What the page of a replan shows."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import pyarrow as pa

from distopt.core.result import Result
from distopt.core.types import Tables
from distopt.core.views import Curves, Listing, Panel, Timeline, View
from distopt.replanning.comparing import CHANGES, data_changes
from distopt.replanning.horizon import judged_instance, judged_part
from distopt.replanning.previous import Measured, read_measured, read_previous
from distopt.runs.folder import Additions, Views
from distopt.runs.instances import Instance
from distopt.tables.schema import Column, Schema, Table
from distopt.tables.sources import open_source
from distopt.tables.validate import read_dataset

PREVIOUS = Path("input", "previous")
_COSTS = Column("change_cost"), Column("cost", least=-1e15), Column("changes", int)
OPTIONS = Table("options", (Column("option", int),), _COSTS, optional=True)
MOST_DATA_CHANGES = 2_000


class ReplanViews(Additions):
    """They come from the files of the folder, so the page can be written again."""

    def views(
        self, path: Path, instance: Instance, result: Result, summary: Mapping[str, Any]
    ) -> Views:
        previous = read_previous(instance, path / PREVIOUS)
        with open_source(path) as source:
            stored = read_dataset(source, Schema((CHANGES, OPTIONS))).tables
        differing = data_changes(previous.instance, instance)
        note = f"Cells and rows that differ from the old run's: {differing.num_rows:,}."
        data = Listing("Changes to the data", note, differing.slice(0, MOST_DATA_CHANGES), 3)
        if result.plan is None:
            return [data], []
        note = f"Decisions that differ from the old plan's: {stored[CHANGES.name].num_rows:,}."
        leading: list[View] = [_against(summary), *_options(stored[OPTIONS.name])]
        now, measured = summary["now"], read_measured(instance, path)
        before, _ = _schedule(previous.instance, previous.plan, previous.measured, now, "Before")
        after, own = _schedule(instance, result.plan, measured, now, "After")
        changes = Listing("Changes to the plan", note, stored[CHANGES.name], 3)
        return [*leading, *before, *after, changes, data], own


def _schedule(
    instance: Instance, plan: Tables, measured: Measured | None, now: int, title: str
) -> tuple[list[View], list[View]]:
    """The picture of the schedule, and the other views."""
    judged, problem = judged_instance(instance, measured), instance._definition
    part, first = (
        judged_part(problem.load_replanning(), plan, measured),
        measured.period if measured else 1,
    )
    if problem.check(judged._data, part).objective is None:
        return [], []
    views = list(problem.views(judged._data, part))
    if first > 1:
        note = f" Periods and hours count from the actuals: period 1 is the calendar's {first}."
        views = [replace(view, note=view.note + note) for view in views]
    if not views or not isinstance(picture := views[0], Timeline):
        return [], views
    note = f"{picture.note} The pale periods are past."
    return [replace(picture, title=title, note=note, past_periods=now - first)], views[1:]


def _against(summary: Mapping[str, Any]) -> Listing:
    cost, kept, mended = (summary[key] for key in ("objective", "kept_cost", "mended_cost"))
    rows = [
        (
            "Keep the old plan",
            kept,
            summary["kept_fault"] and f"Not possible. {summary['kept_fault']}",
        ),
        (
            "Fit it to the new data",
            mended,
            None if mended is not None else "Not possible without a search.",
        ),
        ("The new plan", cost, f"Changes: {summary['changes']:,}"),
    ]
    table = pa.table(
        {
            "choice": [row[0] for row in rows],
            "cost": pa.array([row[1] for row in rows], pa.float64()),
            "above_the_new_plan": pa.array(
                [row[1] and row[1] - cost for row in rows], pa.float64()
            ),
            "remark": [row[2] for row in rows],
        }
    )
    note = (
        f"Replanned from period {summary['now']}, with a change at {summary['change_cost']:,.2f}."
    )
    if (first := summary["costs_from"]) > 1:
        note += f" Costs are those from period {first} on, where the actuals were given."
    return Listing("Against the old plan", note, table)


def _options(table: pa.Table) -> list[View]:
    if not table.num_rows:
        return []
    points = sorted(zip(table["changes"].to_pylist(), table["cost"].to_pylist(), strict=True))
    panel = Panel("Cost", [x for x, _ in points], {"options": [y for _, y in points]}, dots=points)
    return [
        Curves("Cost against changes", "Each dot is an option.", "Changes", [panel]),
        Listing("Options", "Each has a run folder of its own, in the folder options.", table),
    ]
