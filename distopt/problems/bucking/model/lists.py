"""Priority lists and the number of products on a site, (9)-(12) and (16)."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Bools, Floats, Ints
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.model.runs import Runs
from distopt.solvers.model import Model


@dataclass(frozen=True)
class Lists:
    # A column for each of the given options and each number of products on its site.
    chosen: Ints
    option: Ints
    count: Ints
    # Terms: each m3 of a column puts `rate` m3 of a product at the roadside of a slot.
    column: Ints
    slot: Ints
    product: Ints
    rate: Floats


def add_lists(model: Model, forest: Forest, allowed: Ints, runs: Runs, as_written: bool) -> Lists:
    options, sites = forest.options, forest.shape[0]
    stand, site, own = options.stand[allowed], options.site[allowed], options.count[allowed]
    counts = _possible_counts(forest, allowed)
    count_site, _ = np.nonzero(counts)
    has_count = model.variables(len(count_site), upper=1, integer=True)
    model.add(model.equations(sites, 1)[count_site], has_count)  # (9)
    option, count = np.nonzero(counts[site])
    cost = count**forest.exponent * options.cost[allowed[option]]
    chosen = model.variables(len(option), upper=1, cost=cost, integer=True)
    counted = model.equations(len(has_count))  # (10)
    model.add(counted[_places(counts)[site[option], count]], chosen, own[option])
    model.add(counted, has_count, -np.nonzero(counts)[1])
    if as_written:
        model.add(model.equations(len(options.stands), 1)[stand[option]], chosen)  # (11)
    else:
        by_stand = counts[options.stand_site]
        one = model.equations(int(by_stand.sum()))
        model.add(one[_places(by_stand)[stand[option], count]], chosen)
        model.add(one, has_count[_places(counts)[options.stand_site][by_stand]], -1)

    # The volume of a slot is bucked with one list or another, in every stand.
    volume = forest.sites.volume[site]
    user, slot = np.nonzero((site[:, None] == runs.site) & (volume[:, None] > 0))
    bucked = model.variables(len(user))
    whole = model.equations(len(allowed))  # (12)
    model.add(whole[user], bucked)
    model.add(whole[option], chosen, -volume[option])
    pairs, pair = np.unique(stand[user] * len(runs.site) + slot, return_inverse=True)
    same_share = model.equations(len(pairs))  # (16)
    model.add(same_share[pair], bucked)
    model.add(same_share, runs.cut[pairs % max(len(runs.site), 1)], -1)
    term, product = np.nonzero((options.yields[allowed] > 0)[user])
    rate = options.yields[allowed[user[term]], product] / volume[user[term]]
    return Lists(chosen, option, count, bucked[term], slot[term], product, rate)


def _possible_counts(forest: Forest, allowed: Ints) -> Bools:
    """By site and number of products."""
    options, possible = forest.options, np.zeros((forest.shape[0], len(forest.products) + 1), bool)
    possible[:, 0] = True
    for stand, site in enumerate(options.stand_site):
        own = np.unique(options.count[allowed[options.stand[allowed] == stand]])
        possible[site] = np.any([np.roll(possible[site], count) for count in own], axis=0)
    return possible


def _places(mask: Bools) -> Ints:
    """The number of each true cell among the true ones."""
    return mask.cumsum().reshape(mask.shape) - 1
