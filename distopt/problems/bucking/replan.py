"""A forest from `now` on. The decisions are each site's first period and each stand's list."""

import math
from collections import defaultdict
from dataclasses import replace

import numpy as np
import pyarrow as pa

from distopt.core.types import Tables
from distopt.core.verdict import Verdict, exceeds
from distopt.problems.bucking import schema
from distopt.problems.bucking.check import check
from distopt.problems.bucking.instance import Forest, build_forest
from distopt.problems.bucking.methods.screening import plain_conflict
from distopt.problems.bucking.methods.settling import settle
from distopt.problems.bucking.plan import FIRST, SITE, all_runs, choices_near
from distopt.problems.bucking.stability import list_of, start_of
from distopt.problems.bucking.stems import Yields, yields_of
from distopt.problems.replanning import Row, before, by_key, edited, joined, keyed, onward, overlaid
from distopt.problems.stability import Choice, Decisions, Subject
from distopt.tables.schema import Column, Dataset, Schema, Table, text

PILE, ITEM = ("site", "species", "log_type"), ("mill", "species", "log_type")
_SITE, _VOLUME = (text("site"),), (Column("volume_m3"),)
LEFT = Table("left", _SITE, _VOLUME, optional=True)  # on the sites that are begun
CUT = replace(LEFT, name="cut")
WORKED = Table("worked", _SITE, (Column("periods", int),), optional=True)
CREWS = Table("crews", _SITE, (Column("capacity_m3"),), optional=True)
LISTS = replace(schema.BUCKING, name="lists", optional=True)
PILES = replace(schema.PILES, references=())
YARDS = Table("mill_stock", tuple(map(text, ITEM)), _VOLUME, optional=True)
STATE = Schema((LEFT, WORKED, CREWS, LISTS, PILES, YARDS))
ACTUALS = Schema((CUT, CREWS, LISTS, PILES, YARDS))
AUTO = {"exploration": 0}  # a new plan would differ in most lists, and seldom cost less
TRACE = 2e-5  # m3; more than the rounding of a plan's volumes adds up to


def last_period(dataset: Dataset) -> int:
    return dataset.tables["periods"].num_rows


def split(plan: Tables, now: int) -> tuple[Tables, Tables]:
    past, rest = before(plan, now), onward(plan, now)
    begun = _runs(past)
    past["bucking"] = edited(plan["bucking"], lambda row: {} if row["site"] in begun else None)
    rest["bucking"] = edited(plan["bucking"], lambda row: None if row["site"] in begun else {})
    return past, rest


def _runs(plan: Tables) -> dict[str, list[Row]]:
    runs = defaultdict(list)
    for row in plan["harvest"].sort_by("period").to_pylist():
        if row["capacity_m3"] > 0:
            runs[row["site"]].append(row)
    return dict(runs)


def join(past: Tables, rest: Tables, now: int) -> Tables:
    return joined(past, rest, now) | {
        "bucking": keyed(schema.BUCKING, _lists(past["bucking"]) | _lists(rest["bucking"]))
    }


def _lists(table: pa.Table) -> dict[tuple[str, str], str]:
    return by_key(table, "site", "species", value="priority_list")


def restarted(plan: Tables, state: Tables, now: int) -> Tables:
    left = by_key(state[LEFT.name], "site", value="volume_m3")
    lists = edited(plan["bucking"], lambda row: {} if left.get(row["site"], 1) else None)
    return onward(plan, now) | {"bucking": lists}


def judge_past(dataset: Dataset, past: Tables, now: int) -> Verdict:
    begun, tables = _runs(past), before(dataset.tables, now)
    tables |= _with_yields(tables, yields_of(dataset), dict.fromkeys(begun, 1.0))
    return check(build_forest(Dataset(tables, dataset.settings, {"goes_on": True})), past)


def _with_yields(tables: Tables, yields: Yields, shares: dict[str, float]) -> Tables:
    """Only for the sites that have a share."""
    rows = (
        (*key, log_type, volume * shares[key[0]])
        for key, logs in yields.items()
        for log_type, volume in logs.items()
        if key[0] in shares
    )
    return {"yields": schema.YIELDS.from_rows(rows), "stands": tables["stands"].slice(0, 0)}


def state(dataset: Dataset, past: Tables, now: int) -> Tables:
    tables, runs, yields = dataset.tables, _runs(past), yields_of(dataset)
    volume, lists = by_key(tables["sites"], "site", value="volume_m3"), _lists(past["bucking"])
    cut = {site: sum(row["volume_m3"] for row in run) for site, run in runs.items()}
    left = {site: volume[site] for site in dataset.carried.get("begun", ()) if site in volume}
    left |= {site: _left(volume[site], cut[site]) for site in runs}
    piles = defaultdict(float, by_key(tables["forest_stock"], *PILE, value="volume_m3"))
    for stand, name in lists.items():
        for log_type, whole in yields[(*stand, name)].items():
            piles[(*stand, log_type)] += whole * cut[stand[0]] / (volume[stand[0]] or 1)
    net = defaultdict(float, by_key(tables["demand"], *ITEM, "period", value="volume_m3"))
    for site, *item, period, shipped in zip(*past["shipments"].to_pydict().values(), strict=True):
        piles[(site, *item[1:])] -= shipped
        net[(*item, period)] -= shipped
    yards = by_key(tables["mill_products"], *ITEM, value="opening_stock_m3")
    for period in range(1, now):
        yards = {item: max(stock - net[(*item, period)], 0) for item, stock in yards.items()}
    crews = by_key(tables["sites"], "site", value="opening_capacity_m3")
    return {
        LEFT.name: keyed(LEFT, left),
        WORKED.name: keyed(WORKED, {site: len(run) for site, run in runs.items()}),
        CREWS.name: keyed(CREWS, crews | {site: r[-1]["capacity_m3"] for site, r in runs.items()}),
        LISTS.name: keyed(LISTS, dataset.carried.get("lists", {}) | lists),
        PILES.name: keyed(PILES, {pile: m3 for pile, m3 in piles.items() if m3 > TRACE}),
        YARDS.name: keyed(YARDS, yards),
    }


def _left(volume: float, cut: float) -> float:
    return volume - cut - TRACE if exceeds(volume, cut) else 0.0


def measured(dataset: Dataset, state: Tables, actuals: Tables) -> Tables:
    """What is cut beyond the plan lies at the roadside, unless the piles were measured too."""
    volume, yields = by_key(dataset.tables["sites"], "site", value="volume_m3"), yields_of(dataset)
    left = by_key(state[LEFT.name], "site", value="volume_m3")
    piles = defaultdict(float, by_key(state[PILES.name], *PILE, value="volume_m3"))
    lists = _lists(state[LISTS.name]) | _lists(actuals[LISTS.name])
    for site, cut in by_key(actuals[CUT.name], "site", value="volume_m3").items():
        planned, left[site] = left.get(site, volume[site]), _left(volume[site], cut)
        more = (planned - left[site]) / (volume[site] or 1)
        for stand in (stand for stand in lists if stand[0] == site):
            for log_type, whole in yields.get((*stand, lists[stand]), {}).items():
                piles[(*stand, log_type)] = max(piles[(*stand, log_type)] + more * whole, 0)
    tables = {**state, LEFT.name: keyed(LEFT, left), PILES.name: keyed(PILES, piles)}
    return overlaid(STATE, tables, actuals)


def remainder(dataset: Dataset, state: Tables, now: int, afresh: bool) -> Dataset:
    tables, yields = onward(dataset.tables, now), yields_of(dataset)
    volume = by_key(tables["sites"], "site", value="volume_m3")
    left = by_key(state[LEFT.name], "site", value="volume_m3")
    crews = by_key(state[CREWS.name], "site", value="capacity_m3")
    yards = by_key(state[YARDS.name], *ITEM, value="volume_m3")
    lists = _lists(state[LISTS.name])

    def from_now(row: Row) -> Row:
        site, own = row["site"], left.get(row["site"], row["volume_m3"])
        share = row["min_share"]
        if site in left and own and not afresh:
            share = min(share * row["volume_m3"] / own, 1) * (1 - 1e-6)
        crew = crews.get(site, row["opening_capacity_m3"]) if own else 0.0
        return {"volume_m3": own, "min_share": share, "opening_capacity_m3": crew}

    def opening_stock(row: Row) -> Row:
        item = tuple(row[name] for name in ITEM)
        return {"opening_stock_m3": yards.get(item, row["opening_stock_m3"])}

    shares = {
        s: left[s] / (v or 1) if s in left else 1.0 for s, v in volume.items() if left.get(s, 1)
    }
    committed = _lists(tables["committed_lists"]) | lists
    committed = {
        s: name for s, name in committed.items() if s[0] in shares and (*s, name) in yields
    }
    tables |= _with_yields(tables, yields, shares)
    tables["sites"] = edited(tables["sites"], from_now)
    tables["committed_lists"] = keyed(schema.COMMITTED, committed)
    tables["forest_stock"] = edited(
        state[PILES.name], lambda r: {} if r["site"] in volume else None
    )
    tables["mill_products"] = edited(tables["mill_products"], opening_stock)
    carried = {"begun": tuple(left), "lists": lists}
    least_crew = min(tables["categories"]["capacity_m3"].to_pylist())
    longest = {
        site: math.ceil(volume[site] / least_crew) - done
        for site, done in by_key(state[WORKED.name], "site", value="periods").items()
        if left[site] and not afresh
    }
    return Dataset(tables, dataset.settings, {**carried, "longest": longest})


def decisions(forest: Forest, plan: Tables) -> Decisions:
    lists = {list_of(*stand): Choice(name) for stand, name in _lists(plan["bucking"]).items()}
    starts = {start_of(site): Choice("", run[0]["period"]) for site, run in _runs(plan).items()}
    return {key: choice for key, choice in (starts | lists).items() if key.name not in forest.begun}


def choices(forest: Forest) -> dict[Subject, list[Choice]]:
    found, options = defaultdict(list), forest.options
    for site, first in np.unique(all_runs(forest)[:, [SITE, FIRST]], axis=0).tolist():
        found[start_of(forest.sites.names[site])].append(Choice("", first + 1))
    for stand, name in zip(options.stand, options.priority_list, strict=True):
        found[list_of(*options.stands[stand])].append(Choice(name))
    return {subject: own for subject, own in found.items() if subject.name not in forest.begun}


def mended(forest: Forest, plan: Tables) -> Tables:
    """The nearest lists and runs, with the best volumes."""
    draft = None if plain_conflict(forest) else settle(forest, choices_near(forest, plan))
    return draft.tables(forest) if draft else plan


def figures(old: Tables, new: Tables) -> dict[str, float]:
    return {}
