"""`distopt convert`."""

from distopt.cli.overrides import parse, take, take_switch
from distopt.core.errors import require_choice
from distopt.runs.converting import convert


def run(arguments: list[str]) -> int:
    keys = parse(arguments)
    for key in keys:
        require_choice("key", key, ("instance", "out", "format", "overwrite"))
    instance, out = take(keys, "instance", "my-mill"), take(keys, "out", "my-mill.xlsx")
    convert(instance, out, format=keys.get("format"), overwrite=take_switch(keys, "overwrite"))
    print(f"Wrote {out}")
    return 0
