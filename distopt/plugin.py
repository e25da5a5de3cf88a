"""All that a package needs to add a problem: see docs/own-problem.md."""

from distopt.core.run import Run
from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.core.views import Curves, Listing, Panel
from distopt.problems.definition import InstanceGenerator, Method, Problem
from distopt.problems.revision import Revision
from distopt.problems.stability import Choice, Stability, Subject
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.search.columns.decomposition import Decomposition, Pattern
from distopt.search.columns.generation import PoolRules
from distopt.search.columns.scheme import run_columns
from distopt.search.effort import Limits
from distopt.search.islands.island import Epoch, Findings, Island, Member
from distopt.search.islands.layout import Layout
from distopt.search.islands.scheme import run_islands
from distopt.search.neighbourhoods import Attempt, Candidate, Neighbourhoods, Operator, Parts
from distopt.search.restriction import Outcome, Phases, Probe, Space, run_restriction
from distopt.tables.schema import Column, Dataset, Reference, Schema, Table

__all__ = [  # noqa: RUF022 (by topic, which is the order of the reference)
    "Problem",
    "Schema",
    "Table",
    "Column",
    "Reference",
    "Dataset",
    "Tables",
    "Verdict",
    "Listing",
    "Curves",
    "Panel",
    "InstanceGenerator",
    "Method",
    "Run",
    "Pool",
    "Bench",
    "Limits",
    "run_islands",
    "Layout",
    "Island",
    "Member",
    "Epoch",
    "Findings",
    "run_columns",
    "PoolRules",
    "Decomposition",
    "Pattern",
    "run_restriction",
    "Phases",
    "Probe",
    "Space",
    "Outcome",
    "Neighbourhoods",
    "Parts",
    "Operator",
    "Candidate",
    "Attempt",
    "Revision",
    "Subject",
    "Choice",
    "Stability",
]
