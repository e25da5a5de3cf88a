"""What the report shows of a solution."""

import numpy as np
import pyarrow as pa

from distopt.core.types import Tables
from distopt.core.views import Listing, View
from distopt.problems.custom.instance import Task
from distopt.problems.custom.plan import values_of

MOST_GENES_SHOWN = 2000


def views(task: Task, plan: Tables) -> list[View]:
    encoding = task.encoding
    values = values_of(plan).astype(encoding.dtype)[:MOST_GENES_SHOWN].tolist()
    shown = values if encoding.dtype is np.int64 else [f"{value:.10g}" for value in values]
    note = f"The encoding is {encoding}."
    note += f" These are its first {len(values):,} genes." if len(values) < encoding.size else ""
    return [Listing("Genes", note, pa.table({"gene": range(len(values)), "value": shown}))]
