"""The class of the Ray actors.

This module travels by value and imports distopt late, so that it can still answer from a node
where distopt is missing or another version.
"""

import hashlib
import importlib.metadata
import importlib.util
import platform
import traceback
from contextlib import suppress
from pathlib import Path
from typing import Any


def versions() -> dict[str, str]:
    """What must be the same on every node. Builds of one version are told apart by their source."""
    found = {"Python": ".".join(platform.python_version_tuple()[:2])}
    for name in ("ray", "distopt"):
        found[name] = "(not installed)"
        with suppress(importlib.metadata.PackageNotFoundError):
            found[name] = importlib.metadata.version(name)
    if (spec := importlib.util.find_spec("distopt")) and spec.origin:
        sources = sorted(Path(spec.origin).parent.rglob("*.py"))
        digest = hashlib.sha256(b"".join(path.read_bytes() for path in sources))
        found["distopt"] += f" (source {digest.hexdigest()[:8]})"
    return found


class Actor:
    def identify(self, with_versions: bool) -> tuple[str, str, dict[str, str]]:
        """The id and the address of its node."""
        import ray

        node = ray.get_runtime_context().get_node_id()
        return node, ray.util.get_node_ip_address(), versions() if with_versions else {}

    def load(self, modules: dict[str, dict[str, bytes]], shared: bytes) -> str | None:
        """Gives the traceback, if it fails."""
        try:
            from distopt.core.packing import unpack
            from distopt.runtime.bench import Bench
            from distopt.runtime.shipping import install

            install(modules)
            instance, prepare = unpack(shared)  # a private copy, so its arrays are writable
            self._bench = Bench(instance)
            self._bench.is_alone = True
            prepare(instance)
        except Exception:
            return traceback.format_exc()
        return None

    def ping(self) -> None:
        pass

    def run(self, unit: bytes) -> tuple[Any, ...]:
        return tuple(self._bench.run(unit))
