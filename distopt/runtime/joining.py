"""The relay's way onto Ray: it starts a private one, or joins a remote one."""

import os
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import psutil

from distopt.core.errors import DistoptError
from distopt.runtime.line import Brief

LEAST_STORE_BYTES = 100 * 2**20
REACHING_SECONDS, GREETING_SECONDS, LEAVING_SECONDS = 8, 12, 1
# They take a quarter of Ray's start, and `ray.init` has no option to leave them out.
IDLE_SERVICES = "monitor", "log_monitor", "api_server"
TOKEN_MEND = "Set RAY_AUTH_TOKEN to the cluster's token, or put it in ~/.ray/auth_token."


def join(brief: Brief) -> None:
    if brief.head is None:
        _start_private(brief)
    else:
        _join_remote(_found_here() if brief.head == "auto" else brief.head, brief)


def leave() -> None:
    """Tells the head that our job and our node are gone, or it would hold our cores for a while."""
    import ray

    ray.shutdown()
    raylets = [p for p in psutil.process_iter(["name"]) if p.info["name"] == "raylet"]
    for raylet in raylets:
        with suppress(OSError, psutil.Error):
            if os.getsid(raylet.pid) == os.getpid():
                raylet.terminate()
                raylet.wait(LEAVING_SECONDS)


def _start_private(brief: Brief) -> None:
    import ray
    from ray._private.node import Node

    for service in IDLE_SERVICES:
        setattr(Node, f"start_{service}", lambda *_, **__: None)
    ray.init(
        address="local",
        num_cpus=brief.workers,
        num_gpus=0,
        resources={"TPU": 0},  # on a TPU host, counting them would ask the metadata service
        object_store_memory=_store_bytes(brief),
        include_dashboard=False,
        log_to_driver=False,
        _temp_dir=os.getcwd(),
    )


def _join_remote(head: str, brief: Brief) -> None:
    own_address = _reach(head)
    import ray

    nodes = _within(GREETING_SECONDS, lambda: _greet(head), head)
    if (own := next((node for node in nodes if _is_here(node)), None)) is not None:
        own_address, folder = own.node_manager_address, own.temp_dir
    else:
        folder = os.getcwd()
        _start_node(head, own_address, brief)
    ray.init(address=head, log_to_driver=False, _node_ip_address=own_address, _temp_dir=folder)


def _found_here() -> str:
    from ray._private.services import find_gcs_addresses

    if len(heads := sorted(find_gcs_addresses())) != 1:
        found = f"is a node of {' and '.join(heads)}" if heads else "is no node of a Ray cluster"
        raise DistoptError(f"cluster.address=auto: this machine {found}. Give a head's HOST:PORT.")
    return heads[0]


def _reach(head: str) -> str:
    """Gives the address that the head knows this machine by. The head may be just starting."""
    host, _, port = head.rpartition(":")
    deadline = time.monotonic() + REACHING_SECONDS
    while True:
        try:
            with socket.create_connection((host.strip("[]"), int(port)), REACHING_SECONDS) as probe:
                return probe.getsockname()[0]
        except (OSError, UnicodeError) as error:
            if time.monotonic() > deadline or not isinstance(error, ConnectionRefusedError):
                raise DistoptError(
                    f"cluster.address: {head} cannot be reached ({error}). "
                    "Check the address, and that the head is running."
                ) from None
            time.sleep(1)


def _greet(head: str) -> list[Any]:
    """Gives the living nodes, once the token and the versions have passed."""
    from ray._common.usage.usage_lib import get_cluster_metadata
    from ray._private.utils import check_version_info
    from ray._raylet import GcsClient  # type: ignore[attr-defined]
    from ray.exceptions import AuthenticationError

    try:
        client = GcsClient(address=head)
        metadata, nodes = get_cluster_metadata(client), client.get_all_node_info().values()
    except AuthenticationError:
        fault = f"needs a token. {TOKEN_MEND}"
        if os.environ["RAY_AUTH_MODE"] == "token":
            fault = f"refuses the token. {TOKEN_MEND} If it has none, set RAY_AUTH_MODE=disabled."
        raise DistoptError(f"The cluster at {head} {fault}") from None
    try:
        if metadata:
            check_version_info(metadata, "this machine")
    except RuntimeError:
        import platform

        import ray

        assert metadata
        raise DistoptError(
            f"The cluster at {head} has Python {metadata['python_version']} and Ray "
            f"{metadata['ray_version']}, and this machine has Python {platform.python_version()} "
            f"and Ray {ray.__version__}. Install the same on both."
        ) from None
    return [node for node in nodes if node.state == node.ALIVE]


def _within(seconds: float, greet: Callable[[], list[Any]], head: str) -> list[Any]:
    """Ray would go on trying for minutes where something else listens on the port."""
    answer: Future[list[Any]] = Future()

    def ask() -> None:
        try:
            answer.set_result(greet())
        except Exception as error:
            answer.set_exception(error)

    threading.Thread(target=ask, daemon=True).start()
    try:
        return answer.result(seconds)
    except DistoptError:
        raise
    except Exception:
        raise DistoptError(
            f"cluster.address: {head} does not answer as the head of a Ray cluster. "
            "Give the port that `ray start --head` names, by default 6379."
        ) from None


def _is_here(node: Any) -> bool:
    """Another driver's node does not count, since it ends with that driver."""
    from ray._private.services import find_node_ids

    if "distopt-driver" in node.labels or not os.path.exists(node.raylet_socket_name):
        return False
    return node.node_id.hex() in find_node_ids()


def _start_node(head: str, address: str, brief: Brief) -> None:
    """Ray serves a driver through a node on its machine. This one takes no work."""
    options = {"address": head, "node-ip-address": address, "temp-dir": os.getcwd()}
    options |= {"num-cpus": "0", "num-gpus": "0", "resources": '{"TPU": 0}'}
    options |= {"object-store-memory": str(_store_bytes(brief)), "labels": "distopt-driver=true"}
    options |= {"dashboard-agent-listen-port": "0", "include-log-monitor": "false"}
    words = [f"--{name}={value}" for name, value in options.items()]
    if subprocess.run([sys.executable, "-m", "ray.scripts.scripts", "start", *words]).returncode:
        with open("relay.log", errors="replace") as log:
            last_words = log.read().strip().rpartition("\n")[2]
        raise DistoptError(f"This machine cannot join the cluster at {head}. {last_words}")


def _store_bytes(brief: Brief) -> int:
    return LEAST_STORE_BYTES + 4 * len(brief.shared)
