"""Cost and broken rules of a plan, from the tables alone."""

from distopt.core.types import Tables
from distopt.core.verdict import Verdict
from distopt.problems.bucking.check.cutting import check_lists, check_runs
from distopt.problems.bucking.check.names import unknown_names
from distopt.problems.bucking.check.wood import follow_wood
from distopt.problems.bucking.instance import Forest


def check(forest: Forest, plan: Tables) -> Verdict:
    verdict = Verdict(violations=list(unknown_names(forest, plan)))
    if verdict.feasible:
        made = check_lists(forest, plan, verdict)
        shares = check_runs(forest, plan, verdict)
        follow_wood(forest, plan, made, shares, verdict)
    return verdict
