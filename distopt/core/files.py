"""Files and folders that appear whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from distopt.core.errors import InputError


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """Gives a path to write a file or folder to, which then takes the target's place."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".distopt-", dir=target.parent) as stage:
            path = Path(stage) / target.name
            yield path
            if target.is_dir() and path.is_dir():
                os.replace(target, Path(stage) / f"{target.name}.old")
            os.replace(path, target)
    except OSError as error:
        raise _unwritable(target, error) from None


def require_writable(folder: Path) -> None:
    """Fails now if the folder cannot be made or written to later. Leaves nothing behind."""
    try:
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        tempfile.TemporaryFile(dir=existing).close()
    except OSError as error:
        raise _unwritable(folder, error) from None


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def _unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"{path}: cannot be written ({error.strerror}). Give another out=.")


def write_text(target: Path, text: str) -> None:
    with staged(target) as path:
        path.write_text(text, encoding="utf-8")


def write_durably(path: Path, content: bytes) -> None:
    """It is on the disk when this returns, so a name that it is then given survives a power cut."""
    with open(path, "wb") as file:
        file.write(content)
        file.flush()
        os.fdatasync(file.fileno())
