"""`distopt replan`."""

from distopt.cli.overrides import take
from distopt.cli.solve import announce, read_keys, search_keys
from distopt.replanning.replan import replan
from distopt.reports.wording import amount
from distopt.runs.instances import load


def run(arguments: list[str]) -> int:
    keys = read_keys(arguments)
    instance = load(take(keys, "instance", "my-mill.xlsx"))
    previous, now = take(keys, "previous", "runs/first"), take(keys, "now", "3")
    names = ("actuals", "pins", "change_cost", "max_changes", "freeze")
    own = {name: keys.pop(name) for name in names if name in keys}
    with search_keys(keys, f"{instance.name}-replan") as common:
        result = replan(instance, previous, now, **own, options=keys, **common)
    status = announce(result)
    if result.plan is not None:
        kept = f"would cost {amount(result.kept_cost)}."
        if result.kept_fault:
            kept = f"is not possible. {result.kept_fault}"
        print(f"Changes: {result.changes.num_rows}. Keeping the old plan {kept}")
        if result.costs_from > 1:
            print(f"Costs are those from period {result.costs_from} on, where actuals were given.")
    for number, option in enumerate(result.options, 1):
        print(
            f"Option {number}: cost {amount(option.objective)}, changes {option.changes.num_rows}"
        )
    return status
