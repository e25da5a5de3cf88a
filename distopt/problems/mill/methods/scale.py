"""The size of a mill's costs, from which temperatures, penalties and step sizes follow."""

import numpy as np

from distopt.problems.mill.instance import Mill


def cost_scale(mill: Mill) -> float:
    """A typical changeover, or holding a period's output for a period if that costs more."""
    possible = mill.can_make[:, :, None] & mill.can_make[:, None, :]
    batch = mill.period_hours.mean() * mill.rate[mill.can_make].mean()
    usual = max(_typical(mill.changeover_cost[possible]), batch * _typical(mill.holding_cost))
    steam = mill.steam_value * mill.steam_per_m3 * mill.burn_rate * mill.period_hours.mean()
    return float(usual or 0.1 * batch * _typical(mill.backlog_cost) or 0.1 * steam or 1.0)


def _typical(costs: np.ndarray) -> float:
    return float(np.median(costs[costs > 0])) if costs.any() else 0.0
