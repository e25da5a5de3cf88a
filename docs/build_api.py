"""Writes api.md from the docstrings: python docs/build_api.py

It reads the source and not the live objects, so signatures stand as they were written, with the
comments on their fields.
"""

import ast
import importlib
import inspect
import sys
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
    "Run": "start iterations logs generator seconds_left objective offer raise_bound stage "
    "prove_infeasible should_stop",
    "Pool": "instance workers submit",
    "Bench": "instance cancelled built",
    "Epoch": "seconds_left must_end",
    "Dataset": "tables settings",
    "Stability": "price_of",
    "Problem": "name instance_schema plan_schema build check methods views generator examples "
    "conf guide revision",
    "Schema": "tables settings",
    "Table": "name key values references optional needs_rows from_columns from_rows",
    "Neighbourhoods": "__init__ incumbent search",
}
ALIASES = {"Tables": "Arrow tables by name: `Mapping[str, pyarrow.Table]`."}


def page():
    parts = [HEADING]
    for module in map(importlib.import_module, MODULES):
        links = ", ".join(f"[{name}](#{name.lower()})" for name in module.__all__)
        parts.append(f"**`{module.__name__}`**: {links}\n")
    for module in map(importlib.import_module, MODULES):
        parts.append(f"## `{module.__name__}`\n")
        parts += [entry(name, getattr(module, name)) for name in module.__all__]
    return "\n".join(parts)


def entry(name, thing):
    if name in ALIASES:
        return f"### {name}\n\n{ALIASES[name]}\n"
    node, lines = parsed(thing)
    if not (words := ast.get_docstring(node)):
        sys.exit(f"{name} is public, and has no docstring.")
    code = signature(node, lines)
    if isinstance(node, ast.ClassDef):
        code += "".join(members(name, thing)) or "    ...\n"
    return f"### {name}\n\n```python\n{code}```\n\n{words}\n"


def parsed(thing):
    source = textwrap.dedent(inspect.getsource(thing))
    return ast.parse(source).body[0], source.splitlines(keepends=True)


def signature(node, lines):
    body = min(part.lineno for part in [node.body[0], *getattr(node.body[0], "decorator_list", [])])
    first = node.lineno if isinstance(node, ast.ClassDef) else _first_line(node)
    return "".join(lines[first - 1 : max(body - 1, node.lineno)])


def members(name, kind):
    node, lines = parsed(kind)
    wanted = MEMBERS[name].split() if name in MEMBERS else None
    found = {}
    for part in node.body:
        if isinstance(part, ast.AnnAssign):
            found[part.target.id] = "".join(lines[part.lineno - 1 : part.end_lineno])
        elif isinstance(part, ast.FunctionDef):
            words = ast.get_docstring(part, clean=False)
            found[part.name] = "\n" + signature(part, lines).rstrip().removesuffix(" ...")
            found[part.name] += f'\n        """{words}"""\n' if words else " ...\n"
    if wanted is None:
        special = "__init__", "__call__", "__or__"
        wanted = [own for own in found if own in special or not own.startswith("_")]
    if "__init__" not in found and not issubclass(kind, Exception) and not found and kind.__base__:
        return members(name, kind.__base__)
    return [found[own] for own in wanted]


def _first_line(node):
    return min(part.lineno for part in [node, *node.decorator_list])


if __name__ == "__main__":
    PAGE.write_text(page())
