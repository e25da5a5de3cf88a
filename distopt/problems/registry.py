"""Problems by name."""

import pkgutil
import traceback
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from distopt.core.errors import InputError, require_choice, suggest
from distopt.problems.definition import Problem

GROUP = "distopt.problems"
CUSTOM = "custom"  # that of `define`, which has no entry point since no file holds all of it


def problem_names() -> list[str]:
    return sorted(entry_points(group=GROUP).names)


def find_problem(name: str) -> Problem[Any]:
    if name == CUSTOM:
        return pkgutil.resolve_name(f"distopt.problems.{CUSTOM}:PROBLEM")
    require_choice("problem", name, problem_names())
    entries = entry_points(group=GROUP, name=name)
    if len(places := sorted({entry.value for entry in entries})) > 1:
        raise InputError(f"problem: both {' and '.join(places)} are named {name}. Uninstall one.")
    try:
        problem = entries[name].load()
    except Exception as error:
        trace = "".join(traceback.format_exception(error, limit=-3))
        raise InputError(f"problem: {name} cannot be loaded from {places[0]}.\n{trace}") from error
    if not isinstance(problem, Problem) or problem.name != name:
        raise InputError(f"problem: {places[0]} must be a Problem whose name is {name!r}.")
    return problem


def find_example(name: str) -> Path:
    """An example's name starts with its problem's, so a right one imports no other problem."""
    examples = _examples([problem for problem in problem_names() if name.startswith(problem)])
    if name not in examples:
        known = examples or _examples(problem_names())
        raise InputError(f"instance=example: {name!r} is not known. {suggest(name, known)}")
    return examples[name]


def _examples(problems: list[str]) -> dict[str, Path]:
    homes = (find_problem(problem).examples for problem in problems)
    return {folder.name: folder for home in homes if home for folder in sorted(home.glob("*/"))}
