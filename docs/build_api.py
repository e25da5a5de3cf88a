"""Writes api.md from the docstrings: python docs/build_api.py

It reads the source and not the live objects, so signatures stand as they were written, with the
comments on their fields.
"""

import ast
import importlib
import inspect
import re
import textwrap
from pathlib import Path

PAGE = Path(__file__).with_name("api.md")
MODULES = "distopt", "distopt.plugin", "distopt.testing"
HEADING = """# API reference

All that is public stands here; other modules, members and fields may change.
[Your own problem](own-problem.md) is the tutorial. `python docs/build_api.py` writes this page from
the docstrings.
"""
# Of these classes, only the members named are public. The runner makes the first six.
MEMBERS = {
    "Run": "generator seconds_left objective offer raise_bound stage prove_infeasible should_stop",
    "Pool": "submit",
    "Bench": "built",
    "Epoch": "seconds_left must_end",
    "Dataset": "tables settings",
    "Stability": "price_of",
    "Problem": "name instance_schema plan_schema build check methods views generator examples "
    "conf revision",
    "Schema": "tables settings settings_rule rows_rule sizes",
    "Curves": "title note axis panels columns",
    "Table": "name key values references optional needs_rows from_columns from_rows",
    "Neighbourhoods": "__init__ incumbent search",
}
# What a constructor sets has no declaration to read.
ATTRIBUTES = {
    "Run": [
        "start: Tables | None  # the user's plan to start from",
        "iterations: int  # a method that uses no scheme counts them here",
        "logs: dict[str, pa.Table]  # for the run folder",
    ],
    "Pool": ["instance: Instance  # the problem's data", "workers: int"],
    "Bench": ["instance: Instance  # the problem's data", "cancelled: Callable[[], bool]"],
}
HIDDEN_BASES = "Encoding", "Companion"
SPECIAL = "__init__", "__call__", "__or__"
ALIASES = {"Tables": "Arrow tables by name: `Mapping[str, pyarrow.Table]`."}


def page():
    parts, shown = [HEADING], set()
    for module in map(importlib.import_module, MODULES):
        parts.append(f"## `{module.__name__}`\n")
        names = [name for name in module.__all__ if name not in shown]
        parts.append(textwrap.fill(", ".join(f"`{name}`" for name in module.__all__), 100) + "\n")
        parts += [entry(name, getattr(module, name)) for name in names]
        shown.update(names)
    return "\n".join(parts)


def entry(name, thing):
    if name in ALIASES:
        return f"### `{name}`\n\n{ALIASES[name]}\n"
    node, lines = parsed(thing)
    words, code = ast.get_docstring(node) or inspect.getmodule(thing).__doc__, head(node, lines)
    if isinstance(node, ast.ClassDef):
        declared = [f"    {line}" for line in ATTRIBUTES.get(name, ())] + members(name, thing)
        code = "\n".join([code, "\n".join(declared).lstrip("\n") or "    ..."])
    return f"### `{name}`\n\n{words}\n\n```python\n{code}\n```\n"


def parsed(thing):
    source = inspect.getsource(thing)
    return ast.parse(source).body[0], source.splitlines()


def head(node, lines):
    """Up to the colon, with a function's decorators."""
    if isinstance(node, ast.ClassDef):
        return lines[node.lineno - 1]
    first = min(part.lineno for part in [node, *node.decorator_list])
    return "\n".join(lines[first - 1 : node.returns.end_lineno]).removesuffix(" ...")


def members(name, kind):
    """With those of its bases that have no entry of their own."""
    found = {}
    for base in reversed(kind.__mro__):
        if base is kind or base.__name__ in HIDDEN_BASES:
            found |= declarations(*parsed(base))
    public = [own for own in found if not own.startswith("_") or own in SPECIAL]
    public.sort(key=lambda own: found[own].startswith("\n"))  # fields first
    return [found[own] for own in (MEMBERS[name].split() if name in MEMBERS else public)]


def declarations(node, lines):
    found = {}
    for part in node.body:
        if isinstance(part, ast.AnnAssign) and "ClassVar" not in ast.unparse(part.annotation):
            line = "\n".join(lines[part.lineno - 1 : part.end_lineno])
            found[part.target.id] = re.sub(r" = field\((?!default).*?\)|, \w+=False", "", line)
        elif isinstance(part, ast.FunctionDef):
            words = ast.get_docstring(part, clean=False)
            body = f'\n        """{words}"""' if words else " ..."
            found[part.name] = f"\n{head(part, lines)}{body}"
    return found


if __name__ == "__main__":
    PAGE.write_text(page())
