"""Rows of a plan that name what the forest does not have. Such a plan cannot be priced."""

from collections.abc import Iterator
from typing import Any

from distopt.core.errors import suggest
from distopt.core.types import Tables
from distopt.problems.bucking.instance import Forest


def rows_by(tables: Tables, name: str, *key: str) -> dict[Any, dict[str, Any]]:
    rows = tables[name].to_pylist()
    return {row[key[0]] if len(key) == 1 else tuple(row[k] for k in key): row for row in rows}


def unknown_names(forest: Forest, plan: Tables) -> Iterator[str]:
    sites, routes = forest.sites.names, rows_by(forest.tables, "routes", "site", "mill")
    items = set(forest.items.names)
    for (site, species), row in rows_by(plan, "bucking", "site", "species").items():
        if (site, species, name := row["priority_list"]) not in forest.all_yields:
            lists = [key[2] for key in forest.all_yields if key[:2] == (site, species)]
            mend = suggest(name, lists) if lists else "There is no such stand."
            yield f"Site {site}, {species}: list {name} has no yields here. {mend}"
    for site, period in rows_by(plan, "harvest", "site", "period"):
        if site not in sites:
            yield f"Harvest in period {period}: {site} is no site. {suggest(site, sites)}"
        if period > forest.periods:
            yield f"Site {site}: period {period} is after the last, {forest.periods}."
    for site, mill, species, log_type, period, _ in zip(
        *plan["shipments"].to_pydict().values(), strict=True
    ):
        if (site, mill) not in routes:
            yield f"Period {period}: there is no route from {site} to {mill}."
        if (mill, species, log_type) not in items:
            yield f"Period {period}: {mill} does not take {species} {log_type}."
        if period > forest.periods:
            yield f"Shipment from {site}: period {period} is after the last, {forest.periods}."
