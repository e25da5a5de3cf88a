"""A user's own modules, carried to nodes that share no disk with the driver."""

import atexit
import hashlib
import importlib
import importlib.util
import linecache
import os
import re
import shutil
import site
import sys
import sysconfig
import tempfile
from contextlib import suppress
from pathlib import Path

Modules = dict[str, dict[str, bytes]]  # for each top-level name, its source files by path
MOST_BYTES = 20 * 2**20  # of one package
FRAME = re.compile(r'^  File "(.+)", line (\d+), in .+\n(?!    )', re.MULTILINE)


def local_modules() -> Modules:
    """The Python files of each imported module or package that pip has not installed."""
    folders = [sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")]
    folders += [*site.getsitepackages(), site.getusersitepackages()]
    installed = tuple(os.path.join(folder, "") for folder in folders)
    found: dict[str, dict[str, Path]] = {}
    for name, module in list(sys.modules.items()):
        file, top = getattr(module, "__dict__", {}).get("__file__"), name.partition(".")[0]
        if top in ("distopt", "__main__", "__mp_main__") or not isinstance(file, str):
            continue
        if not file.startswith(installed):
            with suppress(IndexError, OSError):
                found.setdefault(top, {}).update(_files(name, Path(file).absolute()))
    return {
        top: {name: path.read_bytes() for name, path in files.items()}
        for top, files in found.items()
        if files and _is_portable(files)
    }


def _files(name: str, file: Path) -> dict[str, Path]:
    """A package goes whole, since it may import its other modules later."""
    is_package = file.name == "__init__.py"
    root = file.parents[name.count(".") + is_package]
    files = [*file.parent.rglob("*.py"), *file.parent.rglob("*.so")] if is_package else [file]
    return {path.relative_to(root).as_posix(): path for path in files if path.is_file()}


def _is_portable(files: dict[str, Path]) -> bool:
    """Compiled code has to be installed on the nodes."""
    size = sum(path.stat().st_size for path in files.values())
    return size <= MOST_BYTES and all(name.endswith(".py") for name in files)


def install(modules: Modules) -> None:
    """On a worker. A module that it has already, with the same source, keeps its data files."""
    for top, files in modules.items():
        if not _is_here(top, files):
            sys.path.insert(0, str(_written(files)))
    importlib.invalidate_caches()


def _is_here(top: str, files: dict[str, bytes]) -> bool:
    with suppress(ImportError, ValueError, OSError):
        if spec := importlib.util.find_spec(top):
            root = Path([*(spec.submodule_search_locations or ()), spec.origin or ""][0]).parent
            return all((root / name).read_bytes() == source for name, source in files.items())
    return False


def _written(files: dict[str, bytes]) -> Path:
    """Under a name made from the content, so that workers share it and Numba's cache lasts."""
    digest = hashlib.sha256(repr(sorted(files.items())).encode()).hexdigest()[:16]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))
    try:
        (root := cache / "distopt" / "modules").mkdir(parents=True, exist_ok=True)
        stage = Path(tempfile.mkdtemp(dir=root))
    except OSError:
        stage = Path(tempfile.mkdtemp(dir=(root := Path(tempfile.mkdtemp(prefix="distopt-")))))
        atexit.register(shutil.rmtree, root, ignore_errors=True)
    for name, source in files.items():
        (stage / name).parent.mkdir(parents=True, exist_ok=True)
        (stage / name).write_bytes(source)
    try:
        stage.rename(root / digest)
    except OSError:  # another worker was first
        shutil.rmtree(stage)
    return root / digest


def with_source_lines(trace: str) -> str:
    """A worker has no source for a script or a notebook, so the driver fills it in."""

    def filled(frame: re.Match[str]) -> str:
        line = linecache.getline(frame[1], int(frame[2])).strip()
        return f"{frame[0]}    {line}\n" if line else frame[0]

    return FRAME.sub(filled, trace)
