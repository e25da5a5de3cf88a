"""The price of changing an old plan, as a forest's search sees it."""

import numpy as np

from distopt.core.types import Floats
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.plan import FIRST, SITE, Choices
from distopt.problems.stability import Choice, Subject


def start_of(site: str) -> Subject:
    return Subject("start", site)


def list_of(site: str, species: str) -> Subject:
    return Subject("list", site, species)


def list_prices(forest: Forest) -> Floats:
    """By option."""
    options, prices = forest.options, np.zeros(len(forest.options.stand))
    for option, stand in enumerate(options.stands[stand] for stand in options.stand):
        if forest.stability and stand[0] not in forest.begun:
            choice = Choice(options.priority_list[option])
            prices[option] = forest.stability.price_of(list_of(*stand), choice)
    return prices


def start_prices(forest: Forest) -> Floats:
    """By site and first period."""
    prices = np.zeros(forest.shape)
    for site, name in enumerate(forest.sites.names):
        if forest.stability and name not in forest.begun:
            starts = (Choice("", period + 1) for period in range(forest.periods))
            prices[site] = [forest.stability.price_of(start_of(name), start) for start in starts]
    return prices


def price_of_changes(forest: Forest, chosen: Choices) -> float:
    if not forest.stability:
        return 0.0
    starts = start_prices(forest)[chosen.runs[:, SITE], chosen.runs[:, FIRST]]
    return float(list_prices(forest)[chosen.options].sum() + starts.sum())
