"""A large forest cut into small ones, whose plans add up to a plan of the whole.

A district has some of the planning units and teams. It has the same share of every mill's and pit's
demand, stock and limits as it has of the wood, and that share of each kind of truck's shifts.
"""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from distopt.core.types import Bools, Floats, Ints
from distopt.problems.harvest.instance import NONE, SUBUNIT, Fleet, Forest
from distopt.problems.harvest.plan import Job, Route, Routes


@dataclass(frozen=True)
class District:
    """Its sites keep their numbers. Its teams, offers and lanes are numbered anew."""

    has_site: Bools  # every district has the mills, pits and bases
    share: float
    teams: Ints
    offers: Ints
    shifts: Floats
    lanes: Ints

    def forest(self, whole: Forest) -> Forest:
        own, teams = self.has_site, self.teams
        part = np.where(whole.kind == SUBUNIT, own, self.share)
        limit_part = np.where(part > 0, part, 1.0)
        return replace(
            whole,
            teams=tuple(whole.teams[team] for team in teams),
            unit=np.unique(np.where(own, whole.unit, NONE), return_inverse=True)[1],
            deadline=np.where(own, whole.deadline, np.inf),
            max_stock=np.where(own, whole.max_stock * limit_part, np.inf),
            load_limit=np.where(own, whole.load_limit * limit_part, np.inf),
            standing=whole.standing * part[:, None],
            opening=whole.opening * part[:, None],
            ageing=whole.ageing * part[:, None],
            demand=whole.demand * part[:, None, None],
            min_stock=whole.min_stock * part[:, None, None],
            shortfall_cost=whole.shortfall_cost[teams],
            current=whole.current[teams],
            capacity=whole.capacity[teams],
            fleet=self._fleet(whole.fleet),
        )

    def _fleet(self, fleet: Fleet) -> Fleet:
        by_offer = "schedule period base min_minutes max_minutes cost_per_minute idle_cost payload"
        by_lane = "origin destination lane_minutes"
        parts = {name: getattr(fleet, name)[self.offers] for name in by_offer.split()}
        parts |= {name: getattr(fleet, name)[self.lanes] for name in by_lane.split()}
        return replace(fleet, shifts=self.shifts, **parts)

    def own_jobs(self, jobs: list[Job]) -> list[Job]:
        number = {team: n for n, team in enumerate(self.teams.tolist())}
        return [job._replace(team=number[job.team]) for job in jobs if job.team in number]

    def whole_jobs(self, jobs: list[Job]) -> list[Job]:
        return [job._replace(team=int(self.teams[job.team])) for job in jobs]

    def whole_routes(self, routes: Routes) -> Routes:
        offers, lanes = self.offers.tolist(), self.lanes.tolist()
        return Counter(
            {
                Route(offers[offer], tuple((lanes[lane], product) for lane, product in legs)): count
                for (offer, legs), count in routes.items()
            }
        )


def divide(forest: Forest, jobs: list[Job], count: int) -> list[District]:
    """Into at most `count` districts, as alike as can be. Each of the jobs lies within one."""
    fleet, is_subunit = forest.fleet, forest.kind == SUBUNIT
    of_site, of_team = _deal(forest, jobs, count)
    wood = (forest.standing.sum(axis=1) + forest.opening.sum(axis=1)) * is_subunit
    shares = np.bincount(of_site, wood, count) / max(wood.sum(), 1e-9)
    shifts, districts = _divide_shifts(fleet, shares), []
    for n in np.flatnonzero(shares):
        has_site, offers = ~is_subunit | (of_site == n), np.flatnonzero(shifts[n])
        teams, lanes = np.flatnonzero(of_team == n), np.flatnonzero(has_site[fleet.origin])
        districts.append(District(has_site, shares[n], teams, offers, shifts[n, offers], lanes))
    return districts


def _deal(forest: Forest, jobs: list[Job], count: int) -> tuple[Ints, Ints]:
    """Each site's and team's district. The largest go first, to where their like is scarcest."""
    units, teams = int(forest.unit.max()) + 1, len(forest.teams)
    team, site = np.array(jobs, dtype=np.int64).reshape(-1, 4).T[:2]
    ties = coo_array((np.ones(len(team)), (forest.unit[site], units + team)), (units + teams,) * 2)
    groups, group = connected_components(ties, directed=False)

    size, piles = forest.standing.sum(axis=1)[:, None], forest.opening.sum(axis=1)[:, None]
    seasons = size * forest.can_harvest * forest.can_haul
    by_site = np.hstack([forest.standing, piles, seasons]) * (forest.kind == SUBUNIT)[:, None]
    wanted = forest.shortfall_cost * forest.capacity.sum(axis=1)
    by_team = np.column_stack([forest.capacity, wanted])
    traits = np.zeros((groups, by_site.shape[1] + by_team.shape[1]))
    np.add.at(traits[:, : by_site.shape[1]], group[forest.unit], by_site)
    np.add.at(traits[:, by_site.shape[1] :], group[units:], by_team)
    traits /= traits.sum(axis=0).clip(1e-9)

    held, district = np.zeros((count, traits.shape[1])), np.zeros(groups, dtype=np.int64)
    for one in np.argsort(-traits.sum(axis=1), kind="stable"):
        district[one] = np.argmin(held @ traits[one])
        held[district[one]] += traits[one]
    return district[group[forest.unit]], district[group[units:]]


def _divide_shifts(fleet: Fleet, shares: Floats) -> Floats:
    """By district and offer. Like shifts are laid in a line and cut, so few offers are split."""
    _, kind = np.unique(np.column_stack([fleet.period, fleet.payload]), axis=0, return_inverse=True)
    shifts = np.zeros((len(shares), len(fleet.shifts)))
    for offers in (np.flatnonzero(kind.ravel() == one) for one in np.unique(kind)):
        ends = fleet.shifts[offers].cumsum()
        cuts = np.rint(np.append(0, shares.cumsum()) * ends[-1])
        shifts[:, offers] = np.diff(cuts[:, None].clip(ends - fleet.shifts[offers], ends), axis=0)
    return shifts
