"""What is stored of a defined instance, and of its solution. The function itself never is."""

import math

from distopt.problems.custom.encodings import KINDS
from distopt.tables.schema import Column, Schema, Table, text

_GENE = Column("gene", int)
BOUNDS = Table(
    "bounds",
    key=(_GENE,),
    values=(Column("low", least=-math.inf), Column("high", least=-math.inf, at_least="low")),
    needs_rows=True,
)
INSTANCE = Schema((BOUNDS,), (Column("encoding", str, choices=KINDS), text("fingerprint")))

SOLUTION = Table("solution", key=(_GENE,), values=(Column("value", least=-math.inf),))
PLAN = Schema((SOLUTION,))
