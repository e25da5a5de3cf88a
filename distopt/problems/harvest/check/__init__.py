"""Costs and broken rules of a plan, from the tables alone."""

from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.problems.harvest.check.audit import Audit
from distopt.problems.harvest.check.teams import audit_teams
from distopt.problems.harvest.check.trucks import audit_trucks
from distopt.problems.harvest.check.wood import audit_wood
from distopt.problems.harvest.instance import Forest


def check(forest: Forest, plan: Tables) -> Verdict:
    return audited(forest, plan).verdict


def audited(forest: Forest, plan: Tables) -> Audit:
    audit = Audit(forest, plan)
    audit.check_names()
    if audit.verdict.feasible:
        audit_trucks(audit)
        audit_wood(audit)
        audit_teams(audit)
    return audit
