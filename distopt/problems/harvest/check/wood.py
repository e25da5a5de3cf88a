"""The rules for stocks and consumption."""

import numpy as np

from distopt.core.types import Floats
from distopt.core.verdict import exceeds
from distopt.problems.harvest.check.audit import Audit, share
from distopt.problems.harvest.instance import SUBUNIT


def audit_wood(audit: Audit) -> None:
    forest = audit.forest
    consumed, shipped = _flow(audit, "consumption", "mill"), _flow(audit, "hauls", "origin")
    inflow = _flow(audit, "harvest", "subunit") + _flow(audit, "hauls", "destination")
    outflow = consumed + shipped
    audit.stock = stock = forest.opening[..., None] + (inflow - outflow).cumsum(axis=2)
    # Wood cannot leave a subunit in the period in which it is cut.
    on_hand = stock + outflow - inflow * (forest.kind == SUBUNIT)[:, None, None]
    for s, p, t in np.argwhere(outflow > on_hand):
        what = (
            f"{outflow[s, p, t]:.7g} m3 of {' '.join(forest.products[p])} leave {forest.sites[s]}"
        )
        message = f"Period {t + 1}: {what}, which has {on_hand[s, p, t]:.7g} on hand."
        audit.require(not exceeds(outflow[s, p, t], on_hand[s, p, t]), message)
    total = stock.sum(axis=1)
    for s, t in np.argwhere(total > forest.max_stock[:, None]):
        what = f"{forest.sites[s]} ends with {total[s, t]:.7g} m3"
        message = f"Period {t + 1}: {what}, but holds {forest.max_stock[s]:g}."
        audit.require(not exceeds(total[s, t], forest.max_stock[s]), message)
    belongs = np.arange(len(forest.assortments))[:, None] == forest.assortment_of
    used = belongs @ consumed
    lacking = (forest.min_stock - belongs @ stock).clip(0) * (forest.min_stock > 0)
    for s, a, t in np.argwhere(used > forest.demand):
        what = f"{forest.sites[s]} uses {used[s, a, t]:.7g} m3 of {forest.assortments[a]}"
        message = f"Period {t + 1}: {what}, but its demand is {forest.demand[s, a, t]:g}."
        audit.require(not exceeds(used[s, a, t], forest.demand[s, a, t]), message)
    stale = (forest.ageing - shipped.sum(axis=2)).clip(0).sum(axis=1)
    audit.verdict.costs |= {
        "storage": float((forest.holding_cost * total).sum()),
        "shortage": float((forest.shortage_cost * (forest.demand - used)).sum()),
        "low_stock": float((forest.low_stock_cost * lacking).sum()),
        "stale_wood": float(forest.stale_cost @ stale),
    }
    audit.verdict.indicators |= {
        "demand_share": share(used.sum(), forest.demand.sum()),
        "min_stock_share": share((forest.min_stock - lacking).sum(), forest.min_stock.sum()),
    }


def _flow(audit: Audit, table: str, place: str) -> Floats:
    """By site, product and period."""
    flow = np.zeros((*audit.forest.opening.shape, audit.forest.periods))
    for row in audit.rows[table]:
        product = audit.product[row["assortment"], row["length"]]
        flow[audit.site[row[place]], product, row["period"] - 1] += row["volume_m3"]
    return flow
