"""A year of wood procurement with bucking decisions (Dems, Rousseau and Frayret)."""

from pathlib import Path

from distopt.problems.bucking.check import check
from distopt.problems.bucking.instance import build_forest
from distopt.problems.bucking.schema import INSTANCE, PLAN
from distopt.problems.bucking.views import views
from distopt.problems.definition import Problem

PROBLEM = Problem(
    name="bucking",
    instance_schema=INSTANCE,
    plan_schema=PLAN,
    build=build_forest,
    check=check,
    views=views,
    methods={
        "auto": f"{__name__}.methods.auto.method:Auto",
        "cp_mip": f"{__name__}.methods.paper.hybrid:CpMip",
        "cp": f"{__name__}.methods.paper.cp:Cp",
        "mip": f"{__name__}.methods.mip:Mip",
    },
    generator=f"{__name__}.generate:BuckingGenerator",
    examples=Path(__file__).parent / "examples",
    guide=Path(__file__).parent / "guide.yaml",
    advice=f"{__name__}.advice",
    replanning=f"{__name__}.replan",
)
