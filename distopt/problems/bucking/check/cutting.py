"""Priority lists, runs and crews."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from distopt.core.types import Tables
from distopt.core.verdict import Verdict, differs, exceeds
from distopt.problems.bucking.check.names import rows_by
from distopt.problems.bucking.instance import Forest

Pile = tuple[str, str, str]  # site, species and log type
Row = dict[str, Any]


def check_lists(forest: Forest, plan: Tables, verdict: Verdict) -> dict[Pile, float]:
    """(A), (11) and (12). Gives what each site yields in all."""
    tables, chosen = forest.tables, rows_by(plan, "bucking", "site", "species")
    for site, species in sorted({key[:2] for key in forest.all_yields} - chosen.keys()):
        verdict.violations.append(f"Site {site}, {species}: it has no priority list.")
    for stand, row in rows_by(tables, "committed_lists", "site", "species").items():
        if chosen.get(stand, row)["priority_list"] != (name := row["priority_list"]):
            verdict.violations.append(f"Site {stand[0]}, {stand[1]}: it must keep list {name}.")

    sites = rows_by(tables, "sites", "site")
    own_costs = rows_by(tables, "harvest_costs", "site", "species", "priority_list")
    made: dict[Pile, float] = {}
    costs: dict[str, float] = defaultdict(float)
    products: Counter[str] = Counter()
    for (site, species), row in chosen.items():
        key = site, species, row["priority_list"]
        rate = own_costs.get(key, {}).get("cost_per_m3", sites[site]["harvest_cost_per_m3"])
        for log_type, volume in forest.all_yields[key].items():
            made[site, species, log_type] = volume
            costs[site] += rate * volume
            products[site] += volume > 0
    verdict.costs["harvest"] = math.fsum(products[s] ** forest.exponent * costs[s] for s in costs)
    verdict.indicators["products_per_site"] = products.total() / max(len(products), 1)
    return made


def check_runs(forest: Forest, plan: Tables, verdict: Verdict) -> dict[tuple[str, int], float]:
    """(B), (C) and (13)-(25). Gives the share of each site that is cut in each period."""
    sites, broken = rows_by(forest.tables, "sites", "site"), verdict.violations
    runs: dict[str, list[Row]] = {site: [] for site in sites}
    by_period: dict[int, list[float]] = defaultdict(list)
    for row in plan["harvest"].sort_by("period").to_pylist():
        place = f"Site {row['site']}, period {row['period']}"
        broken += (f"{place}: {fault}" for fault in _crew_faults(forest, row, sites[row["site"]]))
        if row["capacity_m3"] > 0:
            runs[row["site"]].append(row)
            by_period[row["period"]].append(row["volume_m3"])

    shares: dict[tuple[str, int], float] = {}
    steps = idle = 0.0
    for name, run in runs.items():
        site = sites[name]
        broken += (f"Site {name}: {fault}" for fault in _run_faults(forest, site, run))
        if site["volume_m3"]:
            shares |= {(name, row["period"]): row["volume_m3"] / site["volume_m3"] for row in run}
            steps += sum(abs(after - before) for before, after in pairwise(_crews(site, run)))
            idle += sum(row["capacity_m3"] - row["volume_m3"] for row in run)
    for period, cuts in sorted(by_period.items()):
        if exceeds(sum(cuts), limit := forest.harvest_limit[period - 1]):
            broken.append(
                f"Period {period}: {sum(cuts):,.3f} m3 is cut, over the {limit:,g} allowed."
            )
        if len(cuts) > forest.most_active:
            broken.append(
                f"Period {period}: {len(cuts)} sites are active, over {forest.most_active}."
            )
    verdict.costs["capacity_change"] = forest.change_cost * steps
    verdict.costs["production_loss"] = forest.idle_cost * idle
    verdict.indicators["unused_capacity_m3"] = idle
    return shares


def _crews(site: Row, run: list[Row]) -> list[float]:
    opening = site["opening_capacity_m3"]
    return [opening] * (opening > 0) + [row["capacity_m3"] for row in run]


def _crew_faults(forest: Forest, row: Row, site: Row) -> Iterator[str]:
    cut = row["volume_m3"]
    capacity = row["capacity_m3"]
    least = site["min_share"] * site["volume_m3"]
    if not capacity.is_integer():
        yield f"the capacity, {capacity}, is not a whole number."
    if exceeds(capacity, forest.categories[-1]):
        yield f"the capacity, {capacity:,g}, is above the largest crew's."
    if exceeds(cut, capacity):
        yield f"{cut:,.3f} m3 is cut, with a capacity of {capacity:,g}."
    if capacity > 0 and exceeds(least, cut):
        yield f"{cut:,.3f} m3 is cut, under the site's minimum share of {least:,.3f}."


def _run_faults(forest: Forest, site: Row, run: list[Row]) -> Iterator[str]:
    standing, cut = site["volume_m3"], sum(row["volume_m3"] for row in run)
    shortest, longest = (math.ceil(standing / forest.categories[end]) for end in (-1, 0))
    longest = forest.carried.get("longest", {}).get(site["site"], longest)
    if forest.carried.get("goes_on") and exceeds(standing, cut):  # the past alone is judged
        shortest = int(site["opening_capacity_m3"] > 0)
        yield from _unfinished_faults(forest, site, run, standing - cut)
    elif differs(cut, standing):
        yield f"{cut:,.3f} m3 is cut, but {standing:,.3f} stands there."
    if not shortest <= len(run) <= longest:
        yield f"its run has {len(run)} periods, and must have {shortest} to {longest}."
    if not (run and standing):
        return
    if run[-1]["period"] - run[0]["period"] >= len(run):
        yield "its run is interrupted."
    if site["opening_capacity_m3"] and run[0]["period"] != 1:
        yield "a crew is already there, so its run must go on in period 1."
    crews = set(_crews(site, run))
    if forest.fixed and (len(crews) > 1 or not crews <= set(forest.categories)):
        yield "its capacity must be that of one category throughout."


def _unfinished_faults(forest: Forest, site: Row, run: list[Row], left: float) -> Iterator[str]:
    if run and run[-1]["period"] < forest.periods:
        yield f"its run ended in period {run[-1]['period']}, but {left:,.3f} m3 is left."
    elif run and exceeds(site["min_share"] * site["volume_m3"], left):
        yield f"{left:,.3f} m3 is left, which is under its minimum share."
