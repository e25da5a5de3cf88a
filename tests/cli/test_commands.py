import json
import os
import subprocess
import sys

import pyarrow.parquet as pq
import pytest

from distopt.cli.main import run
from tests.support import INSTANCES, command, files_in

TINY = INSTANCES / "mill" / "tiny"
QUICK = ["solve", "instance=example:mill", "iterations=2", "cluster=inline"]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_help_imports_no_library():
    script = (
        "import sys; from distopt.cli.main import run; run(['solve', '--help'])\n"
        "print({'numpy', 'pyarrow', 'hydra', 'ray'} & set(sys.modules))"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "time_limit=60" in printed and printed.endswith("set()\n")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["slove"], "Did you mean 'solve'?"),
        (["solve"], "instance is missing"),
        (["solve", "instnace=x"], "Did you mean 'instance'"),
        (["solve", "instance=nowhere"], "nowhere: No such file"),
        (["solve", "instance=example:mil"], "Did you mean 'mill'?"),
        ([*QUICK, "time_limt=1"], "Did you mean 'time_limit'?"),
        ([*QUICK, "metod=ga"], "Did you mean 'method'?"),
        ([*QUICK, "method=atuo"], "Did you mean 'auto'?"),
        ([*QUICK, "cluster=inlin"], "Did you mean 'inline'?"),
        ([*QUICK, "method=ga", "survivor=3"], "Did you mean 'method.survivors'?"),
        ([*QUICK, "method.islands.topology=rign"], "Did you mean 'ring'?"),
        ([*QUICK, "method.islands.variants=[{heet:1}]"], "Did you mean 'heat'?"),
        ([*QUICK, "method.islands.variants=3"], "method.islands.variants"),
        ([*QUICK, "time_limit=soon"], "time_limit: Value 'soon'"),
        ([*QUICK, "time_limit=-1"], "time_limit: -1.0 is out of range"),
        ([*QUICK, "time_limit=nan"], "out of range"),
        ([*QUICK, "time_limit=1,5"], "several values"),
        ([*QUICK, "workers=0"], "workers: 0 is out of range"),
        ([*QUICK, "seed=null"], "seed"),
        ([*QUICK, "seed=${oc.env:HOME}"], "not allowed"),
        ([*QUICK, "seed=[1"], "not understood"),
        ([*QUICK, "--time-limit", "5"], "as in time_limit="),
        ([*QUICK, f"out={TINY}/demand.csv/run"], "cannot be written"),
        ([*QUICK, "config=nowhere.yaml"], "No such file"),
        (["check", f"instance={TINY}", f"plan={TINY}"], "table subperiods is missing"),
        (["generate", "problem=mil", "out=x"], "Did you mean 'mill'?"),
        (["generate", "problem=mill", "size=smal", "out=x"], "Did you mean 'small'?"),
        (["generate", "problem=mill", "generator.lod=1", "out=x"], "'generator.load'"),
    ],
)
def test_bad_usage_gets_a_mend_and_writes_nothing(arguments, words, capsys, tmp_path):
    assert run(arguments) == 2
    assert words in capsys.readouterr().err
    assert list(tmp_path.iterdir()) == []


def test_generate_solve_and_check(tmp_path, capsys):
    instance, out = "my mill, (new) ${x}.xlsx", tmp_path / "my run=1"
    assert run(["generate", "problem=mill", "size=small", f"out={instance}"]) == 0
    assert run([*QUICK, f"instance={instance}", f"out={out}"]) == 0
    assert " best " in capsys.readouterr().err
    summary = json.loads((out / "summary.json").read_text())
    assert summary.items() >= {"problem": "mill", "method": "auto", "status": "feasible"}.items()
    assert summary.items() >= {"format_version": 1, "seed": 0, "workers": 1}.items()
    assert summary["gap"] == pytest.approx(1 - summary["bound"] / summary["objective"])
    assert pq.read_table(out / "trace.parquet")["objective"][-1].as_py() == summary["objective"]
    assert (out / "logs" / "migrations.parquet").exists() and (out / "report.html").exists()
    for plan in (out, out / "plan", out / "plan.xlsx"):
        assert run(["check", f"instance={instance}", f"plan={plan}"]) == 0
        assert f"{summary['objective']:.2f}" in capsys.readouterr().out
    assert run(["check", "instance=example:mill", f"plan={out}"]) == 1


def test_a_run_is_repeated_from_its_config(tmp_path):
    run(["generate", "problem=mill", "size=small", "out=mill"])
    run([*QUICK, "instance=mill", "seed=3", "method.heat=0.5", "out=first"])
    run(["generate", "problem=mill", "size=small", "seed=1", "out=mill", "overwrite=true"])
    assert run(["solve", "config=first/config.yaml", "out=again"]) == 0
    assert files_in(tmp_path / "first" / "plan") == files_in(tmp_path / "again" / "plan")


def test_results_are_replaced_only_when_asked_and_other_files_never(tmp_path, capsys):
    assert run([*QUICK, "out=run"]) == 0
    (tmp_path / "run" / "notes.txt").write_text("mine")
    first = files_in(tmp_path / "run" / "plan")
    assert run([*QUICK, "seed=1", "out=run"]) == 2
    assert "overwrite=true" in capsys.readouterr().err
    assert files_in(tmp_path / "run" / "plan") == first
    assert run([*QUICK, "seed=1", "out=run", "overwrite=true"]) == 0
    assert files_in(tmp_path / "run" / "plan") != first
    assert (tmp_path / "run" / "notes.txt").read_text() == "mine"

    (tmp_path / "work" / "input").mkdir(parents=True)
    assert run([*QUICK, "out=work", "overwrite=true"]) == 2
    assert run(["generate", "problem=mill", "out=mill"]) == 0
    assert run(["generate", "problem=mill", "out=mill"]) == 2


def test_no_plan_ends_with_status_1_and_a_summary(tmp_path):
    assert run(["solve", "instance=example:mill", "time_limit=0"]) == 1
    (folder,) = (tmp_path / "runs").iterdir()
    assert json.loads((folder / "summary.json").read_text())["status"] == "no_plan"
    assert not (folder / "plan").exists()


def test_letters_that_the_locale_lacks_are_printed_as_escapes():
    tiny = INSTANCES / "bucking" / "tiny"
    ascii_locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    done = command("check", f"instance={tiny}", f"plan={tiny / 'optimal-plan'}", env=ascii_locale)
    assert done.returncode == 0 and r"Shortage (m\xb3)" in done.stdout
