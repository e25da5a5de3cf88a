"""Where wood lies, with lengths told apart only where they matter.

A mill takes any length, and standing wood can be cut to any, so each has one mixed store for an
assortment. Pits and opening piles have a store for each product.
"""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats, Ints
from distopt.problems.harvest.instance import MILL, NONE, PIT, SUBUNIT, Forest


@dataclass(frozen=True)
class Stores:
    """A link is a lane between two particular stores."""

    site: Ints
    assortment: Ints
    opening: Floats
    ageing: Floats
    mixed: Ints  # the store by site and assortment, or NONE
    link: Ints  # by lane and product, or NONE
    link_lane: Ints
    link_origin: Ints
    link_destination: Ints


def find_stores(forest: Forest) -> Stores:
    kind, fleet = forest.kind[:, None], forest.fleet
    has_mixed = (kind == MILL) | (forest.standing > 0)
    has_own = (kind == PIT) | ((kind == SUBUNIT) & (forest.opening > 0))
    (mixed_site, assortment), (own_site, product) = np.nonzero(has_mixed), np.nonzero(has_own)
    mixed = np.full(has_mixed.shape, NONE)
    mixed[has_mixed] = np.arange(len(mixed_site))
    store = mixed[:, forest.assortment_of]
    store[has_own] = len(mixed_site) + np.arange(len(own_site))
    site = np.append(mixed_site, own_site)

    ends = np.stack([store[fleet.origin], store[fleet.destination]], axis=2)
    exists = ends[..., 0] != NONE
    pairs, first, inverse = np.unique(ends[exists], return_index=True, return_inverse=True, axis=0)
    link = np.full(exists.shape, NONE)
    link[exists] = inverse.ravel()
    opening, ageing = (
        np.bincount(store[store >= 0], volume[store >= 0], len(site)).astype(float)
        for volume in (forest.opening, forest.ageing)
    )
    return Stores(
        site=site,
        assortment=np.append(assortment, forest.assortment_of[product]),
        opening=opening,
        ageing=ageing,
        mixed=mixed,
        link=link,
        link_lane=np.nonzero(exists)[0][first],
        link_origin=pairs[:, 0],
        link_destination=pairs[:, 1],
    )
