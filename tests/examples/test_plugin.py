"""The example plug-in, installed by pip into a folder of its own."""

import json
import os
import re
import subprocess
import sys

import pyarrow.parquet as pq
import pytest

from distopt.cli import main
from tests.support import ROOT

PLUGIN = ROOT / "examples" / "plugin"


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    offline = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation"]
    pip = [sys.executable, "-m", "pip", "--disable-pip-version-check", "install", *offline]
    subprocess.run([*pip, "--target", folder, PLUGIN], check=True, timeout=300)
    return folder


@pytest.fixture
def distopt(site, tmp_path, monkeypatch, capsys):
    monkeypatch.syspath_prepend(site)
    monkeypatch.setenv("PYTHONPATH", str(site), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)

    def run(line):
        assert main.run(line.split()) == 0, capsys.readouterr().err
        return "".join(capsys.readouterr())

    return run


def test_it_passes_its_own_test(distopt):
    exec((PLUGIN / "tests" / "test_depots.py").read_text(), names := {})
    (test,) = (value for name, value in names.items() if name.startswith("test_"))
    test()


def test_it_works_with_the_commands_for_one_run(distopt, tmp_path):
    distopt("generate problem=depots seed=3 generator.rent=800 out=region.xlsx")
    distopt("check instance=region.xlsx")
    distopt("convert instance=region.xlsx out=region")
    distopt("solve instance=region iterations=20 workers=1 cluster.work_in_driver=false out=run")
    summary = json.loads((tmp_path / "run" / "summary.json").read_text())
    assert (summary["problem"], summary["status"]) == ("depots", "feasible")
    assert summary["units"]["on_ray"] > 0
    assert "is feasible" in distopt("check instance=region.xlsx plan=run/plan.xlsx")
    (tmp_path / "run" / "report.html").unlink()
    distopt("report run=run")
    assert "each open depot serves" in (tmp_path / "run" / "report.html").read_text()


def test_a_replan_changes_what_is_worth_its_price_and_keeps_pins(distopt, tmp_path):
    def opened(run):
        return (tmp_path / run / "plan" / "open.csv").read_text().split()[1:]

    keys = "iterations=10 cluster=inline"
    distopt(f"solve instance=example:depots {keys} out=old")
    distopt("convert instance=example:depots out=new")
    first, depots = opened("old")[0], tmp_path / "new" / "depots.csv"
    depots.write_text(re.sub(rf"(?m)^({first},.*,).*$", r"\g<1>9000", depots.read_text()))
    (tmp_path / "pins.csv").write_text(f"decision,name\ndepot,{first}\n")
    replan = f"replan instance=new previous=old now=1 {keys}"
    distopt(f"{replan} out=free")
    distopt(f"{replan} change_cost=100000 out=dear")
    distopt(f"{replan} pins=pins.csv method=neighbourhoods out=pinned")
    assert first not in opened("free")
    assert opened("dear") == opened("pinned") == opened("old")


def test_it_works_with_the_commands_for_studies(distopt, tmp_path):
    keys = "instance=example:depots cluster=inline"
    distopt(f"sweep {keys} iterations=20 method=auto,neighbourhoods out=one")
    distopt(f"sweep {keys} iterations=5 method=restriction out=two")
    distopt("merge study=one,two out=both")
    costs = pq.read_table(tmp_path / "both" / "results.parquet")["objective"].to_pylist()
    assert costs == pytest.approx([costs[0]] * 3)
    distopt(f"tune {keys} iterations=1 trials=2 out=tuned")
    distopt(f"solve {keys} iterations=1 config=tuned/best.yaml out=run")
