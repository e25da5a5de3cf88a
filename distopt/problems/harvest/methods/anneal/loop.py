"""Annealing over each team's sequence of subunits, scored by cuts on the cost of everything else.

A team takes its subunits in turn, each from its wanted period or as soon after as the rules allow,
at full pace. One that fits nowhere is dropped.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator

from distopt.core.kernels import called, inlined, kernel
from distopt.core.types import Floats, Ints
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
    total: Floats,
    temperatures: Floats,
    duty: float,
    rng: Generator,
) -> None:
    """All three come in alike, and `total` is room for the value of each cut."""
    _lay_out_all(ground, cuts, trial, duty)
    for team in range(len(teams.size)):
        _copy(trial, teams, team)
        _copy(trial, best, team)
    cost = least = _add_up(cuts, teams, total)
    for temperature in temperatures:
        one, other = propose(ground, trial, rng)
        if one == NONE:
            continue
        _mark(ground, teams, trial.occupant, one, other, False)
        _lay_out(ground, cuts, trial, one, duty)
        if other != one:
            _lay_out(ground, cuts, trial, other, duty)
        if _cost(total, teams, trial, one, other) < cost - temperature * math.log(1 - rng.random()):
            _copy(trial, teams, one)
            _copy(trial, teams, other)
            cost = _add_up(cuts, teams, total)
        else:
            _mark(ground, trial, trial.occupant, one, other, False)
            _mark(ground, teams, trial.occupant, one, other, True)
            _copy(teams, trial, one)
            _copy(teams, trial, other)
        if cost < least:
            least = cost
            for team in range(len(teams.size)):
                _copy(teams, best, team)


@inlined
def _lay_out_all(ground: Ground, cuts: Cuts, teams: Teams, duty: float) -> None:
    for team in range(len(teams.size)):  # work under way claims its unit first
        size = teams.size[team]
        teams.size[team] = min(size, int(ground.team[team].current != NONE))
        _lay_out(ground, cuts, teams, team, duty)
        teams.size[team] = size
    for team in range(len(teams.size)):
        _lay_out(ground, cuts, teams, team, duty)


@inlined
def _add_up(cuts: Cuts, teams: Teams, total: Floats) -> float:
    """Fills in the value of each cut, and gives the highest."""
    for k in range(len(total)):
        total[k] = cuts.constant[k]
    for team in range(len(teams.size)):
        for k in range(len(total)):
            total[k] += teams.value[team, k]
    return _cost(total, teams, teams, 0, 0) if len(teams.size) else 0.0


@inlined
def _cost(total: Floats, teams: Teams, trial: Teams, one: int, other: int) -> float:
    """Of the trial, which differs in these teams alone."""
    highest = -np.inf
    for k in range(len(total)):
        change = trial.value[one, k] - teams.value[one, k]
        if other != one:
            change += trial.value[other, k] - teams.value[other, k]
        highest = max(highest, total[k] + change)
    return highest


@called
def _mark(ground: Ground, teams: Teams, occupant: Ints, one: int, other: int, busy: bool) -> None:
    """Claims the units of these teams' jobs for them, or frees them."""
    for team in (one, other):
        for i in range(teams.size[team]):
            job = teams.job[team, i]
            for period in range(job.first, min(job.end + 1, occupant.shape[1])):
                occupant[ground.site[job.site].unit, period] = team if busy else NONE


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
