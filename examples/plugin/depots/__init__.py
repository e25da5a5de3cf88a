"""Which depots to open, when each customer is served from the nearest one."""

from pathlib import Path

from depots.check import check
from depots.instance import build
from depots.schema import INSTANCE, PLAN
from depots.views import views
from distopt.plugin import Problem

PROBLEM = Problem(
    name="depots",
    instance_schema=INSTANCE,
    plan_schema=PLAN,
    build=build,
    check=check,
    views=views,
    methods={
        "auto": "depots.methods.islands:Auto",
        "neighbourhoods": "depots.methods.neighbourhoods:Districts",
        "restriction": "depots.methods.restriction:Shortlists",
    },
    generator="depots.generate:Generator",
    revision="depots.revision",
    examples=Path(__file__).parent / "examples",
    conf=Path(__file__).parent / "conf",
)
