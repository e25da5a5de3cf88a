"""What a sweep returns, and the files that sum a study up."""

from dataclasses import dataclass, field
from pathlib import Path

import pyarrow as pa

from distopt.studies.results import CURVE, gather
from distopt.studies.store import Store
from distopt.tables.write import write_parquet


@dataclass(frozen=True, kw_only=True)
class Study:
    """`results` has a row for every finished run in the folder, and `pending` for those to come."""

    folder: Path
    results: pa.Table = field(repr=False)
    pending: pa.Table = field(repr=False)
    new_runs: int = 0
    expected_seconds: float | None = 0.0  # for the pending runs; None if some have no time limit
    busy: float | None = None  # the share of the workers' time that went to the new runs


PENDING = pa.schema(
    dict.fromkeys(["instance", "changes", "variant"], pa.string())
    | {"seed": pa.int64(), "workers": pa.int64(), "time_limit": pa.float64(), "run": pa.string()}
)


def sum_up(store: Store) -> pa.Table:
    """Writes `results.parquet` and the report, and gives the results."""
    from distopt.studies.analysis.writing import write_report  # its libraries are slow to import

    table = gather(store)
    results = table.drop_columns(CURVE)
    write_parquet(results, store.path / "results.parquet")
    write_report(store, table)
    return results
