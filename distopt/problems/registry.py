"""Problems by name."""

from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from distopt.core.errors import require_choice
from distopt.problems.definition import Problem

GROUP = "distopt.problems"


def problem_names() -> list[str]:
    return sorted(entry_points(group=GROUP).names)


def find_problem(name: str) -> Problem[Any]:
    require_choice("problem", name, problem_names())
    return entry_points(group=GROUP)[name].load()


def find_example(name: str) -> Path:
    """An example's name starts with its problem's, so a right one imports no other problem."""
    problems = [problem for problem in problem_names() if name.startswith(problem)]
    examples = {
        folder.name: folder
        for problem in problems or problem_names()
        for folder in sorted(find_problem(problem).examples.glob("*/"))
    }
    require_choice("instance=example", name, examples)
    return examples[name]
