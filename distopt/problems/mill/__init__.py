"""Lot sizing and scheduling in an integrated pulp and paper mill (Furlan et al., 2015)."""

from pathlib import Path

from distopt.problems.definition import Problem
from distopt.problems.mill.check import check
from distopt.problems.mill.instance import build_mill
from distopt.problems.mill.schema import INSTANCE, PLAN
from distopt.problems.mill.views import views

PROBLEM = Problem(
    name="mill",
    instance_schema=INSTANCE,
    plan_schema=PLAN,
    build=build_mill,
    check=check,
    views=views,
    methods={
        "auto": f"{__name__}.methods.auto.method:Auto",
        "ga": f"{__name__}.methods.ga.method:Ga",
        "vns": f"{__name__}.methods.vns:Vns",
        "mip": f"{__name__}.methods.mip:Mip",
    },
    generator=f"{__name__}.generate:MillGenerator",
    examples=Path(__file__).parent / "examples",
    guide=Path(__file__).parent / "guide.yaml",
    advice=f"{__name__}.advice",
    replanning=f"{__name__}.replan",
)
