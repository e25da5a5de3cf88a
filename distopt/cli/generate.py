"""`distopt generate`."""

from distopt.cli.overrides import parse, take, take_switch
from distopt.runs.generating import generate


def run(arguments: list[str]) -> int:
    keys = parse(arguments)
    problem, out = take(keys, "problem", "mill"), take(keys, "out", "my-mill")
    overwrite = take_switch(keys, "overwrite")
    generate(problem, out=out, overwrite=overwrite, options=keys)
    print(f"Wrote a generated {problem} instance to {out}")
    return 0
