"""`method=decomposed`: first the harvest and the flows, and then the routes (section 6)."""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.random import Generator
from scipy.sparse import csc_array

from distopt.core.errors import require_range
from distopt.core.run import Run
from distopt.core.types import Floats
from distopt.problems.harvest.instance import NONE, PIT, Forest
from distopt.problems.harvest.methods.choosing import choose_jobs
from distopt.problems.harvest.methods.columns.master import MOST_ROUNDS, Router
from distopt.problems.harvest.methods.columns.rounding import round_shifts
from distopt.problems.harvest.methods.columns.routes import RouteSpace, on_this_worker
from distopt.problems.harvest.methods.columns.routing import TOLERANCE, route_jobs
from distopt.problems.harvest.methods.compiling import Compiled
from distopt.problems.harvest.methods.opening import opening_jobs
from distopt.problems.harvest.methods.settling import Draft, settle
from distopt.problems.harvest.model.explicit import room_of
from distopt.problems.harvest.model.fleet import add_fleet, add_loads
from distopt.problems.harvest.model.jobs import add_jobs, worked_at
from distopt.problems.harvest.model.pooled import cycle_minutes, link_payloads
from distopt.problems.harvest.model.wood import add_wood, penalty
from distopt.problems.harvest.plan import Job, Routes
from distopt.problems.harvest.stores import Stores, find_stores
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import run_in_driver
from distopt.search.columns.generation import Generation, PoolRules
from distopt.search.effort import Effort, effort_of
from distopt.solvers.highs import solve_lp
from distopt.solvers.model import Model

HEAT = 0.3


@dataclass(frozen=True)
class Decomposed(Compiled):
    lane_caps: bool
    choosing_rounds: int
    columns: PoolRules

    def __post_init__(self) -> None:
        require_range("method.choosing_rounds", self.choosing_rounds, 1)

    def solve(self, forest: Forest, run: Run, pool: Pool[Forest]) -> None:
        def work() -> None:
            if (duties := opening_jobs(forest, run)) is None:
                return
            effort, rng = effort_of(run), run.generator(0)
            jobs = choose_jobs(
                forest, duties, HEAT, effort.part(0.5), self.choosing_rounds, rng
            ).jobs
            if self.lane_caps:
                draft = _route_by_period(forest, jobs, self.columns, effort, rng)
            else:
                router = Router(forest, on_this_worker(Bench(forest)), self.columns)
                draft, _ = route_jobs(router, jobs, effort, rng)
            if draft:
                run.offer(draft.tables(forest))

        run_in_driver(work, run)


def _planned_moves(forest: Forest, stores: Stores, jobs: list[Job]) -> Floats:
    """PH1 or PH2 for these jobs, with (25H)-(27H). Gives m3 by link and period."""
    model, fleet, payload = Model(), forest.fleet, link_payloads(forest, stores)
    wood = add_wood(model, forest, stores, worked_at(forest, jobs), elastic=True)
    add_jobs(model, forest, wood, jobs, fixed=True)
    rows, usable = add_fleet(model, forest), wood.usable.reshape(-1, forest.periods)
    minutes = cycle_minutes(fleet)[stores.link_lane]
    offer, link = np.nonzero(
        (payload > 0) & usable.T[fleet.period] & (minutes <= fleet.max_minutes[:, None])
    )
    period, loads = fleet.period[offer], 1 / payload[offer, link]
    shifts = loads * minutes[link] / fleet.max_minutes[offer].clip(1e-9)
    flows = model.variables(
        len(link),
        cost=shifts * (fleet.cost_per_minute * fleet.max_minutes - fleet.idle_cost)[offer],
    )
    model.add_matrix(wood.move_matrix(model.rows)[:, link * forest.periods + period], flows)
    model.add(rows.shifts[offer], flows, shifts)
    add_loads(model, forest, rows, stores.link_lane[link], period, flows, loads)
    planned, values = np.zeros(usable.shape), solve_lp(model.build()).values
    np.add.at(planned, (link, period), 0 if values is None else values[flows])
    return planned.round(6).clip(0)


def _route_by_period(
    forest: Forest, jobs: list[Job], rules: PoolRules, effort: Effort, rng: Generator
) -> Draft | None:
    """Each period moves what it can of the planned volumes (36), and of the wood that is there."""
    stores, bench = find_stores(forest), Bench(forest)
    planned, routes = _planned_moves(forest, stores, jobs), Routes()
    stock = np.where(forest.kind[stores.site] == PIT, stores.opening, np.inf)  # only pits run short
    for period in range(forest.periods):
        generation, space = _period_master(bench, planned, period, stock, rules, rng)
        share = effort.part(1 / (forest.periods - period + 1))
        generation.generate(share.part(0.5), MOST_ROUNDS, TOLERANCE / 10)
        routes += (own := round_shifts(generation, space, share))
        carried = stores.link != NONE
        room = np.bincount(
            stores.link[carried], room_of(forest, own)[carried, period], len(planned)
        )
        moved = np.minimum(room, planned[:, period])
        np.add.at(stock, stores.link_destination, moved)
        np.subtract.at(stock, stores.link_origin, moved)
        stock = stock.clip(0)
    return settle(forest, jobs, routes, planned)


def _period_master(
    bench: Bench[Forest],
    planned: Floats,
    period: int,
    stock: Floats,
    rules: PoolRules,
    rng: Generator,
) -> tuple[Generation, RouteSpace]:
    forest, stores, model = bench.instance, bench.built(find_stores), Model()
    offers, link = np.flatnonzero(forest.fleet.period == period), np.flatnonzero(planned[:, period])
    rows, move = add_fleet(model, forest), link * forest.periods + period
    caps = model.equations(len(link), planned[link, period])
    left_behind = forest.shortage_cost.max() or penalty(forest)
    model.add(caps, model.variables(len(link), cost=left_behind))
    model.variables(1)  # HiGHS does not solve a model with no columns
    on_hand = model.constraints(len(stock), upper=stock)
    ends = on_hand[stores.link_origin[link]], on_hand[stores.link_destination[link]]
    entries = (
        np.repeat([1.0, 1.0, -1.0], len(link)),
        (np.concatenate([caps, *ends]), np.tile(move, 3)),
    )
    moves = csc_array(entries, shape=(model.rows, planned.size))
    usable = np.isin(np.arange(planned.size), move)
    space = RouteSpace(forest, stores, moves, usable, rows, on_this_worker(bench, offers))
    return Generation(model.build(), partial(space.price, offers=offers), rules, rng), space
