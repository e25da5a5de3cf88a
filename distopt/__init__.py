"""Plans for hard problems, from many searches at once.

>>> import distopt
>>> result = distopt.solve(distopt.load("example:mill"), time_limit=60)
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from distopt.core.errors import DistoptError, InputError
    from distopt.core.result import Result
    from distopt.core.verdict import Verdict
    from distopt.problems.custom.encodings import Binary, Integer, Permutation, Real
    from distopt.replanning.replan import replan
    from distopt.replanning.result import Replan
    from distopt.runs.checking import check
    from distopt.runs.converting import convert
    from distopt.runs.defining import define
    from distopt.runs.generating import generate
    from distopt.runs.instances import Instance, load
    from distopt.runs.solving import solve
    from distopt.studies.reporting import merge, report
    from distopt.studies.study import Study
    from distopt.studies.sweeping import sweep
    from distopt.studies.tuning.tune import Tuning, tune

__all__ = [
    "Binary",
    "DistoptError",
    "InputError",
    "Instance",
    "Integer",
    "Permutation",
    "Real",
    "Replan",
    "Result",
    "Study",
    "Tuning",
    "Verdict",
    "check",
    "convert",
    "define",
    "generate",
    "load",
    "merge",
    "replan",
    "report",
    "solve",
    "sweep",
    "tune",
]

# Imported on first use, so that `distopt --help` loads no library.
_MODULES = {
    "DistoptError": "core.errors",
    "InputError": "core.errors",
    "Instance": "runs.instances",
    "Result": "core.result",
    "Verdict": "core.verdict",
    **dict.fromkeys(["Binary", "Integer", "Permutation", "Real"], "problems.custom.encodings"),
    "define": "runs.defining",
    "check": "runs.checking",
    "convert": "runs.converting",
    "generate": "runs.generating",
    "load": "runs.instances",
    "solve": "runs.solving",
    "Replan": "replanning.result",
    "replan": "replanning.replan",
    "Study": "studies.study",
    "Tuning": "studies.tuning.tune",
    "merge": "studies.reporting",
    "report": "studies.reporting",
    "sweep": "studies.sweeping",
    "tune": "studies.tuning.tune",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
