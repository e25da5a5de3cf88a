"""The rules for teams and their jobs."""

import itertools
from collections import Counter, defaultdict

import numpy as np

from distopt.core.types import Floats
from distopt.core.verdict import exceeds
from distopt.problems.harvest.check.audit import Audit, Row, share

Span = tuple[int, int, str]  # first period, end (after the horizon if unfinished), subunit


def audit_teams(audit: Audit) -> None:
    forest = audit.forest
    jobs = {row["subunit"]: row for row in audit.rows["assignments"]}
    cut, output = _volumes(audit, jobs)
    spans = defaultdict(list)
    occupant: dict[tuple[int, int], str] = {}
    for site, job in jobs.items():
        spans[job["team"]].append(_audit_job(audit, job, cut[audit.site[site]]))
        for period in range(job["first_period"], job["last_period"] + 1):
            other = occupant.setdefault((forest.unit[audit.site[site]], period), job["team"])
            message = f"Period {period}: {other} and {job['team']} are both in the unit of {site}."
            audit.require(other == job["team"], message)
    ends = {site: end for own in spans.values() for _, end, site in own}
    for site, deadline in zip(forest.sites, forest.deadline + 1, strict=True):
        audit.require(
            ends.get(site, np.inf) <= deadline, f"{site} is not cleared by period {deadline:g}."
        )
    for team, current in zip(forest.teams, forest.current, strict=True):
        _audit_order(
            audit, team, sorted(spans[team]), forest.sites[current] if current >= 0 else None
        )
    unused, priority = (forest.capacity - output).sum(axis=1), forest.shortfall_cost > 0
    audit.verdict.costs["team_shortfall"] = float(forest.shortfall_cost @ unused)
    audit.verdict.indicators["harvested_m3"] = float(output.sum())
    audit.verdict.indicators["priority_harvest_share"] = share(
        output[priority].sum(), forest.capacity[priority].sum()
    )


def _volumes(audit: Audit, jobs: dict[str, Row]) -> tuple[Floats, Floats]:
    """Gives what is cut by site and period, and by team and period."""
    forest = audit.forest
    cut, output = np.zeros(forest.can_harvest.shape), np.zeros(forest.capacity.shape)
    taken = np.zeros(forest.standing.shape)
    for row in audit.rows["harvest"]:
        site = row["subunit"]
        team = row["team"]
        period = row["period"]
        job = jobs.get(row["subunit"])
        assigned = (
            job and job["team"] == team and job["first_period"] <= period <= job["last_period"]
        )
        audit.require(
            assigned, f"Period {period}: {team} cuts in {site}, but is not assigned there."
        )
        cut[audit.site[site], period - 1] += row["volume_m3"]
        output[forest.teams.index(team), period - 1] += row["volume_m3"]
        taken[audit.site[site], forest.assortments.index(row["assortment"])] += row["volume_m3"]
    for s, a in np.argwhere(taken > forest.standing):
        message = f"{forest.sites[s]}: {taken[s, a]:.7g} m3 of {forest.assortments[a]} are cut"
        audit.require(
            not exceeds(taken[s, a], forest.standing[s, a]),
            f"{message}, but {forest.standing[s, a]:g} stand.",
        )
    for h, t in np.argwhere(output > forest.capacity):
        message = f"Period {t + 1}: {forest.teams[h]} cuts {output[h, t]:.7g} m3"
        audit.require(
            not exceeds(output[h, t], forest.capacity[h, t]),
            f"{message}, but can cut {forest.capacity[h, t]:g}.",
        )
    return cut, output


def _audit_job(audit: Audit, job: Row, cut: Floats) -> Span:
    forest, site, team = audit.forest, job["subunit"], job["team"]
    first = job["first_period"]
    last = job["last_period"]
    capacity = forest.capacity[forest.teams.index(team)]
    size = forest.standing[audit.site[site]].sum()
    cleared = not exceeds(size, cut[first - 1 : last].sum())
    end = last if cleared else forest.periods + 1
    audit.require(cleared or last == forest.periods, f"{team} leaves {site} before it is cleared.")
    if not forest.mid_period_moves:
        audit.require(
            capacity[first - 1 : last - 1].sum() < size,
            f"{team} stays in {site} longer than needed.",
        )
    for period in range(first, last + 1):
        when = f"Period {period}"
        audit.require(
            forest.can_harvest[audit.site[site], period - 1],
            f"{when}: {site} is closed to harvesting.",
        )
        audit.require(capacity[period - 1], f"{when}: {team} is off, but has a job in {site}.")
        goes_on = forest.mid_period_moves or forest.dataset.carried.get("goes_on")
        if first < period < end or not (cleared or goes_on):
            slow = exceeds(capacity[period - 1], cut[period - 1])
            audit.require(not slow, f"{when}: {team} must cut at its full capacity in {site}.")
    return first, end, site


def _audit_order(audit: Audit, team: str, spans: list[Span], current: str | None) -> None:
    for (_, end, site), (first, _, following) in itertools.pairwise(spans):
        in_order = first > end or (first == end and audit.forest.mid_period_moves)
        audit.require(in_order, f"{team} starts in {following} before it is done in {site}.")
    visits = Counter(period for first, end, _ in spans for period in range(first, end + 1))
    for period, count in visits.items():
        audit.require(
            count <= 2, f"Period {period}: {team} visits {count} subunits; two are allowed."
        )
    if current:
        leads = spans and (1, spans[0][1], current) in spans
        audit.require(leads, f"{team} must go on in {current} first, from period 1.")
