"""Moves on the teams' sequences. They may leave any timing, which is laid out afterwards."""

from numpy.random import Generator

from distopt.core.kernels import inlined
from distopt.problems.harvest.instance import NONE
from distopt.problems.harvest.methods.anneal.teams import Ground, Teams


@inlined
def propose(ground: Ground, teams: Teams, rng: Generator) -> tuple[int, int]:
    """Edits one or two sequences, and gives their teams."""
    site = ground.candidates[int(rng.random() * len(ground.candidates))]
    owner, at = NONE, 0
    for team in range(len(teams.size)):
        for i in range(teams.size[team]):
            if teams.job[team, i].site == site:
                owner, at = team, i
    kind, team = rng.random(), int(rng.random() * len(teams.size))
    periods = ground.capacity.shape[1]
    if owner != NONE and kind < 0.12:
        teams.job[owner, at].wanted = int(rng.random() * periods) if kind < 0.07 else 0
        return owner, owner
    if owner != NONE and kind < 0.2:
        _remove(teams, owner, at)
        return owner, owner
    fixed = int(teams.size[team] > 0 and teams.job[team, 0].site == ground.team[team].current)
    place = fixed + int(rng.random() * (teams.size[team] + 1 - fixed))
    if owner != NONE and team != owner and kind < 0.3:
        _exchange_tails(teams, owner, at, team, fixed)
    elif kind < 0.7 and place < teams.size[team]:
        if owner != NONE:
            teams.job[owner, at].site = teams.job[team, place].site
        teams.job[team, place].site = site
    else:
        if owner != NONE:
            _remove(teams, owner, at)
        _insert(teams, team, min(place, teams.size[team]), site)
    return team, team if owner == NONE else owner


@inlined
def _remove(teams: Teams, team: int, at: int) -> None:
    teams.size[team] -= 1
    for i in range(at, teams.size[team]):
        teams.job[team, i] = teams.job[team, i + 1]


@inlined
def _insert(teams: Teams, team: int, at: int, site: int) -> None:
    for i in range(teams.size[team], at, -1):
        teams.job[team, i] = teams.job[team, i - 1]
    teams.job[team, at].site, teams.job[team, at].wanted = site, 0
    teams.size[team] += 1


@inlined
def _exchange_tails(teams: Teams, one: int, at: int, other: int, fixed: int) -> None:
    """From the period in which the job at this place starts."""
    place = fixed
    while place < teams.size[other] and teams.job[other, place].first < teams.job[one, at].first:
        place += 1
    mine, theirs = teams.size[one] - at, teams.size[other] - place
    for k in range(max(mine, theirs)):
        a, b = teams.job[one, at + k], teams.job[other, place + k]
        a.site, b.site, a.wanted, b.wanted = b.site, a.site, b.wanted, a.wanted
    teams.size[one], teams.size[other] = at + theirs, place + mine
