"""`distopt.check`."""

import itertools
from collections.abc import Iterator

from distopt.core.verdict import Verdict
from distopt.runs.instances import AnyPlan, Instance, Place, as_instance, read_plan
from distopt.tables.faults import TableError
from distopt.tables.slips import table_slips

MOST_SLIPS = 20


def check(instance: Instance | Place, plan: AnyPlan | None = None) -> Verdict:
    """Prices a plan and lists each rule that it breaks.

    The plan is a folder of tables, a workbook, a run folder or `Result.plan`; for an instance from
    `define` it may be an array. With none, the instance alone is checked, and the verdict has
    `warnings` of likely slips. Raises an InputError if either cannot be read.
    """
    instance = as_instance(instance)
    if plan is None:
        problem = instance._definition
        conflict = problem.load_advice().conflict(instance._data) if problem.advice else None
        certain = (
            [f"No plan exists. {conflict} Solve it to see what to change."] if conflict else []
        )
        return Verdict(warnings=certain + likely_slips(instance))
    try:
        tables = read_plan(instance, plan)
    except TableError as error:
        if all(fault.legible for fault in error.faults):
            return Verdict(violations=[str(fault) for fault in error.faults])
        raise
    return instance._definition.check(instance._data, tables)


def likely_slips(instance: Instance) -> list[str]:
    return list(itertools.islice(_slips(instance), MOST_SLIPS))


def _slips(instance: Instance) -> Iterator[str]:
    problem = instance._definition
    if problem.advice:
        yield from problem.load_advice().slips(instance._data)
    for table in problem.instance_schema.tables:
        if table.name in instance.tables:
            yield from table_slips(table, instance.tables[table.name])
