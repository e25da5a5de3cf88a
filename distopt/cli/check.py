"""`distopt check`."""

import sys

from distopt.cli.overrides import parse, take
from distopt.core.errors import require_choice
from distopt.reports.wording import amount, in_words
from distopt.runs.checking import check
from distopt.runs.instances import Instance, load

MOST_VIOLATIONS_SHOWN = 200


def run(arguments: list[str]) -> int:
    keys = parse(arguments)
    for key in keys:
        require_choice("key", key, ("instance", "plan"))
    instance = load(take(keys, "instance", "example:mill"))
    if keys.get("plan") is None:
        return _review(instance)
    verdict = check(instance, keys["plan"])
    count = len(verdict.violations)
    if verdict.feasible:
        print("The plan is feasible.")
    else:
        print(f"The plan is not feasible. It has {count} fault{'s' if count > 1 else ''}:")
    for violation in verdict.violations[:MOST_VIOLATIONS_SHOWN]:
        print(f"  {violation}")
    if count > MOST_VIOLATIONS_SHOWN:
        print(f"  ... and {count - MOST_VIOLATIONS_SHOWN} more.")
    if verdict.objective is not None:
        print(f"{'Objective':<26}{verdict.objective:>16.2f}")
        for name, cost in verdict.costs.items():
            print(f"  {in_words(name):<24}{cost:>16.2f}")
        for name, figure in verdict.indicators.items():
            print(f"{in_words(name):<26}{amount(figure):>16}")
    return int(not verdict.feasible)


def _review(instance: Instance) -> int:
    warnings = check(instance).warnings
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)
    sizes = (f"{name} {table.num_rows:,}" for name, table in instance.tables.items())
    print(f"This is a valid {instance.problem} instance. Warnings: {len(warnings)}.")
    print(f"Rows: {', '.join(sizes)}")
    return 0
