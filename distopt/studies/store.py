"""The study folder. A run is finished once its folder has its name, and is whole from then on."""

import json
import os
import shutil
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self

from filelock import FileLock, Timeout

from distopt.core.errors import InputError
from distopt.core.files import remove, require_writable, write_durably
from distopt.runs.folder import SUMMARY
from distopt.runs.instances import Instance
from distopt.studies.trials import Trial
from distopt.tables.schema import FORMAT_VERSION
from distopt.tables.write import csv_bytes

INDEX, RUNS, INSTANCES, STAGE, LOCK = "study.json", "runs", "instances", ".stage", ".lock"


class Entry(NamedTuple):
    """A row of the results. Several may share a run."""

    run: str
    instance: str
    group: str
    variant: str
    changes: dict[str, Any]

    @staticmethod
    def of(trial: Trial) -> "Entry":
        case = trial.case
        return Entry(trial.id, case.name, case.group, trial.recipe.variant, case.changes)


def is_study(path: Path) -> bool:
    return (path / INDEX).is_file()


class Store:
    """Anyone may read it. Inside `with`, one process alone may write."""

    def __init__(self, path: Path) -> None:
        self.path, self._lock = path, FileLock(path / LOCK, thread_local=False)
        self.entries: list[Entry] = []
        self.keys: list[str] = []  # those that have been swept
        self.notes: dict[str, Any] = {}  # for the report
        if is_study(path):
            self._read_index()
        elif path.exists() and (not path.is_dir() or _is_foreign(path)):
            raise InputError(f"out: {path} holds other files, and is no study. Give another out=.")

    def __enter__(self) -> Self:
        require_writable(self.path)
        self.path.mkdir(parents=True, exist_ok=True)
        try:
            self._lock.acquire(timeout=0)
        except Timeout:
            mend = "Wait for it, or give another out= and merge the two later."
            raise InputError(f"out: another command is writing to {self.path}. {mend}") from None
        remove(self.path / STAGE)
        (self.path / STAGE).mkdir()
        if is_study(self.path):
            self._read_index()
        else:
            self.enter(())
        return self

    def __exit__(self, *_: object) -> None:
        shutil.rmtree(self.path / STAGE, ignore_errors=True)
        self._lock.release()

    def enter(self, entries: Iterable[Entry], keys: Iterable[str] = (), **notes: Any) -> None:
        """A run that is called for again takes the names that it has now."""
        new = {json.dumps(entry): entry for entry in entries}
        renamed = {(entry.run, entry.instance) for entry in new.values()}
        kept = [entry for entry in self.entries if (entry.run, entry.instance) not in renamed]
        self.entries, self.keys = [*kept, *new.values()], list(dict.fromkeys([*self.keys, *keys]))
        self.notes |= notes
        index = {"format_version": FORMAT_VERSION, "keys": self.keys, "notes": self.notes}
        stage = self.path / STAGE / INDEX
        write_durably(stage, json.dumps(index | {"entries": self.entries}).encode())
        os.replace(stage, self.path / INDEX)

    def has(self, run: str) -> bool:
        return os.path.isdir(os.path.join(self.path, RUNS, run))

    def summary(self, run: str) -> dict[str, Any]:
        return _read_json(os.path.join(self.path, RUNS, run, SUMMARY), "Remove that run's folder.")

    def put_run(self, run: str, files: Mapping[str, bytes]) -> None:
        self._put(self.path / RUNS / run, files)

    def put_instance(self, digest: str, instance: Instance) -> None:
        if not (folder := self.path / INSTANCES / digest).exists():
            self._put(folder, {f"{name}.csv": csv_bytes(t) for name, t in instance.tables.items()})

    def take_in(self, other: "Store") -> None:
        """Where both have a run, ours stays, unless it alone has failed."""
        for kind in (INSTANCES, RUNS):
            for folder in sorted((other.path / kind).glob("*/")):
                target, name = self.path / kind / folder.name, folder.name
                is_run = kind == RUNS and target.exists()
                mended = is_run and self.summary(name)["error"] and not other.summary(name)["error"]
                if mended or not target.exists():
                    files = (file for file in folder.rglob("*") if file.is_file())
                    self._put(target, {str(f.relative_to(folder)): f.read_bytes() for f in files})
        self.enter(other.entries, other.keys, **(other.notes | self.notes))

    def _put(self, target: Path, files: Mapping[str, bytes]) -> None:
        try:
            stage = Path(tempfile.mkdtemp(dir=self.path / STAGE)) / target.name
            for name, content in files.items():
                (stage / name).parent.mkdir(parents=True, exist_ok=True)
                write_durably(stage / name, content)
        except OSError as error:
            mend = "The finished runs are whole, and the same command goes on from them."
            raise InputError(f"{target}: cannot be written ({error.strerror}). {mend}") from None
        target.parent.mkdir(exist_ok=True)
        if target.exists():
            os.replace(target, stage.with_name("replaced"))
        os.replace(stage, target)
        shutil.rmtree(stage.parent)

    def _read_index(self) -> None:
        index = _read_json(self.path / INDEX, "Remove it and repeat the study's commands.")
        try:
            self.keys, self.notes = list(index["keys"]), dict(index["notes"])
            self.entries = [Entry(*entry) for entry in index["entries"]]
        except (KeyError, TypeError, ValueError):
            raise InputError(f"{self.path / INDEX}: this is no study's index.") from None


def _read_json(path: Path | str, mend: str) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            content = json.load(file)
        is_newer = content["format_version"] > FORMAT_VERSION
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path}: cannot be read ({error}). {mend}") from None
    if is_newer:
        raise InputError(f"{path}: its format is too new. Upgrade distopt.")
    return content


def _is_foreign(folder: Path) -> bool:
    """A study that has lost its index still has its lock and its runs."""
    names = set(os.listdir(folder))
    return bool(names - {LOCK, STAGE}) and not {LOCK, RUNS, INSTANCES} <= names
