"""The tables of a study."""

import itertools
from collections.abc import Iterator
from typing import Any

import numpy as np

from distopt.core.types import Bools, Floats
from distopt.reports.grids import Grid
from distopt.reports.wording import amount, in_words, percent
from distopt.studies.analysis.pairs import compare, holm, mean_interval
from distopt.studies.analysis.scores import Scores, numbered, whatif_keys
from distopt.studies.axes import shown

MOST_VARIANTS_IN_ALL_PAIRS = 6
MOST_ERRORS = 50
EXCESS = (
    "Excess is the cost above the best that any run found on the instance. A run with no plan "
    "ranks last, and makes a mean or a largest value read 'failed'."
)


def tables_of(scores: Scores, baseline: int | None) -> Iterator[Grid]:
    rows = [[scores.variants[v], *_standing(scores, scores.variant == v)] for v in scores.by_rank()]
    yield Grid("variants", "Variants", EXCESS, ["Variant", *STANDING], rows)
    if len(scores.groups) > 1:
        rows = [[*names, *_standing(scores, runs)] for names, runs in _by_class(scores)]
        yield Grid("classes", "By class", EXCESS, ["Class", "Variant", *STANDING], rows, 2)
    if baseline is not None and len(scores.variants) > 1:
        yield _against_baseline(scores, baseline)
    yield _tests(scores, baseline)
    yield _parts(scores)
    yield from (_whatif(scores, key) for key in whatif_keys(scores.table))
    yield _errors(scores)


STANDING = ["Runs", "Feasible", "Optimal", "Least excess", "Median", "Mean", "Largest"]
STANDING += ["Mean gap", "Mean rank", "First", "Seconds"]


def _standing(scores: Scores, runs: Bools) -> list[str]:
    excess, gap = np.sort(scores.excess[runs]), scores.column("gap")[runs]
    middle = (excess[(len(excess) - 1) // 2] + excess[len(excess) // 2]) / 2
    shares = np.isfinite(excess).mean(), (gap <= 1e-6).mean()
    return [
        str(len(excess)),
        *(f"{share:.0%}" for share in shares),
        *(_share(value) for value in (excess[0], middle, excess.mean(), excess[-1])),
        "failed" if np.isinf(excess[-1]) else _share(gap.mean()),
        f"{scores.rank[runs].mean():.2f}",
        f"{scores.first[runs].mean():.0%}",
        amount(_mean(scores.column("seconds")[runs])),
    ]


def _by_class(scores: Scores) -> Iterator[tuple[list[str], Bools]]:
    for (g, group), v in itertools.product(enumerate(scores.groups), scores.by_rank()):
        if (runs := (scores.group == g) & (scores.variant == v)).any():
            yield [group, scores.variants[v]], runs


def _against_baseline(scores: Scores, baseline: int) -> Grid:
    cost, rows = scores.column("objective"), []
    pairs = {v: scores.paired(v, baseline) for v in scores.by_rank() if v != baseline}
    for (g, group), (v, (own, base)) in itertools.product(enumerate(scores.groups), pairs.items()):
        if (inside := scores.group[own] == g).any():
            change = _change(cost[own[inside]], cost[base[inside]])
            rows.append([group, scores.variants[v], str(inside.sum()), *_spread(change)])
    note = f"The cost above that of {scores.variants[baseline]}, where both have a plan."
    return Grid(
        "baseline", "Against the baseline", note, ["Class", "Variant", "Pairs", *SPREAD], rows, 2
    )


def _tests(scores: Scores, baseline: int | None) -> Grid:
    order = scores.by_rank()
    pairs = list(itertools.combinations(order, 2))
    if len(order) > MOST_VARIANTS_IN_ALL_PAIRS:
        pairs = [pair for pair in pairs if (order[0] if baseline is None else baseline) in pair]
    found = {}
    for pair in pairs:
        first, second = scores.paired(*pair)
        if len(first):
            found[pair] = compare(scores.excess[first], scores.excess[second], scores.case[first])
    rows = [
        [
            *(scores.variants[v] for v in pair),
            f"{c.pairs} {c.unit}",
            f"{c.wins}-{c.pairs - c.wins - c.losses}-{c.losses}",
            c.test,
            *(f"{p:.2g}" for p in (c.p, adjusted)),
            _share(c.difference, "+"),
            _interval(c.interval),
            "" if c.p_solved is None else f"{c.p_solved:.2g}",
        ]
        for (pair, c), adjusted in zip(
            found.items(), holm([c.p for c in found.values()]), strict=True
        )
    ]
    note = (
        "Two-sided tests on the paired excess, in which a run with no plan loses. It is a t-test "
        "where Anderson-Darling's test allows it. Seeds are averaged where there are six instances "
        "or more; a test on runs speaks for these instances alone. The last three columns are from "
        "the pairs in which both have a plan, with a bootstrap interval and a one-sided test."
    )
    header = ["Variant", "Against", "Pairs", "Won-tied-lost", "Test", "p", "Holm's p"]
    return Grid(
        "tests", "Paired tests", note, [*header, "Difference", "95% interval", "p, solved"], rows, 2
    )


def _figures(scores: Scores) -> dict[str, Floats]:
    names = [name for name in scores.table.column_names if name.startswith(("cost.", "indicator."))]
    columns = {"objective": scores.column("objective")} | {
        name: scores.column(name) for name in names
    }
    return {name: values for name, values in columns.items() if not np.isnan(values).all()}


def _parts(scores: Scores) -> Grid:
    figures, keys = _figures(scores), whatif_keys(scores.table)
    changes = zip(*(scores.table[key].to_pylist() for key in keys), strict=True) if keys else None
    settings, setting = numbered(changes or [()] * len(scores.case))
    rows = []
    for (group, variant), runs in _by_class(scores):
        for s in np.unique(setting[runs]):
            own = runs & (setting == s)
            means = (amount(_mean(values[own])) for values in figures.values())
            plans = f"{np.isfinite(scores.excess[own]).sum()} of {own.sum()}"
            rows.append([group, *map(shown, settings[s]), variant, plans, *means])
    header = ["Class", *keys, "Variant", "Plans", *map(_title, figures)]
    note = "Means over the runs that have a plan."
    return Grid("costs", "Costs and indicators", note, header, rows, 2 + len(keys))


def _whatif(scores: Scores, key: str) -> Grid:
    table = scores.table
    others = [name for name in ("instance", "seed", *whatif_keys(table)) if name != key]
    _, twin = numbered(
        zip(scores.variant, *(table[name].to_pylist() for name in others), strict=True)
    )
    (base, *values), value = numbered(table[key].to_pylist())
    rows = []
    for place, label in enumerate(values, 1):
        own, first = np.flatnonzero(value == place), np.flatnonzero(value == 0)
        _, left, right = np.intersect1d(twin[own], twin[first], return_indices=True)
        for name, figure in _figures(scores).items() if len(left) else ():
            change = _change(figure[own[left]], figure[first[right]])
            rows.append([shown(label), _title(name), str(len(left)), *_spread(change)])
    note = f"The change from {key}={shown(base)}, for the same instance, variant and seed."
    return Grid(
        key.replace(".", "-"),
        f"What if: {key}",
        note,
        ["Value", "Figure", "Pairs", *SPREAD],
        rows,
        2,
    )


def _errors(scores: Scores) -> Grid:
    failed = scores.table.filter(scores.table["error"].is_valid())
    rows = [
        [row["instance"], row["variant"], str(row["seed"]), row["error"].strip().splitlines()[-1]]
        for row in failed.slice(0, MOST_ERRORS).to_pylist()
    ]
    note = f"{failed.num_rows} in all. Column `error` of the results has the whole message."
    return Grid("errors", "Failed runs", note, ["Instance", "Variant", "Seed", "Error"], rows, 4)


SPREAD = ["Compared", "Mean", "95% interval", "Least", "Largest"]


def _change(values: Floats, base: Floats) -> Floats:
    usable = np.isfinite(values) & (np.abs(base) > 1e-6)
    return (values[usable] - base[usable]) / np.abs(base[usable])


def _spread(change: Floats) -> list[str]:
    if not len(change):
        return ["0", "", "", "", ""]
    mean, least, most = (
        _share(value, "+") for value in (change.mean(), change.min(), change.max())
    )
    return [str(len(change)), mean, _interval(mean_interval(change)), least, most]


def _title(name: str) -> str:
    return in_words(name.rpartition(".")[2])


def _mean(values: Floats) -> float | None:
    return None if np.isnan(values).all() else float(np.nanmean(values))


def _share(value: Any, sign: str = "") -> str:
    if value is None or np.isnan(value):
        return ""
    return "failed" if np.isinf(value) else f"{value:+.2%}" if sign else percent(value)


def _interval(interval: tuple[float, float] | None) -> str:
    return "" if interval is None else f"{interval[0]:+.2%} to {interval[1]:+.2%}"
