import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

UNSHARE = ["unshare", "--net", *([] if os.geteuid() == 0 else ["--map-root-user"])]


def can_make_a_network():
    if not (shutil.which("unshare") and shutil.which("ip")):
        return False
    return subprocess.run([*UNSHARE, "ip", "link", "add", "type", "veth"]).returncode == 0


@pytest.mark.skipif(not can_make_a_network(), reason="network namespaces cannot be made here")
def test_the_local_cluster_listens_on_loopback_and_contacts_nothing(tmp_path):
    careless = {"RAY_ENABLE_WINDOWS_OR_OSX_CLUSTER": "1", "RAY_ADDRESS": "10.99.0.2:6379"}
    ran = subprocess.run(
        [*UNSHARE, sys.executable, "-m", "tests.runtime.watch_network"],
        cwd=ROOT,
        env=os.environ | careless | {"HOME": str(tmp_path)},
        capture_output=True,
        text=True,
        timeout=180,
    )
    assert ran.returncode == 0, ran.stderr
    seen = json.loads(ran.stdout)
    assert seen["on_ray"] == 1
    assert seen["listening"] and set(seen["listening"]) <= {"127.0.0.1", "::1", "::ffff:127.0.0.1"}
    assert seen["sent"] == 0
    control_addresses, control_packets = seen["control"]
    assert "0.0.0.0" in control_addresses and control_packets > 0
