"""Checkpoints written while a solve runs, and a solve taken up from one."""

import json
import logging
import threading
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from distopt.core.errors import InputError
from distopt.core.run import Run
from distopt.core.types import Tables
from distopt.runs.checkpoint import Checkpoint, damaged, read_checkpoint, write_checkpoint
from distopt.runs.codec import UnstorableError
from distopt.runs.config import flatten
from distopt.runs.digests import digest_of
from distopt.runs.instances import Instance
from distopt.runs.setup import Setup

log = logging.getLogger(__name__)
SHORTEST_PAUSE = 0.02  # seconds
COST_FACTOR = 20  # a pause is at least this many times what writing took


def identity_of(instance: Instance, setup: Setup, start: Tables | None) -> dict[str, Any]:
    """All that makes two commands the same run. Where it runs is no part of that."""
    keys = {"instance": digest_of(instance.tables), "start": start and digest_of(start)}
    keys |= flatten({k: v for k, v in setup.as_config().items() if k not in ("workers", "cluster")})
    return json.loads(json.dumps(keys))


class Keeper:
    """Under `iterations` it stores the run as it was with the states, to resume exactly."""

    def __init__(
        self, path: Path, instance: Instance, setup: Setup, identity: dict[str, Any], resumes: bool
    ) -> None:
        self._path, self._identity, self._seconds = path, identity, setup.checkpoint_seconds
        self._by_clock = setup.budget.iterations is None
        problem = instance._definition
        owners = type(setup.method), type(instance._data), problem.build, problem.check
        modules = ("distopt", *(getattr(owner, "__module__", None) or "" for owner in owners))
        self._packages = {module.partition(".")[0] for module in modules}
        self._latest = read_checkpoint(path, self._packages) if resumes else None
        self.can_store_states, self._has_warned = True, False
        self._stopped = threading.Event()
        self._writer: threading.Thread | None = None

    def start(self, run: Run) -> None:
        """Resumes the run, and writes checkpoints from another thread."""
        if self._latest:
            self._resume(run, self._latest)
        if self._seconds is not None:
            run.slots.switch_on(self._seconds, lambda: self._note(run))
            self._writer = threading.Thread(target=self._write_often, args=[run], daemon=True)
            self._writer.start()

    def stop(self) -> None:
        self._stopped.set()
        if self._writer:
            self._writer.join()

    def write(self, run: Run) -> None:
        """A failure costs a warning, and leaves the checkpoint before."""
        if self._seconds is None:
            return
        latest = self._latest
        states = latest.states if latest and self.can_store_states else {}
        now = run.progress()
        progress = latest.progress if latest and states and not self._by_clock else now
        try:
            write_checkpoint(
                Checkpoint(self._identity, progress, states), self._path, self._packages
            )
        except (UnstorableError, RecursionError) as error:
            log.warning("Checkpoints hold the best plan alone, since the state holds %s.", error)
            self.can_store_states = False
            self.write(run)
        except InputError as error:
            if not self._has_warned:
                log.warning("No checkpoint: %s", str(error).removesuffix(" Give another out=."))
            self._has_warned = True

    def _resume(self, run: Run, checkpoint: Checkpoint) -> None:
        progress = checkpoint.progress
        if not checkpoint.states:
            if not self._by_clock:
                log.info("%s holds no finished round, so the search starts again.", self._path)
                return
            standing = replace(progress.standing, iterations=0, idle_iterations=0)
            progress = replace(progress, standing=standing)
        try:
            run.resume(progress)
        except Exception as error:
            raise damaged(self._path, error) from None
        run.slots.states = checkpoint.states
        if self._by_clock and run.plan is not None:
            run.start = run.plan
        log.info("Resuming at %.1f s from %s. Remove it to start afresh.", run.seconds, self._path)

    def _note(self, run: Run) -> None:
        self._latest = Checkpoint(self._identity, run.progress(), run.slots.states)

    def _write_often(self, run: Run) -> None:
        written, pause = None, (seconds := self._seconds or 0)
        while not self._stopped.wait(max(pause, SHORTEST_PAUSE)):
            news = self._latest and self._latest.progress.standing, run.objective, int(run.seconds)
            if news != written:
                written, started = news, time.monotonic()
                self.write(run)
                pause = seconds and max(seconds, COST_FACTOR * (time.monotonic() - started))
