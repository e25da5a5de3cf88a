"""`distopt merge`."""

from distopt.cli.overrides import parse_sweep, take
from distopt.cli.sweep import print_study
from distopt.core.errors import require_choice
from distopt.studies.axes import axes_of
from distopt.studies.reporting import merge


def run(arguments: list[str]) -> int:
    keys = parse_sweep(arguments, ("out",))
    for key in keys:
        require_choice("key", key, ("study", "out"))
    studies = axes_of({"study": take(keys, "study", "studies/a,studies/b")})["study"]
    print_study(merge(studies, take(keys, "out", "studies/all")))
    return 0
