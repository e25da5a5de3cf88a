"""A year of harvest teams and log trucks (Rix, Rousseau and Pesant, 2014)."""

from pathlib import Path

from distopt.problems.definition import Problem
from distopt.problems.harvest.check import check
from distopt.problems.harvest.instance import build_forest
from distopt.problems.harvest.schema import INSTANCE, PLAN
from distopt.problems.harvest.views import views

PROBLEM = Problem(
    name="harvest",
    instance_schema=INSTANCE,
    plan_schema=PLAN,
    build=build_forest,
    check=check,
    views=views,
    methods={
        "auto": f"{__name__}.methods.auto.method:Auto",
        "branch_and_price": f"{__name__}.methods.paper.branch_and_price:BranchAndPrice",
        "decomposed": f"{__name__}.methods.paper.decomposed:Decomposed",
    },
    generator=f"{__name__}.generate:HarvestGenerator",
    examples=Path(__file__).parent / "examples",
    guide=Path(__file__).parent / "guide.yaml",
    advice=f"{__name__}.advice",
    replanning=f"{__name__}.replan",
)
