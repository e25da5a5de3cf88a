"""`report.html`: one file that needs no network and runs no script."""

from collections.abc import Sequence
from typing import Any

import jinja2
import numpy as np
from markupsafe import Markup

from distopt.core.result import Result
from distopt.core.views import Curves, Listing, Panel, View
from distopt.reports import wording
from distopt.reports.figures import draw

OPEN_ROWS = 20  # a longer table starts folded
LARGEST_SHOWN = 1.5  # times the final cost; the first plans would flatten the rest of the curve


def render(template: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("distopt.reports"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "amount": wording.amount,
        "percent": wording.percent,
        "figure": wording.figure,
        "in_words": wording.in_words,
        "svg": lambda view: Markup(draw(view)),
    }
    return environment.get_template(template).render(open_rows=OPEN_ROWS, **values)


def render_page(
    name: str, result: Result, views: Sequence[View], leading: Sequence[View] = ()
) -> str:
    return render(
        "report.html",
        name=name,
        result=result,
        headline=wording.headline(result),
        ending=wording.ENDINGS[result.stopped_by],
        leading=leading,
        figures=[view for view in views if not isinstance(view, Listing) and not view.is_empty],
        listings=[view for view in views if isinstance(view, Listing)],
        convergence=_convergence(result),
        largest_cost=max(map(abs, result.costs.values()), default=0) or 1,
    )


def _convergence(result: Result) -> Curves | None:
    if result.objective is None:
        return None
    seconds, best, bound = (
        np.array(result.trace[name].to_pylist(), dtype=float)
        for name in ("seconds", "objective", "bound")
    )
    note = "The cost of the best plan so far, and the cost that no plan can be below."
    if 0 < LARGEST_SHOWN * result.objective < np.nanmax(best):
        best[best > LARGEST_SHOWN * result.objective] = np.nan
        note += f" Plans above {LARGEST_SHOWN} times the final cost are left out."
    if result.bound is not None:
        bound[
            bound < result.bound - max(result.objective - result.bound, abs(result.bound) / 10)
        ] = np.nan
    series = {"best plan": best} | ({} if result.bound is None else {"bound": bound})
    return Curves(
        "Convergence", note, "Seconds of search", [Panel("Cost", seconds, series, steps=True)]
    )
