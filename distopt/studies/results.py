"""The finished runs of a study as one typed table."""

import json
from collections import defaultdict
from collections.abc import Iterator
from datetime import datetime
from typing import Any

import pyarrow as pa

from distopt.studies.store import Entry, Store

BATCH = 500  # rows
TEXT, WHOLE, NUMBER = pa.string(), pa.int64(), pa.float64()
CURVE = "curve"  # for the analysis alone
LEADING = dict.fromkeys(["instance", "class", "variant", "problem", "method"], TEXT)
LEADING |= {"seed": WHOLE, "status": TEXT}
LEADING |= dict.fromkeys(["objective", "bound", "gap", "seconds", "time_limit"], NUMBER)
LEADING |= dict.fromkeys(["iterations", "iteration_limit", "workers"], WHOLE)
LEADING |= dict.fromkeys(["stopped_by", "reason", "error"], TEXT)
TRAILING = {"cpu_seconds": NUMBER, "finished": pa.timestamp("us", "UTC")}
TRAILING |= dict.fromkeys(["host", "run", "instance_digest", "recipe_digest"], TEXT)
TRAILING |= {"format_version": WHOLE, CURVE: pa.list_(pa.list_(NUMBER))}
FIXED = pa.schema(LEADING | TRAILING)


def gather(store: Store) -> pa.Table:
    """Rows are read in batches, so that only their columns take memory."""
    entries = [entry for entry in store.entries if store.has(entry.run)]
    fixed, free = [FIXED.empty_table()], defaultdict[str, list[Any]](lambda: [None] * len(entries))
    pooled: dict[Any, Any] = {}
    for start in range(0, len(entries), BATCH):
        rows = [_row(store, entry) for entry in entries[start : start + BATCH]]
        fixed.append(pa.Table.from_pylist(rows, schema=FIXED))
        for place, row in enumerate(rows, start):
            for name in row:
                if name not in LEADING and name not in TRAILING:
                    cell = row[name]
                    free[name][place] = (
                        pooled.setdefault(cell, cell) if isinstance(cell, str) else cell
                    )
    table = pa.concat_tables(fixed)
    columns = {name: table[name] for name in LEADING}
    columns |= {name: _typed(name, cells) for name, cells in free.items()}
    columns |= {name: table[name] for name in TRAILING}
    columns["instance"] = pa.array(_told_apart(entries, table["instance_digest"].to_pylist()), TEXT)
    return pa.table(columns)


def _row(store: Store, entry: Entry) -> dict[str, Any]:
    row = store.summary(entry.run)
    config, costs, indicators = row.pop("config"), row.pop("costs"), row.pop("indicators")
    for name in ("units", "remedies", "nodes", "busy", "resumed_at"):
        row.pop(name, None)
    return (
        {key: config.get(key) for key in store.keys if "." in key and key not in entry.changes}
        | entry.changes
        | {f"cost.{name}": cost for name, cost in costs.items()}
        | {f"indicator.{name}": figure for name, figure in indicators.items()}
        | row
        | {"instance": entry.instance, "class": entry.group, "variant": entry.variant}
        | {"time_limit": config["time_limit"], "iteration_limit": config["iterations"]}
        | {"run": entry.run, "finished": datetime.fromisoformat(row["finished"])}
    )


def _typed(name: str, cells: list[Any]) -> pa.Array:
    kinds = {type(cell) for cell in cells if cell is not None}
    if name.startswith(("cost.", "indicator.")) or (float in kinds and kinds <= {int, float}):
        return pa.array(cells, NUMBER)
    if kinds in ({int}, {bool}):
        return pa.array(cells)
    return pa.array([c if c is None or isinstance(c, str) else json.dumps(c) for c in cells], TEXT)


def _told_apart(entries: list[Entry], digests: list[str]) -> Iterator[str]:
    """Where an instance's data has changed, the runs on the earlier data get another name."""
    keys = [(entry.instance, json.dumps(entry.changes, sort_keys=True)) for entry in entries]
    latest = dict(zip(keys, digests, strict=True))
    for key, digest in zip(keys, digests, strict=True):
        yield key[0] if digest == latest[key] else f"{key[0]}@{digest[:6]}"
