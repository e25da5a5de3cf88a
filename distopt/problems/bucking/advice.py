"""Likely slips in a forest's data, and what can leave it without a plan."""

from collections.abc import Iterator

import numpy as np

from distopt.problems.advice import FAR_ABOVE, Limit, column_limits, common_floor, far_above
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.screening import NO_SCHEDULE, plain_conflict
from distopt.problems.bucking.model.runs import add_runs
from distopt.problems.bucking.plan import all_runs
from distopt.solvers.highs import is_infeasible
from distopt.solvers.model import Model
from distopt.tables.schema import Dataset

WIDEST = 1e7


def slips(forest: Forest) -> Iterator[str]:
    sites, items, options = forest.sites, forest.items, forest.options
    demand, at_mills = items.demand.sum(), items.opening.sum()
    wood = sites.volume.sum() + forest.piles.sum() + at_mills
    yield from far_above("The demand", demand, "the standing wood and the stocks", wood, "m3")
    most = forest.haul_limit.sum() + at_mills
    yield from far_above("The demand", demand, "haul_capacity_m3 and the mills' stocks", most, "m3")
    best = np.zeros(len(options.stands))
    np.maximum.at(best, options.stand, options.yields.sum(axis=1))
    logs = np.bincount(options.stand_site, best, len(sites.names))
    for site in np.flatnonzero((logs > FAR_ABOVE * sites.volume) | (10 * logs < sites.volume)):
        if sites.volume[site]:
            yield (
                f"Site {sites.names[site]} has {sites.volume[site]:,.0f} m3 standing, but yields "
                f"{logs[site]:,.0f} m3 of logs."
            )
    for site in np.flatnonzero((sites.volume > 0) & np.isinf(items.haul_cost).all(axis=1)):
        yield f"Site {sites.names[site]} has no road to a mill in table routes."


def conflict(forest: Forest) -> str | None:
    if reason := plain_conflict(forest):
        return reason
    model = Model()
    add_runs(model, forest, all_runs(forest), whole_crews=False)
    return NO_SCHEDULE if is_infeasible(model.build()) else None


def limits(dataset: Dataset) -> Iterator[Limit]:
    sites, crews = dataset.tables["sites"], dataset.tables["categories"]["capacity_m3"].to_pylist()
    yield from column_limits(dataset, "settings", "max_active_sites", sites.num_rows)
    yield from common_floor(dataset, "periods", "harvest_capacity_m3", WIDEST)
    yield from column_limits(dataset, "mills", "yard_capacity_m3", WIDEST)
    yield from column_limits(dataset, "sites", "min_share", 0)
    largest = max(*crews, *map(int, sites["volume_m3"].to_pylist())) + 1
    yield Limit("categories", crews.index(max(crews)), "capacity_m3", max(crews), largest)
    yield from column_limits(dataset, "sites", "opening_capacity_m3", 0)
