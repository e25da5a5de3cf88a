"""`distopt tune`."""

from distopt.cli.overrides import parse_sweep, take
from distopt.studies.tuning.tune import BEST, tune

RUN_KEYS = ("method", "time_limit", "iterations", "seed")
SINGLE_KEYS = (*RUN_KEYS, "trials", "space", "out", "workers", "cluster", "timeout")


def run(arguments: list[str]) -> int:
    keys = parse_sweep(arguments, (*SINGLE_KEYS, "race."))
    instance = take(keys, "instance", "generate:mill/small instance_seed='range(6)'")
    named = {key: keys.pop(key) for key in (*SINGLE_KEYS, "test_instance") if key in keys}
    tuning = tune(instance, options=keys, **named)
    print(tuning.verdict)
    print(f"Config: {tuning.folder / BEST}\nReport: {tuning.folder / 'report.html'}")
    return 0
