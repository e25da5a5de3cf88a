"""Runs inside a new network namespace, and prints what Ray listens on and sends there.

The namespace gets an interface with the default route, whose other end is inside it too. So a
packet for any other host shows in that interface's counter, and goes nowhere.
"""

import json
import socket
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import psutil

from distopt.runtime.cluster import Cluster
from distopt.runtime.pool import Pool
from tests.runtime import units

SET_UP = """
link set lo up
link add way-out type veth peer name dead-end
address add 10.99.0.1/24 dev way-out
link set way-out up
link set dead-end up
route add default via 10.99.0.2
"""


def packets():
    return psutil.net_io_counters(pernic=True)["way-out"].packets_sent


def listening():
    sockets = psutil.net_connections("inet")
    return {s.laddr.ip for s in sockets if s.status == "LISTEN" or s.type == socket.SOCK_DGRAM}


def main():
    with suppress(FileNotFoundError):  # or the kernel would greet its neighbours
        Path("/proc/sys/net/ipv6/conf/default/disable_ipv6").write_text("1")
    subprocess.run(["ip", "-batch", "-"], input=SET_UP.strip() + "\n", text=True, check=True)
    addresses = set()
    with Pool("mill", Cluster("local", work_in_driver=False), 2, units.nothing) as pool:
        future = pool.submit("unit", units.process_and_instance)
        for _ in range(100):  # from the start until a few seconds after the first result
            addresses |= listening()
            while not future.done():
                addresses |= listening()
                time.sleep(0.03)
            time.sleep(0.03)
    seen = {"listening": sorted(addresses), "sent": packets(), "on_ray": pool.counts["on_ray"]}
    with socket.socket(type=socket.SOCK_DGRAM) as control:
        control.sendto(b"control", ("10.99.0.2", 9))
        print(json.dumps(seen | {"control": [sorted(listening()), packets()]}))


if __name__ == "__main__":
    main()
