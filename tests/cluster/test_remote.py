"""Commands on real Ray nodes, each in its own namespaces and with its own folder."""

import json
import subprocess
import sys
from contextlib import suppress

import psutil
import pytest

from cluster.namespaces import Cluster, unavailable
from experiments.faults import EACH, Ordeal, torment, wait_until
from tests.support import COMMAND

pytestmark = pytest.mark.skipif(bool(unavailable()), reason=unavailable() or "")
TINY = ["solve", "instance=example:mill-tiny", "method=vns"]
MODULE = "def weight(position):\n    return position + 1\n"
SCRIPT = """
import json
import distopt
from weights import weight

def cost(order):
    if order[0] == 0 and fails:
        raise KeyError("the user's own fault")
    return sum(weight(place) * item for place, item in enumerate(order))

fails, keys = False, {"iterations": 2, "options": {"method.evaluations": 200}}
here, there = (
    distopt.solve(distopt.define(distopt.Permutation(9), cost), cluster=cluster, **keys)
    for cluster in ("inline", "remote")
)
fails = True
study = distopt.sweep(distopt.define(distopt.Permutation(9), cost), cluster="remote", **keys)
same = here.solution.tolist() == there.solution.tolist()
print(json.dumps([same, list(there.nodes), study.results["error"][0].as_py()]))
"""


@pytest.fixture(scope="module")
def cluster():
    with Cluster(nodes=2) as cluster:
        yield cluster


def started(machine, *words, **more):
    return machine.start(*words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, **more)


def test_a_cluster_that_cannot_be_joined_gives_its_reason(cluster):
    listener = "import socket, time; s = socket.create_server(('', 7000)); time.sleep(60)"
    cluster.head.start(sys.executable, "-c", listener)
    cases = {
        "10.77.0.200:6379 cannot be reached": {"RAY_ADDRESS": "10.77.0.200"},
        "does not answer as the head": {"RAY_ADDRESS": "10.77.0.1:7000"},
        "refuses the token": {"RAY_AUTH_TOKEN": "wrong"},
        "needs a token": {"RAY_AUTH_TOKEN": ""},
        "RAY_ADDRESS is not set": {"RAY_ADDRESS": ""},
    }
    drivers = {
        words: started(cluster.driver, *COMMAND, *TINY, "cluster=remote", env=environment)
        for words, environment in cases.items()
    }
    for words, driver in drivers.items():
        told = driver.communicate(timeout=120)[1]
        assert driver.returncode == 2 and words in told and "Traceback" not in told
    assert not cluster.driver.processes() and not list(cluster.driver.folder.glob("runs/*"))


@pytest.mark.slow
def test_a_scripts_code_and_its_modules_reach_the_nodes(cluster):
    (cluster.head.folder / "weights.py").write_text(MODULE)
    (cluster.head.folder / "script.py").write_text(SCRIPT)
    driver = started(cluster.head, sys.executable, "script.py", env={"RAY_ADDRESS": "auto"})
    shown, told = driver.communicate(timeout=300)
    assert driver.returncode == 0, told
    is_same, nodes, error = json.loads(shown)
    assert is_same and nodes == [node.address for node in cluster.nodes]
    assert 'script.py", line 8, in cost\n    raise KeyError("the user\'s own fault")' in error


@pytest.mark.slow
def test_a_timed_run_uses_a_new_node_and_does_not_wait_for_a_frozen_one(cluster):
    run = Ordeal(cluster, [*TINY, "time_limit=600", "workers=4"], "timed")
    frozen = run.working_actor()[1]
    frozen.suspend()
    new = cluster.add_node()
    for _ in range(3):
        run.working_actor([new])
        wait_until(lambda: new.actors()[0].name() == "ray::Actor", "the unit to end")
    run.signal_driver(15)
    assert run.driver.wait(120) == 0, run.told()
    summary = json.loads((run.out / "summary.json").read_text())
    assert new.address in summary["nodes"] and summary["workers"] == 3 and summary["busy"] > 0
    assert "workers=4, but the cluster gives 2 now" in run.told()
    with suppress(psutil.NoSuchProcess):  # Ray may have ended it with the job
        frozen.kill()
    cluster.kill_node(new)


@pytest.mark.slow
def test_a_node_with_another_distopt_is_named(cluster, tmp_path):
    (tmp_path / "distopt").mkdir()
    (tmp_path / "distopt" / "__init__.py").touch()
    odd = cluster.add_node(env={"PYTHONPATH": str(tmp_path)})
    driver = started(cluster.head, *COMMAND, *TINY, "cluster=remote")
    told = driver.communicate(timeout=120)[1]
    cluster.kill_node(odd)
    assert driver.returncode and f"Node {odd.address} has distopt" in told


def test_faults_cost_a_solve_nothing(cluster):
    solve = " ".join([*TINY, "iterations=8", "method.islands.interval=1"])
    runs = list(torment(cluster, {"islands": solve}, EACH))
    assert sum(run["retried"] for run in runs) and sum(run["resumed"] for run in runs) == 1


@pytest.mark.slow
def test_a_sweep_outlives_its_head(cluster):
    sweep = " ".join(["sweep", *TINY[1:], "iterations=1 method.islands.count=1 seed=range(24)"])
    (run,) = torment(cluster, {"sweep": sweep}, ["kill head"], wait_seconds=10)
    assert run["faults"] == {"kill head": 1} and 0 < run["finished before"] < 24
