"""`distopt.check`."""

from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.runs.instances import Instance, Place, as_instance, read_plan
from distopt.tables.faults import TableError


def check(instance: Instance | Place, plan: Place | Tables) -> Verdict:
    """Prices a plan and lists each rule that it breaks.

    The plan is a folder of tables, a workbook, a run folder or `Result.plan`. Raises an InputError
    if it cannot be read.
    """
    instance = as_instance(instance)
    try:
        tables = read_plan(instance, plan)
    except TableError as error:
        if all(fault.legible for fault in error.faults):
            return Verdict(violations=[str(fault) for fault in error.faults])
        raise
    return instance._definition.check(instance._data, tables)
