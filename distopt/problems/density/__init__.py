"""Which wood goes to which cooker (Pécora, Ruiz and Soriano, 2014)."""

from pathlib import Path

from distopt.problems.definition import Problem
from distopt.problems.density.check import check
from distopt.problems.density.instance import build_yard
from distopt.problems.density.schema import INSTANCE, PLAN
from distopt.problems.density.views import views

PROBLEM = Problem(
    name="density",
    instance_schema=INSTANCE,
    plan_schema=PLAN,
    build=build_yard,
    check=check,
    views=views,
    methods={
        "auto": f"{__name__}.methods.auto.method:Auto",
        "restriction": f"{__name__}.methods.paper.restriction:Restriction",
        "l_heuristic": f"{__name__}.methods.paper.heuristics:LHeuristic",
        "v_heuristic": f"{__name__}.methods.paper.heuristics:VHeuristic",
        "mip": f"{__name__}.methods.mip:Mip",
    },
    generator=f"{__name__}.generate:DensityGenerator",
    examples=Path(__file__).parent / "examples",
    guide=Path(__file__).parent / "guide.yaml",
    advice=f"{__name__}.advice",
    replanning=f"{__name__}.replan",
)
