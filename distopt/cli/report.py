"""`distopt report`."""

from distopt.cli.overrides import parse, take
from distopt.core.errors import InputError, require_choice
from distopt.studies.reporting import report


def run(arguments: list[str]) -> int:
    keys = parse(arguments)
    for key in keys:
        require_choice("key", key, ("run", "baseline", "target"))
    if not isinstance(keys.get("target", 0), int | float):
        raise InputError(f"target: {keys['target']!r} is no share. Give a number, such as 0.01.")
    print(f"Report: {report(take(keys, 'run', 'runs/demo'), **keys)}")
    return 0
