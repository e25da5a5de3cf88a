"""Files and folders that appear whole or not at all."""

import itertools
import os
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from distopt.core.errors import InputError

STAGE, LOCK = ".distopt-", ".distopt.lock"
MOST_TRIES = 20


@contextmanager
def staged(target: Path) -> Iterator[Path]:
    """Gives a path to write a file or folder to, which then takes the target's place."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=STAGE, dir=target.parent) as stage:
            path = Path(stage) / target.name
            yield path
            if target.is_dir() and path.is_dir():
                os.replace(target, Path(stage) / f"{target.name}.old")
            os.replace(path, target)
    except OSError as error:
        raise _unwritable(target, error) from None


@contextmanager
def staged_contents(folder: Path, names: Sequence[str]) -> Iterator[Path]:
    """Gives a folder whose contents then replace these names in `folder`.

    The first name goes first and comes last, so the folder is whole whenever it has that one.
    """
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=STAGE, dir=folder) as stage:
            new, old = Path(stage, "new"), Path(stage, "old")
            for side in (new, old):
                side.mkdir()
            try:
                yield new
            except InputError as error:
                raise InputError(str(error).replace(str(new), str(folder))) from None
            for source, target, order in ((folder, old, names), (new, folder, names[::-1])):
                for name in (name for name in order if os.path.lexists(source / name)):
                    os.replace(source / name, target / name)
    except OSError as error:
        raise _unwritable(folder, error) from None


@contextmanager
def held(folder: Path) -> Iterator[None]:
    """Keeps other commands out of the folder. One that was made for this goes if it stays empty."""
    from filelock import FileLock, Timeout  # slow to import

    with _made(folder):
        require_writable(folder)
        try:
            (lock := FileLock(folder / LOCK, thread_local=False)).acquire(timeout=0)
        except Timeout:
            mend = "Wait for it, or give another out=."
            raise InputError(f"out: another command is writing to {folder}. {mend}") from None
        except OSError as error:
            raise _unwritable(folder, error) from None
        try:
            for left_over in folder.glob(f"{STAGE}*/"):  # by a command that was killed
                shutil.rmtree(left_over, ignore_errors=True)
            yield
        finally:
            with suppress(OSError):
                (folder / LOCK).unlink()
            lock.release()


@contextmanager
def new_folder(wish: Path) -> Iterator[Path]:
    """One that no other command gets, numbered if the name is taken. It goes if it stays empty."""
    for folder in itertools.chain([wish], numbered(wish)):
        with _made(folder) as is_new:
            if is_new:
                yield folder
                return


def numbered(path: Path) -> Iterator[Path]:
    """The names to try when this one is taken."""
    return (path.with_name(f"{path.name}-{number}") for number in itertools.count(2))


@contextmanager
def _made(folder: Path) -> Iterator[bool]:
    """Tells whether this call has made the folder, and then clears away what stays empty."""
    new_parents = [path for path in folder.absolute().parents if not os.path.lexists(path)]
    if not _make(folder):
        yield False
        return
    try:
        yield True
    finally:
        with suppress(OSError):
            for path in (folder, *new_parents):
                path.rmdir()


def _make(folder: Path, tries: int = MOST_TRIES) -> bool:
    try:
        os.makedirs(folder)
    except FileExistsError:
        return False
    except OSError as error:
        if isinstance(error, FileNotFoundError) and tries > 1:
            return _make(folder, tries - 1)  # another command has cleared away a parent
        raise _unwritable(folder, error) from None
    return True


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
