"""Paired tests of two variants."""

import warnings
from dataclasses import dataclass

import numpy as np
from scipy import stats

from distopt.core.types import Floats, Ints
from distopt.studies.analysis.scores import TIE

LEAST_INSTANCES = 6  # with fewer, no signed-rank test could reach 5%
LEAST_FOR_NORMALITY = 8
RESAMPLES = 2_000
CRITICAL_A2 = 0.752  # Anderson-Darling at 5%, for a normal law with its mean and variance estimated


@dataclass(frozen=True)
class Comparison:
    """Of the first variant against the second. A negative difference is in the first's favour."""

    unit: str
    pairs: int
    wins: int
    losses: int
    test: str
    p: float  # two-sided, with failures
    # on the runs in which both have a plan
    difference: float | None
    interval: tuple[float, float] | None
    p_solved: float | None  # one-sided, that the first is better


def compare(first: Floats, second: Floats, case: Ints) -> Comparison:
    """Seeds of one instance are not independent, so they are averaged where instances suffice."""
    solved, by_case = np.isfinite(first) & np.isfinite(second), len(set(case)) >= LEAST_INSTANCES
    unit = case if by_case else np.arange(len(case))
    both = np.append(first, second)
    failure = 2 * both[np.isfinite(both)].max(initial=0) + 1
    gaps = first.clip(max=failure) - second.clip(max=failure)
    with_failures, plain = _means(gaps, unit), _means(gaps[solved], unit[solved])
    test, p = _test(with_failures, "two-sided", may_be_normal=bool(solved.all()))
    return Comparison(
        unit="instances" if by_case else "runs",
        pairs=len(with_failures),
        wins=int((with_failures < 0).sum()),
        losses=int((with_failures > 0).sum()),
        test=test,
        p=p,
        difference=float(plain.mean()) if len(plain) else None,
        interval=mean_interval(plain),
        p_solved=_test(plain, "less", may_be_normal=True)[1] if len(plain) else None,
    )


def holm(p_values: list[float]) -> list[float]:
    order = np.argsort(p_values)
    adjusted = np.maximum.accumulate(np.take(p_values, order) * np.arange(len(order), 0, -1))
    return adjusted.clip(max=1)[np.argsort(order)].tolist()


def mean_interval(values: Floats) -> tuple[float, float] | None:
    """The 95% percentile bootstrap."""
    if len(values) < 3:
        return None
    options = {"n_resamples": RESAMPLES, "batch": 100, "method": "percentile"}
    low, high = stats.bootstrap((values,), np.mean, random_state=0, **options).confidence_interval
    return float(low), float(high)


def _means(values: Floats, unit: Ints) -> Floats:
    _, place = np.unique(unit, return_inverse=True)
    means = np.bincount(place, values) / np.bincount(place)
    return means * (np.abs(means) > TIE)


def _test(differences: Floats, side: str, may_be_normal: bool) -> tuple[str, float]:
    if not differences.any():
        return "none", 1.0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of small samples and ties, which the p-value shows
        if may_be_normal and _looks_normal(differences):
            return "t", float(stats.ttest_1samp(differences, 0, alternative=side).pvalue)
        return "Wilcoxon", float(
            stats.wilcoxon(differences[differences != 0], alternative=side).pvalue
        )


def _looks_normal(values: Floats) -> bool:
    if (count := len(values)) < LEAST_FOR_NORMALITY or np.ptp(values) < TIE:
        return False
    return bool(
        stats.anderson(values).statistic * (1 + 0.75 / count + 2.25 / count**2) < CRITICAL_A2
    )
