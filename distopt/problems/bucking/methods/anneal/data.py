"""The forest, a plan and the work space, as kernels see them."""

from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from distopt.core.kernels import blank_records, records
from distopt.core.types import Bools, Floats, Ints
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.methods.anneal.gauges import Gauges
from distopt.problems.bucking.methods.anneal.vectors import WIDTH
from distopt.problems.bucking.stability import list_prices, start_prices

Singles = NDArray[np.float32]
MOST_CHANGES = 3  # sites in one move


class Rules(NamedTuple):
    fixed: bool
    most_active: int
    largest: float
    change_cost: float
    idle_cost: float


class Data(NamedTuple):
    rules: Rules
    site: NDArray[Any]
    stand: NDArray[Any]
    option: NDArray[Any]
    yields: Singles  # by option and product
    alike: Ints  # by option: the stand's other options, the most similar first
    cut_sites: Ints  # those with wood
    free_sites: Ints  # those whose runs may move
    free_stands: Ints  # those whose lists may change, by species
    sorting: Floats  # the factor for each number of products
    categories: Floats
    start_price: Floats  # by site and period; 0 except in a replan
    limit: Floats  # by period
    roadside_cost: Singles
    # rows of gauges
    reach: Singles
    need: Singles
    weight: Singles
    hopes: Floats  # the most that a move is expected to save on the products before each


class State(NamedTuple):
    option: Ints  # by stand
    first: Ints  # by site
    length: Ints
    cut: Floats  # by site and period


class Totals(NamedTuple):
    """What follows from a state."""

    site: NDArray[Any]
    load: Floats  # by period
    active: Ints
    done: Singles  # by site and period, as a share
    made: Singles  # by site and product
    deficit: Singles  # rows of gauges, by product and period
    flow_cost: Floats  # by product


class Move(NamedTuple):
    """New runs or lists for a few sites. Each adds `amount` times `profile` to the wood so far."""

    change: NDArray[Any]
    cut: Floats
    amount: Singles  # by change and product
    profile: Singles  # by change and period
    load: Floats
    active: Ints
    flow_cost: Floats
    room: Floats
    heights: Floats
    stack: Ints


def data_of(forest: Forest) -> Data:
    sites, options, starts = forest.sites, forest.options, forest.options.starts
    species = [name for name, _ in forest.products]
    names = np.array([name for _, name in options.stands], dtype=str)
    has_wood = sites.volume > 0
    yields = options.yields * has_wood[options.site, None]
    shortest = sites.shortest
    if forest.fixed:
        shortest = np.where(
            sites.opening > 0, np.ceil(sites.volume / sites.opening.clip(1)), shortest
        )
    no_gauges = np.empty((0, WIDTH), dtype=np.float32)
    return Data(
        Rules(
            forest.fixed,
            forest.most_active,
            forest.categories[-1],
            forest.change_cost,
            forest.idle_cost,
        ),
        site=records(
            volume=sites.volume,
            least=sites.least_cut,
            most=np.where(forest.fixed & (sites.opening > 0), sites.opening, forest.categories[-1]),
            opening=sites.opening,
            shortest=shortest.astype(np.int64),
            longest=sites.longest,
        ),
        stand=records(
            site=options.stand_site,
            others=np.diff(starts) - 1,
            first_product=np.searchsorted(species, names),
            end_product=np.searchsorted(species, names, side="right"),
            first_peer=0,
            end_peer=0,
        ),
        option=records(
            cost=options.cost,
            volume=yields.sum(axis=1),
            products=options.count,
            price=list_prices(forest),
        ),
        yields=yields.astype(np.float32),
        alike=_alike(forest),
        cut_sites=np.flatnonzero(has_wood),
        free_sites=np.empty(0, dtype=np.int64),
        free_stands=np.empty(0, dtype=np.int64),
        sorting=np.arange(len(species) + 1.0) ** forest.exponent,
        categories=forest.categories,
        start_price=start_prices(forest),
        limit=forest.harvest_limit,
        roadside_cost=forest.roadside_cost.astype(np.float32),
        reach=no_gauges,
        need=no_gauges,
        weight=no_gauges,
        hopes=np.empty(0),
    )


def focused(data: Data, sites: Bools, stands: Bools) -> Data:
    """With only these free to change, as far as they have wood or a choice."""
    stand, species = data.stand.copy(), data.stand["first_product"]
    free = np.flatnonzero(stands & (stand["others"] > 0))
    free = free[np.argsort(species[free], kind="stable")]
    stand["first_peer"] = np.searchsorted(species[free], species)
    stand["end_peer"] = np.searchsorted(species[free], species, side="right")
    free_sites = data.cut_sites[sites[data.cut_sites]]
    return data._replace(stand=stand, free_sites=free_sites, free_stands=free)


def softened(data: Data, gauges: Gauges, shortage: Floats, crews: float, hope: Floats) -> Data:
    """With these gauges, and these shares of the true costs of shortage and crews."""
    weight, rules = gauges.weight.copy(), data.rules
    weight[:, 0, 0] *= shortage
    rules = rules._replace(change_cost=crews * rules.change_cost, idle_cost=crews * rules.idle_cost)
    return data._replace(
        rules=rules,
        reach=_rows(gauges.reach),
        need=_rows(gauges.need),
        weight=_rows(weight),
        hopes=np.append(0.0, hope.cumsum()),
    )


def blank_totals(data: Data) -> Totals:
    sites, periods, products = len(data.site), len(data.limit), data.yields.shape[1]
    kinds = dict.fromkeys(["cost", "volume", "holding", "crew_cost"], float)
    return Totals(
        site=blank_records(sites, products=np.int64, **kinds),
        load=np.zeros(periods),
        active=np.zeros(periods, dtype=np.int64),
        done=np.zeros((sites, periods), dtype=np.float32),
        made=np.zeros((sites, products), dtype=np.float32),
        deficit=_rows(data.need),
        flow_cost=np.zeros(products),
    )


def blank_move(data: Data) -> Move:
    periods, products = len(data.limit), data.yields.shape[1]
    wholes = dict.fromkeys(["site", "first", "length", "stand", "option"], np.int64)
    return Move(
        change=blank_records(MOST_CHANGES, crew_cost=float, holding=float, **wholes),
        cut=np.zeros((MOST_CHANGES, periods)),
        amount=np.zeros((MOST_CHANGES, products), dtype=np.float32),
        profile=np.zeros((MOST_CHANGES, periods), dtype=np.float32),
        load=np.zeros(periods),
        active=np.zeros(periods, dtype=np.int64),
        flow_cost=np.zeros(products),
        room=np.zeros(periods),
        heights=np.zeros(periods + 3),
        stack=np.zeros(periods + 3, dtype=np.int64),
    )


def _rows(values: NDArray[Any]) -> Singles:
    """A copy whose rows each fill one line of the processor's cache."""
    spare = np.zeros(values.size + WIDTH, dtype=np.float32)
    skip = -spare.ctypes.data // spare.itemsize % WIDTH
    rows = spare[skip : skip + values.size].reshape(-1, WIDTH)
    rows[:] = values.reshape(-1, WIDTH)
    return rows


def _alike(forest: Forest) -> Ints:
    options, starts = forest.options, forest.options.starts
    alike = np.zeros((len(options.stand), np.diff(starts).max(initial=1)), dtype=np.int64)
    for first, end in pairwise(starts):
        yields = options.yields[first:end]
        distance = np.abs(yields[:, None] - yields).sum(axis=2)
        np.fill_diagonal(distance, np.inf)
        alike[first:end, : end - first] = first + np.argsort(distance, kind="stable")
    return alike
