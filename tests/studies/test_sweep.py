import json
import shutil
import signal
import subprocess
import sys
import time

import psutil
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from filelock import FileLock

import distopt
from distopt.cli.main import run
from distopt.studies.experiment import EXPERIMENTS, read_experiment
from tests.studies.bowl import bowl
from tests.support import INSTANCES, ROOT, files_in

TINY = INSTANCES / "density" / "tiny"


def sweep(instance, out, **arguments):
    return distopt.sweep(instance, out=out, **{"cluster": "inline", **arguments})


def test_the_same_call_resumes_a_wider_one_adds_and_changed_data_runs_again(tmp_path):
    assert sweep(bowl(), tmp_path, seed=range(2)).new_runs == 2
    assert sweep(bowl(), tmp_path, seed="0,1").new_runs == 0
    wider = sweep(bowl(), tmp_path, seed="range(3)", options={"method.a": [0.2, 1]})
    assert wider.new_runs == 4
    assert sorted(wider.results["method.a"].to_pylist()) == [0.2] * 3 + [1.0] * 3
    changed = sweep(bowl(2, name="bowl 1"), tmp_path)
    names = changed.results["instance"].to_pylist()
    assert changed.new_runs == 1 and names.count("bowl 1") == 1 and names[0].startswith("bowl 1@")


def test_the_results_are_typed_and_a_run_can_be_checked_repeated_and_shown(tmp_path):
    methods = "l_heuristic,v_heuristic"
    sweep(TINY, tmp_path / "s", method=methods, options={"method.least_gain": "0.1,0.01"})
    results = pq.read_table(tmp_path / "s" / "results.parquet")
    assert results["method.least_gain"].to_pylist() == [None, 0.1, 0.01]
    assert results.schema.field("seed").type == pa.int64()
    assert results.schema.field("bound").type == pa.float64()
    row = results.to_pylist()[-1]
    assert row["cpu_seconds"] > 0 and row["host"] and row["distopt_version"]
    folder = tmp_path / "s" / "runs" / row["run"]
    assert distopt.check(TINY, folder).objective == row["objective"]
    assert run(["solve", f"config={folder / 'config.yaml'}", f"out={tmp_path / 'again'}"]) == 0
    assert files_in(tmp_path / "again" / "plan") == files_in(folder / "plan")
    assert f"{row['objective']:,.2f}" in distopt.report(folder).read_text()


def test_what_if_axes_change_columns_and_settings(tmp_path):
    options = {"scale.bowl.size": "1,2", "set.settings.offset": [0, 10]}
    rows = sweep(bowl(), tmp_path, options=options).results.to_pylist()
    for row in rows:
        size = row["scale.bowl.size"] + row["set.settings.offset"]
        assert row["objective"] == pytest.approx(size * rows[0]["objective"])
    assert len(rows) == 4
    assert "+100.00%" in (tmp_path / "tables" / "scale-bowl-size.md").read_text()


def test_patterns_generated_classes_and_awkward_paths(tmp_path):
    for name in ("a, [é]", "b"):
        shutil.copytree(TINY, tmp_path / "data" / name)
    text = f"{tmp_path}/data/*,generate:density/tiny,'{tmp_path}/data/a, [é]'"
    study = sweep(text, tmp_path / "s", method="l_heuristic", options={"instance_seed": "range(2)"})
    assert study.new_runs == 3  # the copies have the same content
    assert study.results["class"].to_pylist().count("density/tiny") == 2


def test_a_dry_run_lists_the_runs_and_their_time_and_writes_nothing(tmp_path):
    study = sweep(
        bowl(), tmp_path / "s", seed=range(4), time_limit=[10, 5], workers=2, dry_run=True
    )
    assert study.pending.num_rows == 8 and study.expected_seconds == 30
    assert not (tmp_path / "s").exists()


def test_studies_merge(tmp_path):
    sweep(bowl(), tmp_path / "a", seed="0,1")
    sweep(bowl(), tmp_path / "b", seed="1,2")
    merged = distopt.merge([tmp_path / "a", tmp_path / "b"], tmp_path / "c")
    assert sorted(merged.results["seed"].to_pylist()) == [0, 1, 2]
    assert sweep(bowl(), tmp_path / "c", seed="range(3)").new_runs == 0


def test_a_second_driver_and_a_foreign_folder_are_refused(tmp_path):
    sweep(bowl(), tmp_path / "s")
    with FileLock(tmp_path / "s" / ".lock"), pytest.raises(distopt.InputError, match="another"):
        sweep(bowl(), tmp_path / "s", seed=1)
    with pytest.raises(distopt.InputError, match="is no study"):
        sweep(bowl(), tmp_path)


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("method=auot", "Did you mean 'auto'"),
        ("method.haet=1,2", "Did you mean 'method.heat'"),
        ("method.heat=-1,2", "out of range"),
        ("seed=0.5", "no seed"),
        ("seed=interval(0,1)", "cannot be swept"),
        ("scale.demand.area=2", "Did you mean 'areas'"),
        ("scale.areas.area=2", "is text"),
        ("set.areas.density_kg_m3=heavy", "not a number"),
        ("instance_seed=1,2", "generate:"),
        ("instance=nowhere/*", "no folder or workbook matches"),
        ("run_workers=64", "more than all"),
        ("experiment=densty", "Did you mean 'density'"),
    ],
)
def test_a_bad_key_is_named_before_any_run(tmp_path, capsys, key, words):
    assert run(["sweep", f"instance={TINY}", f"out={tmp_path}", "cluster=inline", key]) == 2
    assert words in capsys.readouterr().err
    assert not (tmp_path / "runs").exists()


@pytest.mark.parametrize("path", sorted(EXPERIMENTS.glob("*.yaml")), ids=lambda path: path.stem)
def test_each_experiment_resolves_in_both_sizes(tmp_path, path):
    assert distopt.sweep(experiment=path.stem, size="quick", dry_run=True).expected_seconds < 300
    first = read_experiment(path, "full").axes["instance"][0]
    one = {"instance_seed": 0} | ({"generator.demand_draw": 0} if "bucking" in first else {})
    full = distopt.sweep(first, experiment=path, options=one, out=tmp_path, dry_run=True)
    assert full.pending.num_rows > 1


def test_on_ray_faults_become_rows_and_the_rest_go_on(tmp_path):
    faults = {"method.fault": "hang,crash,raise,no_plan,none"}
    study = distopt.sweep(bowl(), options=faults, out=tmp_path, workers=2, timeout=6)
    rows = {row["method.fault"]: row for row in study.results.to_pylist()}
    assert rows["hang"]["stopped_by"] == "timeout" and "time-out of 6 s" in rows["hang"]["error"]
    assert "lost its worker" in rows["crash"]["error"] and "own fault" in rows["raise"]["error"]
    assert rows["no_plan"]["error"] is None and rows["none"]["status"] == "feasible"
    assert psutil.Process().children(recursive=True) == []
    again = sweep(bowl(), tmp_path, options=faults, retry_failed=True, dry_run=True)
    assert again.pending.num_rows == 3


@pytest.mark.slow
def test_a_run_may_take_several_workers(tmp_path):
    keys = {"run_workers": "1,2", "method.islands.count": 2}
    study = distopt.sweep(
        "example:mill-tiny", method="vns", iterations=2, options=keys, out=tmp_path, workers=2
    )
    assert study.results["workers"].to_pylist() == [1, 2]
    assert len(set(study.results["objective"].to_pylist()) - {None}) == 1


@pytest.mark.parametrize("number", [signal.SIGKILL, signal.SIGTERM])
def test_a_killed_sweep_loses_and_repeats_no_finished_run(tmp_path, number):
    keys = {"seed": "range(20)", "options": {"method.sleep": 0.1}, "cluster": "inline"}
    script = "import distopt, sys; from tests.studies.bowl import bowl\n"
    script += f"distopt.sweep(bowl(), out=sys.argv[1], **{keys})"
    with subprocess.Popen([sys.executable, "-c", script, tmp_path], cwd=ROOT) as driver:
        while len(list(tmp_path.glob("runs/*"))) < 3 and driver.poll() is None:
            time.sleep(0.01)
        driver.send_signal(number)
    before = {f: json.loads(f.read_text()) for f in tmp_path.glob("runs/*/summary.json")}
    study = distopt.sweep(bowl(), out=tmp_path, **keys)
    assert 3 <= len(before) < 20 and study.new_runs == 20 - len(before)
    assert all(json.loads(file.read_text()) == summary for file, summary in before.items())
    assert sorted(study.results["seed"].to_pylist()) == list(range(20))
