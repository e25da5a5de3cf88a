"""The problem behind `distopt.define`: an encoding and a cost function."""

from distopt.problems.custom.check import check
from distopt.problems.custom.instance import build_task
from distopt.problems.custom.schema import INSTANCE, PLAN
from distopt.problems.custom.views import views
from distopt.problems.definition import Problem

PROBLEM = Problem(
    name="custom",
    instance_schema=INSTANCE,
    plan_schema=PLAN,
    build=build_task,
    check=check,
    views=views,
    methods={
        "auto": f"{__name__}.methods.auto:Auto",
        "anneal": f"{__name__}.methods.anneal:Anneal",
        "ga": f"{__name__}.methods.ga:Ga",
        "ils": f"{__name__}.methods.ils:Ils",
        "de": f"{__name__}.methods.de:De",
        "cma": f"{__name__}.methods.cma:Cma",
    },
)
