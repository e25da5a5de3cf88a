"""Annealing over each team's sequence of subunits, scored by cuts on the cost of everything else.

A team takes its subunits in turn, each from its wanted period or as soon after as the rules allow,
at full pace. One that fits nowhere is dropped.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from distopt.core.kernels import called, inlined, kernel
from distopt.core.types import Floats
from distopt.problems.harvest.instance import NONE
from distopt.problems.harvest.methods.anneal.moves import propose
from distopt.problems.harvest.methods.anneal.teams import Cuts, Ground, Teams


@kernel
def anneal(
    ground: Ground,
    cuts: Cuts,
    teams: Teams,
    trial: Teams,
    best: Teams,
    temperatures: Floats,
    duty: float,
    rng: Generator,
) -> float:
    """All three come in alike. Gives the cost of `best`, less `duty` for each duty done."""
    count = len(teams.size)
    for team in range(count):  # work under way claims its unit first
        size = teams.size[team]
        teams.size[team] = min(size, int(ground.team[team].current != NONE))
        _lay_out(ground, cuts, teams, team, duty)
        teams.size[team] = size
    for team in range(count):
        _vacate(teams, team)
        _lay_out(ground, cuts, teams, team, duty)
    for team in range(count):
        _copy(teams, trial, team)
        _copy(teams, best, team)
        _occupy(ground, trial, team, team)
    cost = least = _cost(cuts, teams)
    for temperature in temperatures:
        one, other = propose(ground, trial, rng)
        if one == NONE:
            continue
        _vacate(trial, one)
        _vacate(trial, other)
        _lay_out(ground, cuts, trial, one, duty)
        if other != one:
            _lay_out(ground, cuts, trial, other, duty)
        new = _cost(cuts, trial)
        accepted = new < cost - temperature * math.log(1 - rng.random())
        source, target = (trial, teams) if accepted else (teams, trial)
        for team in (one, other):
            _copy(source, target, team)
        if not accepted:
            _occupy(ground, trial, one, other)
        cost = new if accepted else cost
        if cost < least:
            least = cost
            for team in range(count):
                _copy(teams, best, team)
    return least


@inlined
def _cost(cuts: Cuts, teams: Teams) -> float:
    highest = -np.inf
    for k in range(len(cuts.constant)):
        cost = cuts.constant[k]
        for team in range(len(teams.size)):
            cost += teams.value[team, k]
        highest = max(highest, cost)
    return highest


@inlined
def _vacate(teams: Teams, team: int) -> None:
    for unit in range(teams.occupant.shape[0]):
        for period in range(teams.occupant.shape[1]):
            if teams.occupant[unit, period] == team:
                teams.occupant[unit, period] = NONE


@inlined
def _occupy(ground: Ground, teams: Teams, one: int, other: int) -> None:
    _vacate(teams, one)
    _vacate(teams, other)
    for team in (one, other):
        for i in range(teams.size[team]):
            job = teams.job[team, i]
            for period in range(job.first, min(job.end + 1, teams.occupant.shape[1])):
                teams.occupant[ground.site[job.site].unit, period] = team


@called
def _copy(source: Teams, target: Teams, team: int) -> None:
    target.size[team] = source.size[team]
    for i in range(source.size[team]):
        target.job[team, i] = source.job[team, i]
    for k in range(source.value.shape[1]):
        target.value[team, k] = source.value[team, k]


@called
def _lay_out(ground: Ground, cuts: Cuts, teams: Teams, team: int, duty: float) -> None:
    capacity, value, periods = ground.capacity[team], teams.value[team], ground.capacity.shape[1]
    value[:] = 0
    now, used, visits, kept, credit = 0, 0.0, 0, 0, 0.0
    for i in range(teams.size[team]):
        job = teams.job[team, i]
        site, end, under_way = ground.site[job.site], NONE, job.site == ground.team[team].current
        for first in range(now if under_way else max(now, job.wanted), 1 if under_way else periods):
            job.first, job.head = first, min(capacity[first] - used * (first == now), site.size)
            end = _end_of(ground, teams, team, job)
            if end != NONE:
                break
        if end == NONE or end > site.deadline:
            continue
        left, volume = site.size, 0.0
        for period in range(job.first, min(end + 1, periods)):
            volume = job.head if period == job.first else min(capacity[period], left)
            left -= volume
            teams.occupant[site.unit, period] = team
            slope = cuts.slope[job.site, period]
            for k in range(len(value)):
                value[k] += volume * slope[k]
        credit += ground.team[team].shortfall * (site.size - left) + duty * site.must
        credit -= ground.job_price[job.site, team, job.first]
        job.end, teams.job[team, kept], kept = end, job, kept + 1
        used, visits = (used + volume, visits + 1) if end == now else (volume, 1)
        now = end
        if end < periods and (not ground.moves or visits == 2 or used >= capacity[end] - 1e-6):
            now, used, visits = end + 1, 0.0, 0
    teams.size[team] = kept
    for k in range(len(value)):
        value[k] -= credit


@inlined
def _end_of(ground: Ground, teams: Teams, team: int, job: Any) -> int:
    site, capacity = ground.site[job.site], ground.capacity[team]
    left = site.size
    for period in range(job.first, len(capacity)):
        occupant = teams.occupant[site.unit, period]
        if (
            not ground.can_harvest[job.site, period]
            or capacity[period] == 0
            or (occupant != NONE and occupant != team)
        ):
            return NONE
        left -= job.head if period == job.first else capacity[period]
        if left <= 1e-9:
            return period
    return len(capacity)
