"""The best choice among some depots, by a MIP."""

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from depots.instance import Network, Region, choose
from distopt.plugin import Limits


def best_network(
    region: Region, kept: np.ndarray, free: np.ndarray, limits: Limits
) -> tuple[Network | None, bool]:
    """The `kept` depots stay open. Also tells whether the search was complete."""
    opening = region.prices[1] - region.prices[0]
    otherwise = region.haul[kept].min(0, initial=region.haul.max() + abs(opening).max() + 1)
    saving = otherwise - region.haul[free]
    depot, customer = np.nonzero(saving > 0)
    count, links = free.sum(), len(depot)
    # A variable for each free depot, and then one for each link that would save something.
    variable = sparse.eye(count + links, format="csr")
    serves = sparse.eye(len(otherwise), format="csc")[:, customer] @ variable[count:]
    found = milp(
        np.append(opening[free], -saving[depot, customer]),
        constraints=[
            LinearConstraint(serves, ub=1),
            LinearConstraint(variable[count:] - variable[depot], ub=0),
        ],
        integrality=np.arange(count + links) < count,
        bounds=Bounds(0, 1),
        options={"time_limit": limits.seconds, "node_limit": limits.nodes},
    )
    if found.x is None:
        return None, False
    is_open = kept.copy()
    is_open[free] = found.x[:count] > 0.5
    return (choose(region, is_open) if is_open.any() else None), found.status == 0
