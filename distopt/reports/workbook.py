"""`plan.xlsx`: a summary, the plan's tables, and the views to print."""

from collections.abc import Sequence
from dataclasses import replace

from distopt.core.result import Result
from distopt.core.views import Listing, View
from distopt.reports import wording
from distopt.tables.tabs import TEXT, Tab, tab_of


def plan_tabs(name: str, result: Result, views: Sequence[View]) -> list[Tab]:
    tables = [tab_of(title, table, decimals=3) for title, table in (result.plan or {}).items()]
    listings = [_listing(view) for view in views if isinstance(view, Listing)]
    return [_summary(name, result), *tables, *listings]


def _summary(name: str, result: Result) -> Tab:
    gap = None if result.gap is None else 100 * result.gap
    rows = [("Cost", result.objective)]
    rows += [(f"    {wording.in_words(part)}", cost) for part, cost in result.costs.items()]
    rows += [("No plan costs less than", result.bound), ("Gap (%)", gap)]
    for part, value in result.indicators.items():
        is_share = part.endswith("_share")
        rows.append((wording.in_words(part) + " (%)" * is_share, value * (100 if is_share else 1)))
    titles = (
        f"{name}: {result.problem} plan, {result.status}",
        f"Method {result.method}, seed {result.seed}, {result.seconds:.0f} s.",
        f"To change the plan, edit the sheets {', '.join(result.plan or {})}, and check it.",
        "The other sheets do not follow such edits.",
    )
    return Tab("Summary", ("Figure", "Value"), rows, (TEXT, "#,##0.00"), titles)


def _listing(view: Listing) -> Tab:
    tab = tab_of(view.title, view.table, decimals=1)
    header = [wording.in_words(name) for name in tab.header]
    return replace(tab, header=header, titles=(view.title, view.note), frozen_columns=view.labels)
