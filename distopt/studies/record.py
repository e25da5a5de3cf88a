"""A trial run on a worker, and turned into the files of its folder."""

import functools
import json
import platform
import threading
import time
import traceback
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from importlib.metadata import version
from typing import Any

import numpy as np
import yaml

from distopt.core.packing import unpack
from distopt.core.result import Result
from distopt.runs.config import nested
from distopt.runs.folder import SUMMARY, summary_of
from distopt.runs.instances import Instance
from distopt.runs.search import Search
from distopt.runs.setup import Setup
from distopt.runtime.bench import Bench
from distopt.runtime.shipping import with_source_lines
from distopt.studies.trials import Trial
from distopt.tables.schema import FORMAT_VERSION
from distopt.tables.write import csv_bytes, parquet_bytes

LIBRARIES = ("highspy", "numba", "numpy", "ortools", "ray")
MOST_STEPS = 200  # of the curve in a summary; the trace has them all
STRAGGLER_SECONDS = 20.0


@dataclass(frozen=True)
class Record:
    files: dict[str, bytes]
    error: str | None
    busy_seconds: float

    def with_source_lines(self) -> "Record":
        """In the driver, which alone has the source of a script or a notebook."""
        if not self.error:
            return self
        summary = json.loads(self.files[SUMMARY]) | {"error": with_source_lines(self.error)}
        files = self.files | {SUMMARY: json.dumps(summary).encode()}
        return Record(files, summary["error"], self.busy_seconds)


@dataclass(frozen=True)
class Order:
    """A unit of work. It carries its instance, since a worker may share no disk with the driver."""

    instance: bytes
    digest: str
    setup: Setup
    config: dict[str, Any]
    recipe_digest: str

    @staticmethod
    def of(trial: Trial) -> "Order":
        setup = replace(trial.recipe.setup, seed=trial.seed)
        return Order(
            trial.case.pickled(), trial.case.digest, setup, trial.recipe.config, trial.recipe.digest
        )

    def __call__(self, bench: Bench[Any]) -> Record:
        started, threads = time.monotonic(), set(threading.enumerate())
        instance = self._instance(bench)
        cpu, error, search = time.process_time(), None, Search(instance, self.setup)
        try:
            search.go()
        except Exception:
            error = traceback.format_exc()
        result = search.result()
        cpu = time.process_time() - cpu + search.pool.cpu_seconds
        files = self._files(instance, result, {"error": error, "cpu_seconds": cpu})
        # A solver that has overrun its limit would take the core from the next run.
        deadline = time.monotonic() + STRAGGLER_SECONDS
        for thread in set(threading.enumerate()) - threads if bench.is_alone else ():
            thread.join(max(deadline - time.monotonic(), 0))
        return Record(files, error, (time.monotonic() - started) * self.setup.workers)

    def failed(self, error: str, stopped_by: str) -> Record:
        """For a run that gave no answer."""
        search = Search(instance := unpack(self.instance), self.setup)
        result = replace(search.result(), stopped_by=stopped_by)
        unknown = dict.fromkeys(["seconds", "cpu_seconds", "host"])
        return Record(self._files(instance, result, {"error": error, **unknown}), error, 0.0)

    def _instance(self, bench: Bench[Any]) -> Instance:
        kept = bench.built(_kept)
        if kept.get("digest") != self.digest:
            kept.clear()
            kept |= {"instance": unpack(self.instance), "digest": self.digest}
        if self.setup.method_name not in kept.setdefault("prepared", set()):
            self.setup.prepare(kept["instance"]._data)
            kept["prepared"].add(self.setup.method_name)
        return kept["instance"]

    def _files(
        self, instance: Instance, result: Result, outcome: dict[str, Any]
    ) -> dict[str, bytes]:
        summary = summary_of(instance, result) | _provenance() | outcome
        summary |= {"finished": datetime.now(UTC).isoformat(), "instance_digest": self.digest}
        summary |= {
            "recipe_digest": self.recipe_digest,
            "config": self.config,
            "curve": _curve(result),
        }
        config = {"format_version": FORMAT_VERSION, "instance": f"../../instances/{self.digest}"}
        config |= nested(self.config | {"seed": result.seed})
        dumper = getattr(yaml, "CSafeDumper", yaml.SafeDumper)
        files = {
            f"plan/{name}.csv": csv_bytes(table) for name, table in (result.plan or {}).items()
        }
        return files | {
            "trace.parquet": parquet_bytes(result.trace),
            "config.yaml": yaml.dump(config, Dumper=dumper, sort_keys=False).encode(),
            SUMMARY: json.dumps(summary).encode(),
        }


def warm_up(samples: Sequence[Order]) -> None:
    """Makes a new worker import and compile what its runs need, outside their time-outs."""
    _provenance()
    for order in samples:
        with suppress(Exception):  # the run will meet it again, and record it
            order.setup.prepare(unpack(order.instance)._data)


def _kept(_: object) -> dict[str, Any]:
    return {}


@functools.cache
def _provenance() -> dict[str, str]:
    versions = {f"{name}_version": version(name) for name in LIBRARIES}
    return {"host": platform.node(), "python_version": platform.python_version(), **versions}


def _curve(result: Result) -> list[list[float]]:
    """The seconds at which each better plan came, and its cost."""
    steps: dict[float, float] = {}
    columns = (result.trace[name].to_pylist() for name in ("seconds", "objective"))
    for seconds, objective in zip(*columns, strict=True):
        if objective is not None:
            steps.setdefault(objective, seconds)
    curve = [[seconds, objective] for objective, seconds in steps.items()]
    return [
        curve[i] for i in np.linspace(0, len(curve) - 1, min(len(curve), MOST_STEPS), dtype=int)
    ]
