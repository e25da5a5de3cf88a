import re
import shlex

import yaml

from cluster.kubernetes.validate import faults
from distopt.cli.main import run
from tests.support import ROOT

FOLDER = ROOT / "cluster" / "kubernetes"
JOB = yaml.safe_load((FOLDER / "job.yaml").read_text())


def test_the_jobs_command_resolves(tmp_path, capsys):
    words = shlex.split(JOB["spec"]["entrypoint"])
    assert run([*words[words.index("distopt") + 1 :], "dry_run=true", f"out={tmp_path}"]) == 0
    assert "Runs to do: 128." in capsys.readouterr().out


def test_the_job_has_the_pinned_ray_and_the_image_copies_what_exists():
    version = JOB["spec"]["rayClusterSpec"]["rayVersion"]
    assert f"\nray=={version}\n" in (ROOT / "constraints.txt").read_text()
    copied = re.findall(r"^COPY (.+) \S+$", (FOLDER / "Dockerfile").read_text(), re.MULTILINE)
    assert copied and all((ROOT / name).exists() for line in copied for name in line.split())


def test_validation_refuses_a_key_that_the_schema_lacks():
    spec = {"properties": {key: {} for key in JOB["spec"] if key != "entrypoint"}}
    schema = {"properties": {key: {"$ref": "elsewhere"} for key in JOB} | {"spec": spec}}
    version = {"name": "v1", "schema": {"openAPIV3Schema": schema}}
    (fault,) = faults({"kind": "CustomResourceDefinition", "spec": {"versions": [version]}}, JOB)
    assert fault.startswith("$.spec:") and "'entrypoint' was unexpected" in fault
