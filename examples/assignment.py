"""Generalised assignment on islands: python assignment.py FILE SECONDS

FILE has OR-Library's format. The last line printed lists each job's agent, counted from 0.
"""

import json
import sys
from pathlib import Path

import numba
import numpy as np

import distopt


@numba.njit
def cost(agent_of, price, need, capacity):
    """The price of all jobs, and the load beyond the agents' capacities as the violation."""
    total, room = 0, capacity.copy()
    for job, agent in enumerate(agent_of):
        total += price[job, agent]
        room[agent] -= need[job, agent]
    overload = 0
    for left in room:
        overload += max(-left, 0)
    return total, overload


numbers = np.array(Path(sys.argv[1]).read_text().split(), dtype=int)
agents, jobs = numbers[:2]
price, need = numbers[2:-agents].reshape(2, agents, jobs).transpose(0, 2, 1).copy()
encoding = distopt.Integer(jobs, 0, agents - 1)
instance = distopt.define(encoding, cost, args=(price, need, numbers[-agents:]))
result = distopt.solve(instance, time_limit=float(sys.argv[2]), workers=2)
print(f"cost {result.objective}, violation {result.violation}, {result.evaluations:,} evaluations")
print(json.dumps(result.solution.tolist()))
