"""A Ray cluster of several nodes on one Linux machine, cut off from every other network.

    python cluster/namespaces.py --nodes 2 -- distopt solve instance=example:mill cluster=remote

Each node has its own address, processes and folder. With no command, it opens a shell.
"""

import argparse
import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import Any, Self

import psutil

NODE_SCRIPT = Path(__file__).with_name("node.sh").absolute()
NETWORK, PORT = "10.77.0", 6379
AS_ROOT = os.geteuid() == 0
SMALL_NODE = ("--object-store-memory=100000000", "--include-log-monitor=false")
STARTING_SECONDS = 180
# The first process of a machine reaps orphans, and ends when its input closes: with this script.
INIT = 'ip link set lo up && mount --bind "$1" "$2" && echo ready && read -r _'


def unavailable() -> str | None:
    """Why no such cluster can be made here."""
    if missing := [name for name in ("unshare", "nsenter", "ip") if not shutil.which(name)]:
        return f"`{missing[0]}` is not installed"
    trial = [*_unshare(user=not AS_ROOT), "ip", "link", "add", "type", "veth"]
    failed = subprocess.run(trial, capture_output=True).returncode
    return "network namespaces cannot be made here" if failed else None


def _unshare(user: bool) -> list[str]:
    own = ["--net", "--mount-proc", "--pid", "--fork", "--kill-child"]
    return ["unshare", *own, *(["--map-root-user"] if user else [])]


def _enter(pid: int, *namespaces: str) -> list[str]:
    user = [] if AS_ROOT else ["--user", "--preserve-credentials"]
    return ["nsenter", f"--target={pid}", *user, *namespaces]


class Machine:
    """Its `folder` is all that it sees of the network's folder, and is its home."""

    def __init__(self, network: "Network", name: str, address: str, switch: "Machine | None"):
        self.name, self.address, self.folder = name, address, network.folder / name
        self._home, self._environment = network.folder, network.environment
        self.folder.mkdir(exist_ok=True)
        inside = _enter(switch.pid) if switch and not AS_ROOT else []
        unshare = _unshare(user=not (switch or AS_ROOT))
        self._holder = subprocess.Popen(
            [*inside, *unshare, "bash", "-c", INIT, name, self.folder, network.folder],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            start_new_session=True,
        )
        if not (self._holder.stdout and self._holder.stdout.readline()):
            raise OSError(f"{name} did not start: {self._holder.communicate()[1].decode()}")
        self.pid = psutil.Process(self._holder.pid).children()[0].pid
        self._started: list[subprocess.Popen[Any]] = []
        if switch:
            port = f"port{self.pid}"
            switch.ip(f"link add {port} type veth peer name eth0 netns {self.pid}")
            switch.ip(f"link set {port} master bridge0 up")
            self.ip(f"address add {address}/24 dev eth0")
            # Peers remember it, so a machine that takes over an address has the same one.
            hardware = "02:00:" + bytes(map(int, address.split("."))).hex(":")
            self.ip(f"link set eth0 address {hardware} up")

    def ip(self, words: str) -> None:
        subprocess.run([*_enter(self.pid, "--net"), "ip", *words.split()], check=True)

    def start(
        self, *command: object, env: dict[str, str] | None = None, cwd: object = None, **more: Any
    ) -> "subprocess.Popen[Any]":
        """The command is a child of the process that this gives."""
        words = [*_enter(self.pid, "--net", "--mount", "--pid"), "env", "-C", cwd or self._home]
        environment = self._environment | (env or {})
        self._started.append(
            subprocess.Popen([*map(str, [*words, *command])], env=environment, **more)
        )
        return self._started[-1]

    def processes(self) -> list[psutil.Process]:
        """The living ones, but for its first."""
        found = []
        with suppress(OSError):
            own = os.readlink(f"/proc/{self.pid}/ns/pid")
            for process in psutil.process_iter():
                with suppress(OSError, psutil.Error):
                    is_inside = os.readlink(f"/proc/{process.pid}/ns/pid") == own
                    if is_inside and process.pid != self.pid and process.status() != "zombie":
                        found.append(process)
        return found

    def actors(self) -> list[psutil.Process]:
        found = []
        for process in self.processes():
            with suppress(psutil.Error):
                found += [process] * process.name().startswith("ray::Actor")
        return found

    def kill(self) -> None:
        """Like a power cut: all its processes end at once."""
        if self._holder.poll() is None:
            os.kill(self.pid, signal.SIGKILL)
            for process in self._started:
                process.wait()
            self._holder.communicate()


class Network:
    """Machines on one switch, which has no way out."""

    def __init__(self) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="lab-", dir="/tmp"))  # short, for Ray's sockets
        own = {k: v for k, v in os.environ.items() if not k.lower().endswith("_proxy")}
        self.environment = {k: v for k, v in own.items() if not k.startswith(("RAY_", "XDG_"))}
        self.environment |= dict.fromkeys(["HOME", "TMPDIR"], str(self.folder))
        self.environment["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
        self._machines: list[Machine] = []

    def __enter__(self) -> Self:
        try:
            self._machines.append(Machine(self, "switch", "", None))
            self._machines[0].ip("link add bridge0 up type bridge")
            self._populate()
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for machine in reversed(self._machines):
            machine.kill()
        shutil.rmtree(self.folder, ignore_errors=True)

    def machine(self, name: str, address: str | None = None) -> Machine:
        address = address or f"{NETWORK}.{len(self._machines)}"
        self._machines.append(Machine(self, name, address, self._machines[0]))
        return self._machines[-1]

    def _populate(self) -> None:
        pass


class Cluster(Network):
    """The head takes no work. The driver's machine is no node of the cluster."""

    def __init__(self, nodes: int, cores: int = 1) -> None:
        super().__init__()
        self._wanted, self._cores, self.address = nodes, cores, f"{NETWORK}.1:{PORT}"
        self.environment |= {"RAY_AUTH_TOKEN": secrets.token_hex(32), "RAY_ADDRESS": self.address}
        self.nodes: list[Machine] = []

    def _populate(self) -> None:
        self.start_head()
        self.driver = self.machine("driver")
        for node in [self.add_node(wait=False) for _ in range(self._wanted)]:
            self.wait_for(node)

    def start_head(self) -> None:
        self.head = self.machine(f"head{len(self._machines)}", f"{NETWORK}.1")
        self._run_ray(self.head, "head", self.head.address, "--num-cpus=0", "--no-monitor")
        self.wait_for(self.head)

    def add_node(self, wait: bool = True, env: dict[str, str] | None = None) -> Machine:
        self.nodes.append(node := self.machine(f"node{len(self._machines)}"))
        cores = f"--num-cpus={self._cores}"
        self._run_ray(node, "worker", node.address, self.address, cores, env=env)
        if wait:
            self.wait_for(node)
        return node

    def kill_node(self, node: Machine) -> None:
        self.nodes.remove(node)
        node.kill()

    def wait_for(self, machine: Machine) -> None:
        log, deadline = machine.folder / "ray.log", time.monotonic() + STARTING_SECONDS
        while "Ray runtime started" not in log.read_text():
            if time.monotonic() > deadline or machine._started[0].poll() is not None:
                raise OSError(f"Ray did not start on {machine.name}:\n{log.read_text()}")
            time.sleep(0.1)

    def _run_ray(self, machine: Machine, *words: str, env: dict[str, str] | None = None) -> None:
        with open(machine.folder / "ray.log", "wb") as log:
            machine.start(
                *(NODE_SCRIPT, *words, *SMALL_NODE),
                env={"PYTHONUNBUFFERED": "1", "RAY_ADDRESS": ""} | (env or {}),
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
            )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--nodes", type=int, default=2, help="beside the head")
    parser.add_argument("--cores", type=int, default=1, help="on each node")
    parser.add_argument("command", nargs="*", help="runs in this folder, on the driver's machine")
    arguments = parser.parse_args()
    if reason := unavailable():
        parser.error(reason)
    with Cluster(arguments.nodes, arguments.cores) as cluster:
        addresses = ", ".join(node.address for node in cluster.nodes)
        print(f"The head is at {cluster.address}, with nodes at {addresses}.", file=sys.stderr)
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the command alone
        command = ["env", "--default-signal=INT", *(arguments.command or ["bash"])]
        return cluster.driver.start(*command, cwd=os.getcwd()).wait()


if __name__ == "__main__":
    sys.exit(main())
