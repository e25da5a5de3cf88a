"""Picks the command, and turns errors into messages and exit statuses."""

import gc
import importlib
import io
import logging
import os
import sys
import threading
from contextlib import suppress

from distopt.cli.usage import COMMANDS, OVERVIEW
from distopt.core.errors import DistoptError, InputError, require_choice

FAILED, BAD_INPUT = 1, 2
HELP = {"-h", "--help", "help"}


def main() -> None:
    gc.set_threshold(50_000)  # imports and tables make many objects, and little garbage
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ.setdefault(name, "1")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # the locale may lack a name's letters
    log = logging.getLogger("distopt")
    log.addHandler(_Messages())
    log.setLevel(logging.INFO)
    status = run(sys.argv[1:])
    if threading.active_count() > 1:
        # A solver that has not yet noticed its limit would crash an orderly shutdown.
        with suppress(OSError):
            sys.stdout.flush()
        os._exit(status)
    sys.exit(status)


def run(arguments: list[str]) -> int:
    try:
        return _dispatch(arguments)
    except DistoptError as error:
        print(f"Error: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else FAILED
    except KeyboardInterrupt:
        print("Interrupted before there was a plan.", file=sys.stderr)
    except MemoryError:
        print("Error: out of memory. Try fewer workers or a smaller instance.", file=sys.stderr)
    except OSError as error:
        print(f"Error: {error}", file=sys.stderr)
    return FAILED


def _dispatch(arguments: list[str]) -> int:
    if not arguments:
        print(OVERVIEW, end="", file=sys.stderr)
        return BAD_INPUT
    if HELP.intersection(arguments):
        print(next((COMMANDS[word] for word in arguments if word in COMMANDS), OVERVIEW), end="")
        return 0
    command, *overrides = arguments
    if command == "--version":
        from importlib.metadata import version

        print(f"distopt {version('distopt')}")
        return 0
    require_choice("command", command, COMMANDS)
    from distopt.cli.startup import spare_pandas  # help is not to wait for Arrow

    spare_pandas()
    return importlib.import_module(f"distopt.cli.{command}").run(overrides)


class _Messages(logging.Handler):
    """Looks up stderr each time, since the progress bar takes it over to print above itself."""

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "Warning: " if record.levelno >= logging.WARNING else ""
        with suppress(OSError):
            print(prefix + record.getMessage(), file=sys.stderr, flush=True)
