"""MIPs over the routes near a plan's, in some of its periods."""

from collections import Counter
from collections.abc import Collection

from distopt.core.types import Ints
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.columns.routes import route_of
from distopt.problems.harvest.methods.settling import Draft, settle
from distopt.problems.harvest.model.explicit import build_explicit, tour_of
from distopt.problems.harvest.stability import price_of_changes
from distopt.search.effort import Effort, solve_within


def polish(
    forest: Forest,
    draft: Draft,
    periods: Collection[int],
    others: Ints | None,
    effort: Effort,
    nodes: int,
) -> Draft:
    """In these periods, the plan's tours and those of the other tags may be driven freely."""
    period = forest.fleet.period
    free = Counter(
        {route: n for route, n in draft.routes.items() if period[route.offer] in periods}
    )
    pooled = (
        []
        if others is None
        else [route_of(forest, tag) for tag in others if period[tag[0]] in periods]
    )
    tours = sorted({*map(tour_of, [*free, *pooled])})
    if not tours or effort.spent:
        return draft
    model = build_explicit(forest, draft.jobs, draft.routes - free, tours)
    found = solve_within(model.program, effort, nodes, model.start(free))
    cost = found.objective + price_of_changes(forest, draft.jobs)
    if found.values is None or cost > draft.cost * (1 - 1e-9):
        return draft
    return settle(forest, draft.jobs, draft.routes - free + model.routes(found.values)) or draft
