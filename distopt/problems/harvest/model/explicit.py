"""The model with the rows (24), for given routes and for tours whose shifts are open."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.harvest.instance import NONE, Forest
from distopt.problems.harvest.model.fleet import FleetRows, add_fleet, add_loads, route_minutes
from distopt.problems.harvest.model.jobs import JobColumns, add_jobs, worked_at
from distopt.problems.harvest.model.wood import Wood, add_wood
from distopt.problems.harvest.plan import Job, Route, Routes
from distopt.problems.harvest.stores import find_stores
from distopt.solvers.model import Model, Program

Tour = tuple[int, tuple[int, ...]]  # an offer and its lanes; the products are left open


def tour_of(route: Route) -> Tour:
    return route.offer, tuple(lane for lane, _ in route.legs)


@dataclass(frozen=True)
class Explicit:
    """Open tours have whole shifts, and whole loads of each product."""

    program: Program
    wood: Wood
    jobs: JobColumns
    hauled: Ints  # columns, one for each row of `haul_at`
    haul_at: Ints  # lane, product and period
    tours: Sequence[Tour]
    shifts: Ints  # columns by tour
    loads: dict[tuple[int, int, int], int]  # columns by offer, lane and product

    def routes(self, values: Floats) -> Routes:
        """Deals the loads out to the legs of the open tours."""
        products: dict[tuple[int, int], list[int]] = {}
        for (offer, lane, product), column in self.loads.items():
            products.setdefault((offer, lane), []).extend([product] * round(values[column]))
        return Counter(
            Route(offer, tuple((lane, products[offer, lane].pop()) for lane in lanes))
            for (offer, lanes), column in zip(self.tours, self.shifts, strict=True)
            for _ in range(round(values[column]))
        )

    def start(self, routes: Routes) -> dict[int, float]:
        column_of = dict(zip(self.tours, self.shifts.tolist(), strict=True))
        values = dict.fromkeys([*column_of.values(), *self.loads.values()], 0.0)
        for route, count in routes.items():
            for column in (
                column_of[tour_of(route)],
                *(self.loads[route.offer, *leg] for leg in route.legs),
            ):
                values[column] += count
        return values


def build_explicit(
    forest: Forest,
    jobs: list[Job],
    routes: Routes,
    tours: Sequence[Tour] = (),
    choose_jobs: bool = False,
    caps: Floats | None = None,
) -> Explicit:
    """`caps` limits the hauls by link and period, as (36) does."""
    model, stores, fleet = Model(), find_stores(forest), forest.fleet
    wood = add_wood(model, forest, stores, worked_at(forest, jobs), elastic=False)
    columns = add_jobs(model, forest, wood, jobs, fixed=not choose_jobs, integer=choose_jobs)
    rows, counts = add_fleet(model, forest), np.array(list(routes.values()), dtype=float)
    _add_tours(model, forest, rows, [tour_of(route) for route in routes], counts, counts)
    shifts, legs = _add_tours(model, forest, rows, tours, 0.0, math.inf)
    loads, (offer, lane, product) = _add_whole_loads(model, forest, shifts, *legs)

    room, loaded = room_of(forest, routes), (lane, product, fleet.period[offer])
    opened = np.zeros(room.shape, dtype=bool)
    opened[loaded] = True
    move = stores.link[..., None] * forest.periods + np.arange(forest.periods)
    wanted = (opened | (room > 0)) & (stores.link != NONE)[..., None]
    wanted[wanted] = wood.usable[move[wanted]]
    hauled = model.variables(int(wanted.sum()), upper=np.where(opened, np.inf, room)[wanted])
    model.add_matrix(wood.move_matrix(model.rows)[:, move[wanted]], hauled)
    if caps is not None:
        model.add(model.constraints(caps.size, upper=caps.ravel())[move[wanted]], hauled)
    limits = np.full(room.shape, NONE)
    limits[opened] = model.constraints(int(opened.sum()), upper=room[opened])
    model.add(limits[opened & wanted], hauled[opened[wanted]])
    model.add(limits[loaded], loads, -fleet.payload[offer, product])

    keys = zip(offer.tolist(), lane.tolist(), product.tolist(), strict=True)
    by_key = dict(zip(keys, loads.tolist(), strict=True))
    haul_at = np.argwhere(wanted)
    return Explicit(model.build(), wood, columns, hauled, haul_at, tours, shifts, by_key)


def room_of(forest: Forest, routes: Routes) -> Floats:
    """m3 by lane, product and period."""
    fleet = forest.fleet
    room = np.zeros((len(fleet.origin), len(forest.products), forest.periods))
    for (offer, legs), count in routes.items():
        for lane, product in legs:
            room[lane, product, fleet.period[offer]] += count * fleet.payload[offer, product]
    return room


def _add_whole_loads(
    model: Model, forest: Forest, shifts: Ints, offer: Ints, lane: Ints, tour: Ints
) -> tuple[Ints, tuple[Ints, Ints, Ints]]:
    """Splits each offer's legs on a lane over products. Gives columns, and their keys."""
    pairs, pair = np.unique([offer, lane], axis=1, return_inverse=True)
    which, product = np.nonzero(forest.fleet.payload[pairs[0]])
    loads, dealt = model.variables(len(which), integer=True), model.equations(pairs.shape[1])
    model.add(dealt[which], loads)
    model.add(dealt[pair.ravel()], shifts[tour], -1)
    return loads, (pairs[0, which], pairs[1, which], product)


def _add_tours(
    model: Model,
    forest: Forest,
    rows: FleetRows,
    tours: Sequence[Tour],
    least: Floats | float,
    most: Floats | float,
) -> tuple[Ints, tuple[Ints, Ints, Ints]]:
    """Gives the columns, and each leg's offer, lane and tour."""
    fleet, offer = forest.fleet, np.array([offer for offer, _ in tours], dtype=np.int64)
    lanes = np.full((len(tours), max((len(own) for _, own in tours), default=0)), NONE)
    for row, (_, own) in zip(lanes, tours, strict=True):
        row[: len(own)] = own
    cost = (
        fleet.cost_per_minute[offer] * route_minutes(fleet, offer, lanes) - fleet.idle_cost[offer]
    )
    shifts = model.variables(
        len(tours), least, np.minimum(most, fleet.shifts[offer]), cost, integer=True
    )
    model.add(rows.shifts[offer], shifts)
    tour, position = np.nonzero(lanes != NONE)
    add_loads(model, forest, rows, lanes[tour, position], fleet.period[offer[tour]], shifts[tour])
    return shifts, (offer[tour], lanes[tour, position], tour)
