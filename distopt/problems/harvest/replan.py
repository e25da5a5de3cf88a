"""A forest from `now` on. A decision is a subunit's team and first period."""

import itertools
from collections import Counter, defaultdict
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa

from distopt.core.types import Tables
from distopt.core.verdict import Verdict, exceeds
from distopt.problems.harvest import schema
from distopt.problems.harvest.check import check
from distopt.problems.harvest.instance import Forest, build_forest
from distopt.problems.harvest.methods.duties import repaired
from distopt.problems.harvest.methods.salvage import routes_of
from distopt.problems.harvest.methods.settling import settle
from distopt.problems.harvest.model.jobs import all_jobs
from distopt.problems.harvest.plan import jobs_of
from distopt.problems.harvest.stability import job_at
from distopt.problems.replanning import Row, before, by_key, edited, joined, keyed, onward, overlaid
from distopt.problems.stability import Choice, Decisions, Subject
from distopt.tables.schema import Column, Dataset, Schema, Table, text

STOCKS = replace(schema.STOCKS, references=())
AGEING = replace(STOCKS, name="ageing")  # what is left of the opening stock
STANDING = replace(schema.STANDING, references=(), optional=True)
CUT = replace(STANDING, name="cut")
TEAMS = Table("teams", (text("team"),), (Column("subunit", str, None),), optional=True)
STATE, ACTUALS = Schema((STOCKS, AGEING, STANDING, TEAMS)), Schema((STOCKS, CUT, TEAMS))
PRODUCT, STAND = ("assortment", "length"), ("subunit", "assortment")
AUTO: dict[str, Any] = {}
TRACE = 1e-5  # m3


def last_period(dataset: Dataset) -> int:
    return dataset.settings["periods"]


def split(plan: Tables, now: int) -> tuple[Tables, Tables]:
    """In the rest, a job that is under way has a first period below 1."""

    def begun(row: Row) -> Row | None:
        return (
            {"last_period": min(row["last_period"], now - 1)} if row["first_period"] < now else None
        )

    past, rest, jobs = before(plan, now), onward(plan, now), plan["assignments"]
    past["assignments"] = edited(jobs, begun)
    rest["assignments"] = edited(
        jobs, lambda r: _moved(r, 1 - now) if r["last_period"] >= now else None
    )
    for part in (past, rest):
        part["legs"] = _legs_of(part["routes"], plan["legs"])
    return past, rest


def _moved(job: Row, by: int) -> Row:
    return {name: job[name] + by for name in ("first_period", "last_period")}


def _legs_of(routes: pa.Table, legs: pa.Table) -> pa.Table:
    names = set(routes["route"].to_pylist())
    return edited(legs, lambda row: {} if row["route"] in names else None)


def join(past: Tables, rest: Tables, now: int) -> Tables:
    taken, rest = set(past["routes"]["route"].to_pylist()), dict(rest)
    free = (name for n in itertools.count(1) if (name := f"route_{n}") not in taken)
    renamed = dict(zip(rest["routes"]["route"].to_pylist(), free, strict=False))
    for name in ("routes", "legs"):
        rest[name] = edited(rest[name], lambda row: {"route": renamed[row["route"]]})
    jobs = {row["subunit"]: row for row in past["assignments"].to_pylist()}
    for row in rest["assignments"].to_pylist():
        new = row | _moved(row, now - 1)
        jobs[row["subunit"]] = new | {"first_period": jobs.get(row["subunit"], new)["first_period"]}
    assignments = schema.ASSIGNMENTS.from_rows([*row.values()] for row in jobs.values())
    return joined(past, rest, now) | {"assignments": assignments}


def restarted(plan: Tables, state: Tables, now: int) -> Tables:
    rest, under_way = split(plan, now)[1], state[TEAMS.name]["subunit"].to_pylist()
    cuts = rest["harvest"].sort_by([("period", "descending")])
    first_cut = by_key(cuts, "subunit", value="period")

    def resumed(job: Row) -> Row:
        first = 1 if job["subunit"] in under_way else first_cut.get(job["subunit"], 1)
        return {"first_period": first} if job["first_period"] < 1 else {}

    return {**rest, "assignments": edited(rest["assignments"], resumed)}


def judge_past(dataset: Dataset, past: Tables, now: int) -> Verdict:
    def not_yet_due(row: Row) -> Row:
        return {"clear_by_period": None} if (row["clear_by_period"] or 0) >= now else {}

    tables, settings = before(dataset.tables, now), {**dataset.settings, "periods": now - 1}
    tables["sites"] = edited(tables["sites"], not_yet_due)
    return check(build_forest(Dataset(tables, settings, {"goes_on": True})), past)


def state(dataset: Dataset, past: Tables, now: int) -> Tables:
    tables = dataset.tables
    stock = _sums(tables["stocks"], "site", *PRODUCT)
    shipped = _sums(past["hauls"], "origin", *PRODUCT)
    stock.update(_sums(past["harvest"], "subunit", *PRODUCT))
    stock.update(_sums(past["hauls"], "destination", *PRODUCT))
    stock.subtract(shipped)
    stock.subtract(_sums(past["consumption"], "mill", *PRODUCT))
    ageing = _sums(dataset.carried.get("ageing", tables["stocks"]), "site", *PRODUCT) - shipped
    left = _left(tables["standing"], _sums(past["harvest"], *STAND))
    teams = by_key(tables["teams"], "team", value="current_subunit")
    has_wood = {stand[0] for stand, volume in left.items() if volume}
    for job in (job for job in past["assignments"].to_pylist() if job["subunit"] in has_wood):
        teams[job["team"]] = job["subunit"]
    return {
        STOCKS.name: keyed(STOCKS, {pile: m3 for pile, m3 in stock.items() if m3 > TRACE}),
        AGEING.name: keyed(AGEING, ageing),
        STANDING.name: keyed(STANDING, left),
        TEAMS.name: keyed(
            TEAMS, {t: site if site in has_wood else None for t, site in teams.items()}
        ),
    }


def _sums(table: pa.Table, *key: str) -> Any:
    sums: Any = Counter()
    for row in table.to_pylist():
        sums[tuple(row[name] for name in key)] += row["volume_m3"]
    return sums


def _left(standing: pa.Table, cut: dict[Any, float]) -> dict[Any, float]:
    """A subunit that the checker counts as cleared has volumes of 0."""
    whole = by_key(standing, *STAND, value="volume_m3")
    size = defaultdict[str, float](float)
    taken = defaultdict[str, float](float)
    for stand, volume in whole.items():
        size[stand[0]] += volume
        taken[stand[0]] += min(cut.get(stand, 0), volume)
    return {
        stand: max(volume - cut.get(stand, 0) - TRACE * (stand in cut), 0)
        * exceeds(size[stand[0]], taken[stand[0]])
        for stand, volume in whole.items()
    }


def measured(dataset: Dataset, state: Tables, actuals: Tables) -> Tables:
    """What is cut beyond the plan lies at the roadside, unless the piles were measured too."""
    whole = by_key(dataset.tables["standing"], *STAND, value="volume_m3")
    left, stock = _sums(state[STANDING.name], *STAND), _sums(state[STOCKS.name], "site", *PRODUCT)
    lengths = defaultdict(list)
    for assortment, length in by_key(dataset.tables["payloads"], *PRODUCT, value="truck"):
        lengths[assortment].append(length)
    for stand, cut in by_key(actuals[CUT.name], *STAND, value="volume_m3").items():
        planned, left[stand] = left[stand], max(whole.get(stand, 0) - cut, 0)
        more = planned - left[stand]
        for pile in ((*stand, length) for length in lengths[stand[1]]):
            change = max(more, -stock[pile])
            stock[pile], more = stock[pile] + change, more - change
    tables = {**state, STANDING.name: keyed(STANDING, left), STOCKS.name: keyed(STOCKS, +stock)}
    return overlaid(STATE, tables, actuals)


def remainder(dataset: Dataset, state: Tables, now: int, afresh: bool) -> Dataset:
    tables = onward(dataset.tables, now)
    left = by_key(state[STANDING.name], *STAND, value="volume_m3")
    tables["standing"] = edited(
        tables["standing"],
        lambda row: {"volume_m3": left.get((row["subunit"], row["assortment"]), row["volume_m3"])},
    )
    has_wood = {row["subunit"] for row in tables["standing"].to_pylist() if row["volume_m3"]}
    sites = set(tables["sites"]["site"].to_pylist())
    products = by_key(tables["payloads"], *PRODUCT, value="truck")
    current = by_key(state[TEAMS.name], "team", value="subunit")

    def deadline(row: Row) -> Row:
        due = row["clear_by_period"] is not None and (row["site"] in has_wood or now == 1)
        return {"clear_by_period": row["clear_by_period"] - now + 1 if due else None}

    def under_way(row: Row) -> Row:
        site = current.get(row["team"])
        return {"current_subunit": site if site in has_wood else None}

    def known(row: Row) -> Row | None:
        return (
            {} if row["site"] in sites and (row["assortment"], row["length"]) in products else None
        )

    tables["sites"] = edited(tables["sites"], deadline)
    tables["teams"] = edited(tables["teams"], under_way)
    tables["stocks"] = edited(state[STOCKS.name], known)
    carried = {"ageing": edited(state[AGEING.name], known), "full_pace": now > 1 and not afresh}
    return Dataset(tables, {**dataset.settings, "periods": last_period(dataset) - now + 1}, carried)


def decisions(forest: Forest, plan: Tables) -> Decisions:
    under_way = {forest.sites[site] for site in forest.current if site >= 0}
    return {
        job_at(row["subunit"]): Choice(row["team"], row["first_period"])
        for row in plan["assignments"].to_pylist()
        if row["first_period"] >= 1 and row["subunit"] not in under_way
    }


def choices(forest: Forest) -> dict[Subject, list[Choice]]:
    found = defaultdict(list)
    for job in (job for job in all_jobs(forest) if job.site not in forest.current):
        found[job_at(forest.sites[job.site])].append(Choice(forest.teams[job.team], job.first + 1))
    return dict(found)


def mended(forest: Forest, plan: Tables) -> Tables:
    """The old jobs and routes as far as the rules allow them, with the best volumes."""
    has_wood = {forest.sites[site] for site in np.flatnonzero(forest.standing.any(axis=1))}

    def possible(row: Row) -> Row | None:
        first, last = max(row["first_period"], 1), min(row["last_period"], forest.periods)
        is_known = row["subunit"] in has_wood and row["team"] in forest.teams
        return {"first_period": first, "last_period": last} if is_known and first <= last else None

    plan = {**plan, "assignments": edited(plan["assignments"], possible)}
    jobs, allowed = jobs_of(forest, plan), set(all_jobs(forest))
    laid_out = repaired(forest, jobs, np.random.default_rng(0))
    # Laying out works at full pace, which the old jobs need not.
    same = {job[:3] for job in jobs} == {job[:3] for job in laid_out or ()} and allowed >= {*jobs}
    for own in [jobs] * same + [laid_out]:
        draft = None if own is None else settle(forest, own, routes_of(forest, plan))
        if draft and check(forest, tables := draft.tables(forest)).feasible:
            return tables
    return plan


def figures(old: Tables, new: Tables) -> dict[str, float]:
    shifts: Counter[tuple[str, int]] = Counter()
    for plan, sign in ((old, -1), (new, 1)):
        for row in plan["routes"].to_pylist():
            shifts[row["schedule"], row["period"]] += sign * row["shifts"]
    return {"shifts_moved": sum(map(abs, shifts.values()))}
