import numpy as np
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

import distopt
from distopt.reports.grids import Grid
from distopt.studies.analysis.curves import figures_of
from distopt.studies.analysis.importance import importance
from distopt.studies.analysis.pairs import compare, holm
from distopt.studies.analysis.scores import scores_of
from tests.studies.bowl import bowl


def scores(costs):
    """From costs by instance and variant. A plan comes after as many seconds as it costs."""
    rows = [
        {"instance_digest": str(i), "class": "all", "seed": 0, "objective": cost, "seconds": 9.0}
        | {"variant": str(v), "curve": [] if cost is None else [[cost, cost]]}
        for i, by_variant in enumerate(costs)
        for v, cost in enumerate(by_variant)
    ]
    return scores_of(pa.Table.from_pylist(rows), [row["variant"] for row in rows])


@given(
    st.lists(st.lists(st.sampled_from([None, 1.0, 2.0, 3.0]), min_size=3, max_size=3), min_size=1)
)
def test_ranks_are_those_of_each_block_with_failures_last(costs):
    plain = np.nan_to_num(np.array(costs, dtype=float), nan=9)
    assert scores(costs).rank.tolist() == stats.rankdata(plain, axis=1).ravel().tolist()


def test_a_failure_holds_the_profile_and_the_time_to_target_down():
    figures = dict(figures_of(scores([[2.0, 3.0], [None, 4.0]]), 0.01))
    profile, to_target = (figures[name].panels[0].series for name in ("profile", "time_to_target"))
    assert [profile[v][[0, -1]].tolist() for v in "01"] == [[50, 50], [50, 100]]
    assert [to_target[v][[0, -1]].tolist() for v in "01"] == [[0, 50], [0, 50]]


def test_holm():
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_normal_differences_get_a_t_test_and_an_interval():
    first, second = np.random.default_rng(1).normal([[1.0], [1.5]], 0.3, (2, 30))
    found = compare(first, second, np.arange(30))
    assert found.test == "t" and found.p == pytest.approx(stats.ttest_rel(first, second).pvalue)
    assert found.interval[0] < found.difference < found.interval[1] < 0


def test_failures_lose_the_test_whatever_the_solved_pairs_say():
    found = compare(np.array([0] + [np.inf] * 9), np.full(10, 0.1), np.arange(10))
    assert (found.wins, found.losses, found.test) == (1, 9, "Wilcoxon")
    assert found.p < 0.05 and found.difference == pytest.approx(-0.1)


def test_seeds_of_many_instances_count_once():
    assert compare(np.zeros(60), np.ones(60), np.arange(60) // 10).pairs == 6


def test_importance_finds_the_key_that_matters():
    matters, idle, noise = np.random.default_rng(0).random((3, 80))
    values = {"idle": idle.tolist(), "matters": matters.tolist()}
    first, second = importance(values, matters + 0.1 * noise, "runs").rows
    assert first[0] == "matters" and int(first[2][:-1]) > 80 and int(second[2][:-1]) < 10


def test_names_stay_text_in_markdown_and_latex():
    grid = Grid("t", "T", "", ["a|b", "50%"], [["\\input{x}_&", "<b>\n$"]])
    assert grid.markdown().splitlines()[::2] == [
        "| a\\|b | 50% |",
        "| \\\\input{x}\\_\\& | \\<b\\> \\$ |",
    ]
    assert r"\textbackslash{}input\{x\}\_\& & \textless{}b\textgreater{} \$ \\" in grid.latex()


def test_a_study_writes_its_tables_and_figures(tmp_path):
    options = {"method.a": "0.2,0.7", "method.fault": "none,no_plan"}
    distopt.sweep([bowl(1), bowl(2)], options=options, out=tmp_path, cluster="inline")
    distopt.report(tmp_path, baseline="auto a=0.2 fault=none")
    best, *_, worst = (tmp_path / "tables" / "variants.md").read_text().splitlines()[2:]
    assert best.startswith("| auto a=0.7 fault=none | 2 | 100%") and "| 2 | 0% |" in worst
    assert "-16.03%" in (tmp_path / "tables" / "baseline.tex").read_text().replace("\\", "")
    assert len(list((tmp_path / "figures").glob("*.svg"))) == 3
