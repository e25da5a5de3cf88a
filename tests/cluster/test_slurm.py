"""The batch script on a real SLURM, whose controller and two nodes are namespaced machines."""

import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import pytest

from cluster.namespaces import AS_ROOT, Network, unavailable
from experiments.faults import plans_in, undisturbed, wait_until
from tests.support import ROOT

DAEMONS = ("munged", "slurmctld", "slurmd")
WORDS = ["solve", "instance=example:mill-tiny", "method=vns", "iterations=10"]
CONFIG = """
ClusterName=lab
SlurmctldHost={host}(10.77.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket,cred_expire=6
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool-%n
SlurmctldPidFile={folder}/controller.pid
SlurmdPidFile={folder}/%n.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
ReturnToService=2
SchedulerParameters=sched_interval=1
SlurmdParameters=config_overrides
NodeName=node2 NodeAddr=10.77.0.2 CPUs=1
NodeName=node3 NodeAddr=10.77.0.3 CPUs=1
PartitionName=all Nodes=ALL Default=YES
"""
pytestmark = [
    pytest.mark.skipif(not all(map(shutil.which, DAEMONS)), reason="SLURM is not installed"),
    pytest.mark.skipif(not AS_ROOT, reason="SLURM's daemons need root"),
    pytest.mark.skipif(bool(unavailable()), reason=unavailable() or ""),
]


@pytest.fixture
def slurm():
    """Gives a function that runs a command on the controller, the nodes and their shared folder."""
    with tempfile.TemporaryDirectory(dir="/tmp") as name, Network() as network:
        folder, host = Path(name), os.uname().nodename.partition(".")[0]
        (folder / "slurm.conf").write_text(CONFIG.format(folder=folder, host=host))
        (folder / "munge.key").write_bytes(os.urandom(64))
        network.environment["SLURM_CONF"] = f"{folder}/slurm.conf"
        controller, *nodes = (network.machine(f"node{number}") for number in (1, 2, 3))
        files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "pid", "seed")]
        controller.start(
            "munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files
        )
        wait_until((folder / "munge.socket").exists, "munge", 30)
        controller.start("slurmctld", "-D")
        for node in nodes:
            node.start("slurmd", "-D", "-N", node.name)

        def run(*words):
            process = controller.start(*words, cwd=folder, stdout=subprocess.PIPE, text=True)
            return process.communicate(timeout=120)[0].strip()

        wait_until(lambda: run("sinfo", "--noheader", "--format=%D %T") == "2 idle", "nodes", 60)
        yield run, nodes, folder


def test_a_job_is_requeued_before_its_wall_time_and_resumes(slurm):
    run, nodes, folder = slurm
    keys = ["cluster=remote", "out=run", "checkpoint_seconds=0", "method.islands.interval=1"]
    options = ["--parsable", "--cpus-per-task=1", "--output=job.log"]
    job = run("sbatch", *options, ROOT / "cluster" / "slurm.sbatch", "distopt", *WORDS, *keys)

    def told():
        return (folder / "job.log").read_text() if (folder / "job.log").exists() else ""

    def is_over():
        return not run("squeue", "--noheader", f"--jobs={job}")

    wait_until(lambda: "best " in told().replace("best none", "") or is_over(), "a first plan", 180)
    run("scancel", "--batch", "--signal=USR1", job)  # as SLURM does before the wall time
    wait_until(is_over, "the job's end", 300)
    assert "JobState=COMPLETED" in run("scontrol", "show", "job", job), told()
    assert "is requeued" in told() and "Resuming at" in told(), told()
    assert plans_in(folder / "run") == undisturbed([*WORDS, keys[-1]])
    assert len(json.loads((folder / "run" / "summary.json").read_text())["nodes"]) == 2, told()
    wait_until(lambda: all(len(node.processes()) == 1 for node in nodes), "slurmd alone", 30)
