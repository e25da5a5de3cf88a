"""Whole runs on the local cluster."""

import json
import os
import pty
import signal
import subprocess
import time

import psutil
import pytest

import distopt
from tests.support import COMMAND, files_in, slow, survivors


@pytest.mark.parametrize(
    ("method", "actors", "options"),
    [
        ("auto", 2, {}),
        slow("auto", 1, {}),
        slow("ga", 2, {"method.population": 12, "method.survivors": 4}),
        slow("vns", 2, {"method.islands.count": 2}),
    ],
)
def test_iterations_give_the_same_files_inline_and_on_actors(tmp_path, method, actors, options):
    def plan(cluster, workers, seed=0):
        keys = options | {"method.islands.interval": 2}
        keys |= {"cluster.work_in_driver": False} if cluster == "local" else {}
        out = tmp_path / f"{cluster}-{workers}-{seed}"
        result = distopt.solve(
            "example:mill",
            method=method,
            iterations=3,
            seed=seed,
            cluster=cluster,
            workers=workers,
            out=out,
            options=keys,
        )
        assert result.units["in_driver" if cluster == "local" else "on_ray"] == 0
        return files_in(out / "plan")

    inline = plan("inline", 1)
    assert plan("local", actors) == inline
    assert plan("inline", 1, seed=1) != inline


def search_until_a_plan(tmp_path, *keys):
    arguments = ["solve", "instance=example:mill", "time_limit=600", f"out={tmp_path}/run", *keys]
    driver = subprocess.Popen(
        [*COMMAND, *arguments], stderr=subprocess.PIPE, text=True, process_group=0
    )
    next(line for line in driver.stderr if " best " in line and "best none" not in line)
    return driver, psutil.Process(driver.pid).children(recursive=True)


@pytest.mark.parametrize(
    ("number", "key"), [(signal.SIGINT, "cluster.work_in_driver=false"), (signal.SIGTERM, "seed=0")]
)
def test_a_signal_leaves_the_best_plan_and_no_process(tmp_path, number, key):
    driver, started = search_until_a_plan(tmp_path, key)
    os.killpg(driver.pid, number)  # as a terminal does
    assert "Traceback" not in driver.communicate(timeout=120)[1]
    assert driver.returncode == 0
    assert json.loads((tmp_path / "run" / "summary.json").read_text())["stopped_by"] == "interrupt"
    assert distopt.check("example:mill", tmp_path / "run").feasible
    assert started and not survivors(started)


def test_ray_ends_when_the_driver_is_killed(tmp_path):
    driver, started = search_until_a_plan(tmp_path, "cluster.work_in_driver=false")
    driver.kill()
    driver.communicate()
    for _ in range(600):
        if survivors(started):
            time.sleep(0.1)
    assert len(started) > 3 and not survivors(started)


def test_a_terminal_gets_a_bar(tmp_path):
    ours, theirs = pty.openpty()
    arguments = [
        "solve",
        "instance=example:mill",
        "iterations=3",
        "cluster=inline",
        f"out={tmp_path}",
    ]
    environment = os.environ | {"TERM": "xterm", "PYTHONIOENCODING": "utf-8"}
    with subprocess.Popen([*COMMAND, *arguments], stderr=theirs, env=environment):
        os.close(theirs)
        shown = b""
        with pytest.raises(OSError):  # the terminal closes
            while chunk := os.read(ours, 4096):
                shown += chunk
    assert "━" in shown.decode() and "gap" in shown.decode()
