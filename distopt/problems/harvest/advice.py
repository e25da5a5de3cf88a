"""Likely slips in a forest's data, and what can leave it without a plan."""

from collections.abc import Iterator

import numpy as np

from distopt.problems.advice import Limit, column_limits, common_floor, far_above
from distopt.problems.harvest.instance import MILL, Forest
from distopt.problems.harvest.model.fleet import add_fleet, add_loads
from distopt.problems.harvest.model.jobs import JobColumns, add_jobs, all_jobs, worked_at
from distopt.problems.harvest.model.pooled import link_payloads
from distopt.problems.harvest.model.wood import Wood, add_wood
from distopt.problems.harvest.plan import Job
from distopt.problems.harvest.stores import Stores, find_stores
from distopt.solvers.highs import is_infeasible
from distopt.solvers.model import Model
from distopt.tables.schema import Dataset

WIDEST = 1e7


def slips(forest: Forest) -> Iterator[str]:
    demand, stock, fleet = forest.demand.sum(), forest.opening.sum(), forest.fleet
    for other, most in (
        ("the standing wood and the stocks", forest.standing.sum() + stock),
        ("what the teams can cut and the stocks", forest.capacity.sum() + stock),
    ):
        yield from far_above("The demand", demand, other, most, "m3")
    loads = fleet.shifts * fleet.max_minutes / max(fleet.lane_minutes.min(initial=np.inf), 1)
    most = loads @ fleet.payload.max(axis=1, initial=0) + forest.opening[forest.kind == MILL].sum()
    yield from far_above("The demand", demand, "what the trucks can bring", most, "m3")
    if demand and not forest.shortage_cost[forest.demand > 0].any():
        yield "No shortage has a cost, so the cheapest plan delivers nothing."
    for sites, ends, lack in (
        (forest.standing.any(axis=1), fleet.origin, "has wood, but no loaded drive from it"),
        (
            forest.demand.any(axis=(1, 2)),
            fleet.destination,
            "has demand, but no loaded drive to it",
        ),
    ):
        for site in np.setdiff1d(np.flatnonzero(sites), ends):
            yield f"{forest.sites[site]} {lack} in table travel."


def conflict(forest: Forest) -> str | None:
    jobs = due_jobs(forest)
    if reason := undoable(forest, jobs):
        return reason
    if is_infeasible(duties(forest, find_stores(forest), jobs, elastic=True)[0].build()):
        return too_many_duties(forest)
    # A job that is not due only adds wood, so it can be left out.
    if np.isfinite(forest.max_stock).any() and _overflows(forest, jobs):
        full = forest.opening.sum(axis=1) + forest.standing.sum(axis=1) > forest.max_stock
        names = ", ".join(forest.sites[site] for site in np.flatnonzero(full))
        return f"Not enough wood can be used or hauled away to keep max_stock_m3 at: {names}."
    return None


def due_jobs(forest: Forest) -> list[Job]:
    return all_jobs(forest, forest.must_cut)


def undoable(forest: Forest, jobs: list[Job]) -> str | None:
    sites = np.flatnonzero(forest.must_cut & ~worked_at(forest, jobs).any(axis=1))
    if not len(sites):
        return None
    return (
        f"No team can do the job that is due in {', '.join(forest.sites[s] for s in sites)}: "
        "look at the deadline, the closed periods and the teams' capacity."
    )


def too_many_duties(forest: Forest) -> str:
    names = ", ".join(forest.sites[site] for site in np.flatnonzero(forest.must_cut))
    return f"The teams cannot do all the jobs that are due or under way: {names}."


def duties(
    forest: Forest, stores: Stores, jobs: list[Job], elastic: bool
) -> tuple[Model, Wood, JobColumns]:
    model = Model()
    wood = add_wood(model, forest, stores, worked_at(forest, jobs), elastic)
    return model, wood, add_jobs(model, forest, wood, jobs, fixed=False, integer=True)


def _overflows(forest: Forest, jobs: list[Job]) -> bool:
    """Even if the largest truck took every load, and never drove empty."""
    stores, fleet = find_stores(forest), forest.fleet
    model, wood, _ = duties(forest, stores, jobs, elastic=False)
    payload = link_payloads(forest, stores).max(axis=0, initial=0)
    move = np.flatnonzero(wood.usable & (payload > 0).repeat(forest.periods))
    link, period = np.divmod(move, forest.periods)
    hauled, lane = model.variables(len(move)), stores.link_lane[link]
    model.add_matrix(wood.move_matrix(model.rows)[:, move], hauled)
    add_loads(model, forest, add_fleet(model, forest), lane, period, hauled, 1 / payload[link])
    minutes = np.bincount(fleet.period, fleet.shifts * fleet.max_minutes, forest.periods)
    driving = model.constraints(forest.periods, upper=minutes)
    model.add(driving[period], hauled, fleet.lane_minutes[lane] / payload[link])
    return is_infeasible(model.build())


def limits(dataset: Dataset) -> Iterator[Limit]:
    last = dataset.settings["periods"]
    yield from column_limits(dataset, "sites", "clear_by_period", last, removable=True)
    yield from column_limits(dataset, "sites", "max_stock_m3", WIDEST)
    yield from column_limits(dataset, "sites", "loads_per_period", WIDEST)
    yield from common_floor(dataset, "team_periods", "capacity_m3", WIDEST)
