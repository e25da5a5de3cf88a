"""The routes of a given plan, as far as they can be driven in this forest."""

from collections import Counter, defaultdict

import numpy as np

from distopt.core.types import Ints, Tables
from distopt.core.verdict import exceeds
from distopt.problems.harvest.instance import NONE, Forest
from distopt.problems.harvest.methods.pricing import most_legs
from distopt.problems.harvest.model.fleet import route_minutes
from distopt.problems.harvest.plan import Route, Routes


def routes_of(forest: Forest, plan: Tables) -> Routes:
    fleet, routes = forest.fleet, Counter[Route]()
    shifts = fleet.shifts.copy()
    loads = np.repeat(np.floor(forest.load_limit + 1e-6)[:, None], forest.periods, axis=1)
    for route, wanted in _named_routes(forest, plan):
        offer, (lanes, products) = route.offer, np.array(route.legs).T
        period, minutes = fleet.period[offer], route_minutes(fleet, np.array([offer]), lanes[None])
        sites, visits = np.unique(
            [fleet.origin[lanes], fleet.destination[lanes]], return_counts=True
        )
        fits = not exceeds(minutes[0], fleet.max_minutes[offer])
        fits &= not exceeds(fleet.min_minutes[offer], minutes[0])
        if fits and fleet.payload[offer, products].all() and forest.can_haul[sites, period].all():
            count = int(min(wanted, shifts[offer], (loads[sites, period] / visits).min()))
            routes[route] += count
            shifts[offer] -= count
            loads[sites, period] -= count * visits
    return +routes


def _named_routes(forest: Forest, plan: Tables) -> list[tuple[Route, int]]:
    fleet, sites = forest.fleet, forest.sites
    offers = zip(fleet.schedule, fleet.period.tolist(), strict=True)
    offer = {(fleet.schedules[s], t + 1): i for i, (s, t) in enumerate(offers)}
    ends = zip(fleet.origin, fleet.destination, strict=True)
    lane = {(sites[origin], sites[destination]): i for i, (origin, destination) in enumerate(ends)}
    product, legs = {name: i for i, name in enumerate(forest.products)}, defaultdict(list)
    for leg in plan["legs"].sort_by("position").to_pylist():
        way, load = (leg["origin"], leg["destination"]), (leg["assortment"], leg["length"])
        legs[leg["route"]].append((lane.get(way, NONE), product.get(load, NONE)))
    return [
        (Route(offer[row["schedule"], row["period"]], tuple(own)), row["shifts"])
        for row in plan["routes"].to_pylist()
        if (row["schedule"], row["period"]) in offer
        and (own := legs[row["route"]])
        and np.min(own) != NONE
    ]


def tags_of(forest: Forest, routes: Routes) -> Ints:
    """As pricing would give them, with every leg full."""
    width = most_legs(forest.fleet) + 1
    fitting = [route for route in routes if len(route.legs) < width]
    tags = np.full((len(fitting), width), NONE)
    for tag, route in zip(tags, fitting, strict=True):
        legs = [2 * (lane * len(forest.products) + product) + 1 for lane, product in route.legs]
        tag[: len(legs) + 1] = route.offer, *legs
    return tags
