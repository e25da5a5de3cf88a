"""`distopt sweep`."""

import sys
from typing import Any

from distopt.cli.overrides import parse_sweep, take_switch
from distopt.reports.wording import duration
from distopt.studies.study import Study
from distopt.studies.sweeping import sweep

SINGLE_KEYS = ("experiment", "size", "out", "workers", "cluster", "timeout")
MOST_RUNS_LISTED = 200


def run(arguments: list[str]) -> int:
    keys = parse_sweep(arguments, (*SINGLE_KEYS, "retry_failed", "dry_run"))
    switches: dict[str, Any] = {key: take_switch(keys, key) for key in ("retry_failed", "dry_run")}
    named = {key: keys.pop(key) for key in SINGLE_KEYS if key in keys}
    study = sweep(options=keys, progress=True, **named, **switches)
    if switches["dry_run"]:
        _list_pending(study)
        return 0
    busy = "" if study.busy is None else f", with the workers busy {study.busy:.0%} of the time"
    print(f"New runs: {study.new_runs:,}{busy}.")
    print_study(study)
    if left := study.pending.num_rows:
        print(f"Interrupted with {left:,} runs left. The same command goes on.", file=sys.stderr)
    return int(left > 0)


def print_study(study: Study) -> None:
    results = study.results
    failed, without = (
        results.num_rows - results["error"].null_count,
        results["objective"].null_count,
    )
    print(f"Runs: {results.num_rows:,}. With no plan: {without:,}. With an error: {failed:,}.")
    print(f"Results: {study.folder / 'results.parquet'}\nReport:  {study.folder / 'report.html'}")


def _list_pending(study: Study) -> None:
    pending = study.pending
    for row in pending.slice(0, MOST_RUNS_LISTED).to_pylist():
        print(
            "  ".join(
                filter(
                    None, (row["instance"], row["changes"], row["variant"], f"seed {row['seed']}")
                )
            )
        )
    if pending.num_rows > MOST_RUNS_LISTED:
        print(f"... and {pending.num_rows - MOST_RUNS_LISTED:,} more.")
    print(
        f"Runs to do: {pending.num_rows:,}. In {study.folder} already: {study.results.num_rows:,}."
    )
    if study.expected_seconds is None:
        print("The time is unknown: under iterations= it needs a finished run of each variant,")
        print("and on a remote cluster it needs workers=.")
    else:
        print(f"Expected time: {duration(study.expected_seconds)}, if none stops early.")
