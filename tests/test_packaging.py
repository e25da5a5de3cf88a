"""The package, installed with no network into an environment that borrows our libraries."""

import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.support import ROOT

PIP = [sys.executable, "-m", "pip", "--disable-pip-version-check"]
OFFLINE = ["--quiet", "--no-index", "--no-deps", "--no-build-isolation"]


def succeed(*words, cwd):
    ran = subprocess.run(words, cwd=cwd, capture_output=True, text=True, timeout=300)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_the_installed_command_works_outside_the_checkout(tmp_path, way):
    if way == "wheel":
        succeed(*PIP, "wheel", *OFFLINE, ROOT, cwd=tmp_path)
        (source,) = tmp_path.glob("*.whl")
    elif (ROOT / ".git").exists():
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is no git checkout")
    environment = tmp_path / "environment"
    venv.create(environment, symlinks=True)
    (site,) = environment.glob("lib/*/site-packages")
    (site / "libraries.pth").write_text(sysconfig.get_path("purelib"))
    python, command = environment / "bin" / "python", environment / "bin" / "distopt"
    succeed(
        *PIP, "--python", python, "install", *OFFLINE, "--ignore-installed", source, cwd=tmp_path
    )

    where = succeed(python, "-c", "from distopt.runs.config import CONF; print(CONF)", cwd=tmp_path)
    assert where.strip() == str(site / "distopt" / "conf")
    if way == "git":  # it builds the same wheel
        assert "solve" in succeed(command, "--help", cwd=tmp_path)
        return
    keys = (
        "instance=example:mill-tiny",
        "method=vns",
        "iterations=1",
        "cluster.work_in_driver=false",
    )
    succeed(command, "solve", *keys, "workers=1", "out=run", cwd=tmp_path)
    assert "is feasible" in succeed(command, "check", keys[0], "plan=run", cwd=tmp_path)
    succeed(command, "generate", "problem=mill", "out=mill", cwd=tmp_path)
    listed = succeed(
        command, "sweep", "experiment=density", "size=quick", "dry_run=true", cwd=tmp_path
    )
    assert "Expected time" in listed
