import json
import signal

import hydra
import pyarrow as pa
import pytest
from hydra.core.global_hydra import GlobalHydra

import distopt
from distopt.problems.mill.methods.auto.method import Auto
from tests.support import solve_inline


def test_the_result_is_typed_and_nothing_is_written_or_left_changed(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    handler = signal.getsignal(signal.SIGINT)
    result = solve_inline(distopt.load("example:mill"), iterations=1)
    assert isinstance(result, distopt.Result) and result.bound < result.objective
    assert all(isinstance(table, pa.Table) for table in (result.trace, *result.plan.values()))
    assert distopt.check("example:mill", result.plan).objective == result.objective
    assert list(tmp_path.iterdir()) == [] and signal.getsignal(signal.SIGINT) is handler


def test_a_callers_own_hydra_is_left_alone(tmp_path):
    (tmp_path / "theirs.yaml").write_text("key: 1")
    with hydra.initialize_config_dir(str(tmp_path), version_base="1.3"):
        distopt.generate("mill")
        assert hydra.compose("theirs").key == 1
    assert not GlobalHydra.instance().is_initialized()


def test_a_plan_outlives_a_failure_of_the_search(tmp_path, monkeypatch):
    start = solve_inline("example:mill", iterations=1).plan

    def fail(*_):
        raise distopt.DistoptError("broken")

    monkeypatch.setattr(Auto, "solve", fail)
    with pytest.raises(distopt.DistoptError, match="broken"):
        solve_inline("example:mill", start=start, out=tmp_path)
    assert json.loads((tmp_path / "summary.json").read_text())["stopped_by"] == "error"
    assert distopt.check("example:mill", tmp_path).feasible


def test_a_folder_filled_during_the_search_is_kept(tmp_path, monkeypatch):
    out = tmp_path / "run"

    def fill(*_):
        (out / "summary.json").write_text("theirs")

    monkeypatch.setattr(Auto, "solve", fill)
    assert solve_inline("example:mill", out=out).folder == tmp_path / "run-2"
    assert (out / "summary.json").read_text() == "theirs"
