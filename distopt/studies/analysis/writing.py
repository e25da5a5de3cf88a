"""A study's page, and its tables and figures as files of their own."""

from collections import defaultdict
from typing import Any

import numpy as np
import pyarrow as pa

from distopt.core.files import staged, write_text
from distopt.reports.figures import draw
from distopt.reports.grids import Grid
from distopt.reports.page import render
from distopt.studies.analysis.curves import figures_of
from distopt.studies.analysis.importance import importance
from distopt.studies.analysis.scores import Scores, scores_of
from distopt.studies.analysis.tables import tables_of
from distopt.studies.axes import shown
from distopt.studies.store import Store

TARGET = 0.01


def write_report(store: Store, table: pa.Table) -> None:
    notes, grids, figures = store.notes, [], {}
    answer = f"{table.num_rows:,} of {len(store.entries):,} runs are finished."
    labels = _variant_labels(store, table)
    if tuning := notes.get("tuning"):
        # The candidates saw different numbers of blocks, so only two are set side by side.
        answer, grids = f"{tuning['verdict']} {answer}", _tuning_grids(tuning["candidates"])
        seeds = table["seed"].to_pylist()
        kept = [i for i, seed in enumerate(seeds) if seed >= tuning["first_test_seed"]]
        kept = [i for i in kept if labels[i] in ("defaults", tuning["winner"])]
        table, labels = table.take(pa.array(kept, pa.int64())), [labels[i] for i in kept]
    if table.num_rows:
        scores = scores_of(table, labels)
        baseline = notes.get("baseline")
        place = scores.variants.index(baseline) if baseline in scores.variants else None
        grids += [*tables_of(scores, place), *([] if tuning else [_importance(store, scores)])]
        figures = dict(figures_of(scores, notes.get("target", TARGET)))
        answer += "" if tuning else _leader(scores)
    grids, drawings = (
        [grid for grid in grids if grid.rows],
        {n: draw(f) for n, f in figures.items()},
    )
    with staged(store.path / "tables") as tables, staged(store.path / "figures") as pictures:
        for folder in (tables, pictures):
            folder.mkdir()
        for grid in grids:
            (tables / f"{grid.name}.md").write_text(grid.markdown(), encoding="utf-8")
            (tables / f"{grid.name}.tex").write_text(grid.latex(), encoding="utf-8")
        for name, drawing in drawings.items():
            (pictures / f"{name}.svg").write_text(drawing, encoding="utf-8")
    page = render(
        "study.html",
        name=store.path.absolute().name,
        about=notes.get("about"),
        answer=answer,
        grids=grids,
        figures=[(figures[name], drawing) for name, drawing in drawings.items()],
    )
    write_text(store.path / "report.html", page)


def _variant_labels(store: Store, table: pa.Table) -> list[str]:
    """Runs of several commands may share a name and differ in their keys, which then join it."""
    labels, problems = table["variant"].to_pylist(), table["problem"].to_pylist()
    digests, one_run = table["recipe_digest"].to_pylist(), defaultdict[Any, dict[str, str]](dict)
    for *name, digest, run in zip(labels, problems, digests, table["run"].to_pylist(), strict=True):
        one_run[tuple(name)][digest] = run
    suffixes = {}
    for runs in (runs for runs in one_run.values() if len(runs) > 1):
        configs = {digest: store.summary(run)["config"] for digest, run in runs.items()}
        for digest, own in configs.items():
            keys = [key for key in own if any(c.get(key) != own[key] for c in configs.values())]
            suffixes[digest] = "".join(
                f" {k.removeprefix('method.')}={shown(own[k])}" for k in keys
            )
    return [label + suffixes.get(digest, "") for label, digest in zip(labels, digests, strict=True)]


def _leader(scores: Scores) -> str:
    failed = int(np.isinf(scores.excess).sum())
    leader = f" {scores.variants[scores.by_rank()[0]]} has the best mean rank."
    return leader * (len(scores.variants) > 1) + f" {failed:,} found no plan." * (failed > 0)


def _importance(store: Store, scores: Scores) -> Grid:
    keys = [
        key for key in store.keys if key.startswith("method.") and key in scores.table.column_names
    ]
    return importance({key: scores.table[key].to_pylist() for key in keys}, scores.rank, "runs")


def _tuning_grids(candidates: list[dict[str, Any]]) -> list[Grid]:
    keys = [key for key in candidates[0] if key.startswith("method.")] if candidates else []
    rows = [
        [
            row["candidate"],
            str(row["blocks"]),
            f"{row['score']:+.2%}",
            *(shown(row[k]) for k in keys),
        ]
        for row in sorted(candidates, key=lambda row: (-row["blocks"], row["score"]))
    ]
    header = [
        "Candidate",
        "Blocks",
        "To the defaults",
        *(key.removeprefix("method.") for key in keys),
    ]
    note = "The figures of the races flatter the winner. The tables below are from its test."
    values = {key: [row[key] for row in candidates] for key in keys}
    return [
        Grid("candidates", "Candidates", note, header, rows),
        importance(values, np.array([row["score"] for row in candidates]), "candidates"),
    ]
