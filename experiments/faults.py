"""Kills workers, nodes, the driver and the head of a namespaced cluster, and compares the plans.

python -m experiments.faults each        every kind of fault in one run of each scheme
python -m experiments.faults random      50 kills, drawn from --seed, over all workloads
"""

import argparse
import itertools
import json
import random
import signal
import subprocess
import sys
import tempfile
import time
from collections import Counter, deque
from contextlib import suppress
from pathlib import Path

import psutil

from cluster.namespaces import Cluster

DISTOPT = [sys.executable, "-m", "distopt"]
WORKLOADS = {
    "islands": "solve instance=example:mill iterations=200 method.islands.interval=2",
    "pricing": "solve instance=example:harvest method=branch_and_price iterations=1",
    "probes": "solve instance=example:density method=restriction iterations=4",
    "sweep": "sweep instance=example:mill method=vns iterations=2 seed=range(40)",
}
EACH = ["add node", "kill worker", "kill node", "kill driver"]
CHANCES = {"kill worker": 0.55, "kill node": 0.2, "kill driver": 0.2, "kill head": 0.05}
PATIENCE = 600


def wait_until(holds, what, seconds=PATIENCE):
    deadline = time.monotonic() + seconds
    while not (found := holds()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.02)
    return found


def plans_in(folder):
    files = [*folder.glob("plan/*.csv"), *folder.glob("runs/*/plan/*.csv")]
    return {str(file.relative_to(folder)): file.read_bytes() for file in files}


def undisturbed(words):
    with tempfile.TemporaryDirectory() as folder:
        command = [*DISTOPT, *words, "cluster=inline", f"out={folder}"]
        subprocess.run(command, check=True, capture_output=True)
        return plans_in(Path(folder))


class Ordeal:
    """One command, started again whenever a fault has ended it."""

    def __init__(self, cluster, words, name, wait_seconds=20):
        self.cluster, self.out = cluster, cluster.driver.folder / name
        self.log = cluster.driver.folder / f"{name}.log"
        self.command = [*DISTOPT, *words, "cluster=remote", f"out={name}"]
        self.command += [f"cluster.wait_seconds={wait_seconds}"]
        self.command += ["checkpoint_seconds=0"] * (words[0] == "solve")
        self.faults, self.finished_runs = [], {}
        self.start()

    def start(self):
        with open(self.log, "ab") as log:
            self.driver = self.cluster.driver.start(*self.command, stdout=log, stderr=log)

    def working_actor(self, nodes=None):
        """A node and its actor that is running a unit, or None once the command has ended."""

        def look():
            for node in nodes or self.cluster.nodes:
                for actor in node.actors():
                    with suppress(psutil.Error):
                        if "ray::Actor.run" in actor.cmdline():
                            return [(node, actor)]
            return [None] * (self.driver.poll() is not None)

        return wait_until(look, "a unit to run")[0]

    def has_progressed(self):
        stored = (self.out / "checkpoint.zip").exists() or any(self.out.glob("runs/*"))
        return self.working_actor() is None or stored

    def suffer(self, fault, pause, rng):
        """False if the command was over first."""
        wait_until(self.has_progressed, "a first result")
        time.sleep(pause)
        nodes = self.cluster.nodes
        if not (found := self.working_actor(rng.sample(nodes, len(nodes)))):
            return False
        self.finished_runs |= {f: f.read_bytes() for f in self.out.glob("runs/*/summary.json")}
        getattr(self, fault.replace(" ", "_"))(*found)
        self.faults.append(fault)
        return True

    def add_node(self, *_):
        self.working_actor([self.new_node()])

    def new_node(self):
        """The driver pauses while the machine boots, or a short run would be over by then."""
        self.signal_driver(signal.SIGSTOP)
        node = self.cluster.add_node()
        with suppress(AssertionError):
            wait_until(lambda: node.actors() or self.driver.poll() is not None, "an actor", 10)
        self.signal_driver(signal.SIGCONT)
        self.driver.send_signal(signal.SIGCONT)  # it stops when its child does
        return node

    def kill_worker(self, _, actor):
        with suppress(psutil.NoSuchProcess):
            actor.kill()

    def kill_node(self, node, _):
        self.cluster.kill_node(node)
        if len(self.cluster.nodes) < 2:
            self.new_node()

    def signal_driver(self, number):
        with suppress(psutil.NoSuchProcess):
            for process in psutil.Process(self.driver.pid).children():
                process.send_signal(number)

    def kill_driver(self, *_):
        self.signal_driver(signal.SIGKILL)
        self.driver.wait()
        self.require_nothing_left()
        self.start()

    def kill_head(self, *_):
        self.cluster.head.kill()
        status = self.driver.wait(PATIENCE)
        assert status == 0 or "Error: " in self.log.read_text().splitlines()[-1], self.told()
        count = len(self.cluster.nodes)
        while self.cluster.nodes:
            self.cluster.kill_node(self.cluster.nodes[0])
        self.cluster.start_head()
        for node in [self.cluster.add_node(wait=False) for _ in range(count)]:
            self.cluster.wait_for(node)
        self.require_nothing_left()
        if status:
            self.start()

    def require_nothing_left(self):
        def is_clean():
            actors = [actor for node in self.cluster.nodes for actor in node.actors()]
            return not actors and not self.cluster.driver.processes()

        wait_until(is_clean, "the driver's processes and actors to end", 60)

    def conclude(self, expected):
        assert self.driver.wait(PATIENCE) == 0, self.told()
        assert expected and plans_in(self.out) == expected, f"another plan: {self.told()}"
        assert all(file.read_bytes() == before for file, before in self.finished_runs.items())
        assert not (self.out / "checkpoint.zip").exists()
        self.require_nothing_left()
        told = self.told()
        figures = {"retried": told.count("runs again"), "resumed": told.count("Resuming at")}
        if (self.out / "summary.json").exists():
            figures["nodes"] = list(json.loads((self.out / "summary.json").read_text())["nodes"])
        else:
            figures["finished before"] = len(self.finished_runs)
        return {"faults": dict(Counter(self.faults)), **figures}

    def told(self):
        return self.log.read_text()


def torment(cluster, workloads, faults, seed=0, wait_seconds=20):
    """Runs the workloads in turn until the faults are spent. Yields each one's figures."""
    faults, rng, expected = deque(faults), random.Random(seed), {}
    for name, command in itertools.cycle(workloads.items()):
        if not faults:
            return
        if name not in expected:
            expected[name] = undisturbed(command.split())
        ordeal = Ordeal(cluster, command.split(), f"{name}-{time.monotonic_ns()}", wait_seconds)
        while faults and ordeal.suffer(faults[0], rng.uniform(0.2, 1.5), rng):
            faults.popleft()
        yield {"workload": name, **ordeal.conclude(expected[name])}


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("mode", choices=["each", "random"])
    parser.add_argument("--only", choices=WORKLOADS, nargs="+", default=list(WORKLOADS))
    parser.add_argument("--kills", type=int, default=50)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    workloads = {name: WORKLOADS[name] for name in arguments.only}
    rounds = [({n: w}, EACH + ["kill head"] * (n == "sweep")) for n, w in workloads.items()]
    if arguments.mode == "random":
        rng = random.Random(arguments.seed)
        rounds = [(workloads, rng.choices([*CHANCES], [*CHANCES.values()], k=arguments.kills))]
    with Cluster(nodes=2) as cluster:
        for chosen, faults in rounds:
            for figures in torment(cluster, chosen, faults, arguments.seed):
                print(json.dumps(figures), flush=True)
    print("Every plan is byte-identical to an undisturbed run's, and no process was left.")


if __name__ == "__main__":
    main()
