"""A plan's rows beside its forest, and the verdict so far."""

from collections.abc import Collection
from typing import Any

import numpy as np

from distopt.core.errors import suggest
from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.problems.harvest.instance import MILL, Forest

Row = dict[str, Any]


class Audit:
    def __init__(self, forest: Forest, plan: Tables) -> None:
        self.forest, self.verdict = forest, Verdict()
        self.rows: dict[str, list[Row]] = {name: table.to_pylist() for name, table in plan.items()}
        self.site = {name: i for i, name in enumerate(forest.sites)}
        self.product = {product: i for i, product in enumerate(forest.products)}
        self.stock = np.empty(0)  # closing, by site, product and period

    def given(self, table: str, *key: str) -> dict[Any, Row]:
        """The instance's own rows, by their key."""
        rows = self.forest.dataset.tables[table].to_pylist()
        return {row[key[0]] if len(key) == 1 else tuple(row[k] for k in key): row for row in rows}

    def require(self, holds: object, message: str) -> None:
        if not holds:
            self.verdict.violations.append(message)

    def check_names(self) -> None:
        """A plan that fails here cannot be priced."""
        forest = self.forest
        known: dict[str, Collection[str]] = {
            "subunit": [forest.sites[i] for i in np.flatnonzero(forest.standing.any(axis=1))],
            "mill": [forest.sites[i] for i in np.flatnonzero(forest.kind == MILL)],
            "origin": self.site,
            "destination": self.site,
            "team": forest.teams,
            "schedule": forest.fleet.schedules,
        }
        faults = []
        for table, rows in self.rows.items():
            for row in rows:
                for column in known.keys() & row.keys():
                    if row[column] not in known[column]:
                        mend = suggest(row[column], known[column])
                        faults.append(
                            f"Table {table}: {row[column]} cannot be the {column}. {mend}"
                        )
                if "length" in row and (row["assortment"], row["length"]) not in self.product:
                    faults.append(
                        f"Table {table}: {row['assortment']} {row['length']} is no product."
                    )
                if max(row.get("period", 0), row.get("last_period", 0)) > forest.periods:
                    faults.append(f"Table {table}: the last period is {forest.periods}.")
        self.verdict.violations += sorted(set(faults))


def share(part: float, whole: float) -> float:
    return float(part / whole) if whole else 1.0
