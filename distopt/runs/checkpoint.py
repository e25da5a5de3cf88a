"""`checkpoint.zip`, from which a solve goes on.

`run.json` and `run.bin` hold which run it is, and its best plan, bound and trace. `states.json` and
`states.bin` hold the method's states, so the rest can still be read where those cannot.
"""

import io
import json
import logging
import zipfile
from collections.abc import Collection, Mapping
from dataclasses import astuple, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from distopt.core.errors import InputError
from distopt.core.files import staged, write_durably
from distopt.core.packing import Sealed
from distopt.core.run import Progress
from distopt.core.stop import Standing
from distopt.runs.codec import Decoder, Encoder

log = logging.getLogger(__name__)
CHECKPOINT = "checkpoint.zip"
FORMAT_VERSION = 1
MOST_BYTES = 2**31  # of a member, unpacked
AFRESH = "Remove it to start afresh, or give another out=."


@dataclass(frozen=True)
class Checkpoint:
    identity: dict[str, Any]  # the keys that make it this run
    progress: Progress
    states: Mapping[str, Sealed[Any]]


def write_checkpoint(checkpoint: Checkpoint, path: Path, packages: Collection[str]) -> None:
    progress = checkpoint.progress
    run = {
        "plan": None if progress.plan is None else dict(progress.plan),
        "standing": astuple(progress.standing),
        "bound_is_false": progress.bound_is_false,
        "reason": progress.reason,
        "trace": [tuple(vars(row).values()) for row in progress.trace],
    }
    heading = {"format_version": FORMAT_VERSION, "distopt_version": version("distopt")}
    members: tuple[tuple[str, dict[str, Any], object], ...] = (
        ("run", heading | {"identity": checkpoint.identity}, run),
        ("states", {}, dict(checkpoint.states)),
    )
    with zipfile.ZipFile(
        content := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1
    ) as archive:
        for name, more, value in members:
            encoder = Encoder(packages)
            archive.writestr(f"{name}.json", json.dumps(more | {"content": encoder.encode(value)}))
            archive.writestr(f"{name}.bin", encoder.block)
    with staged(path) as stage:
        write_durably(stage, content.getvalue())


def read_identity(path: Path) -> dict[str, Any]:
    try:
        stored = json.loads(_member(path, "run.json"))
        is_newer, identity = stored["format_version"] > FORMAT_VERSION, dict(stored["identity"])
    except Exception as error:
        raise damaged(path, error) from None
    if is_newer:
        raise InputError(f"out: {path} has a format that is too new. Upgrade distopt.")
    return identity


def read_checkpoint(path: Path, packages: Collection[str]) -> Checkpoint:
    identity = read_identity(path)
    try:
        run = _decoded(path, "run", ())
        standing, *trace = (Standing(*row) for row in (run["standing"], *run["trace"]))
        progress = Progress(standing, run["plan"], run["bound_is_false"], run["reason"], trace)
    except Exception as error:
        raise damaged(path, error) from None
    try:
        states = _decoded(path, "states", packages)
    except Exception as error:
        log.warning("%s: the search's state cannot be read (%s), so it starts again.", path, error)
        states = {}
    return Checkpoint(identity, progress, states)


def damaged(path: Path, error: Exception) -> InputError:
    return InputError(f"out: {path} is damaged ({error}). {AFRESH}")


def _decoded(path: Path, name: str, packages: Collection[str]) -> dict[str, Any]:
    form = json.loads(_member(path, f"{name}.json"))["content"]
    return dict(Decoder(packages, _member(path, f"{name}.bin")).decode(form))


def _member(path: Path, name: str) -> bytes:
    with zipfile.ZipFile(path) as archive:
        if archive.getinfo(name).file_size > MOST_BYTES:
            raise ValueError(f"{name} is too large")
        return archive.read(name)
