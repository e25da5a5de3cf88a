import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import distopt
from distopt.problems.harvest.instance import SUBUNIT
from distopt.problems.harvest.methods.auto.districts import divide
from distopt.problems.harvest.methods.duties import duties_alone
from tests.support import solve_inline

KEYS = {"method.districts": 2, "method.choosing_rounds": 4}


@settings(max_examples=8)
@given(st.integers(0, 999), st.integers(2, 9))
def test_the_districts_add_up_to_the_forest(seed, count):
    options = {"generator.mills": 1 + seed % 2}
    whole = distopt.generate("harvest", size="t4-s20-h6-k6", seed=seed, options=options)._data
    jobs = duties_alone(whole, np.random.default_rng(seed))
    districts = divide(whole, jobs, count)
    parts, shared = [one.forest(whole) for one in districts], whole.kind != SUBUNIT
    assert 1 < len(parts) <= count
    for name in ("standing", "opening", "demand", "min_stock"):
        assert sum(getattr(part, name) for part in parts) == pytest.approx(getattr(whole, name))
    for name in ("max_stock", "load_limit"):
        limits = sum(getattr(part, name) for part in parts)
        assert limits[shared] == pytest.approx(getattr(whole, name)[shared])
    offers = len(whole.fleet.shifts)
    shifts = sum(np.bincount(one.offers, one.shifts, offers) for one in districts)
    assert (shifts == whole.fleet.shifts).all()
    for job in jobs:
        assert [one.has_site[job.site] for one in districts if job.team in one.teams] == [True]
    for unit in np.unique(whole.unit[~shared]):
        assert sum(one.has_site[whole.unit == unit].any() for one in districts) == 1


def test_a_plan_by_districts_hauls_the_wood_and_does_not_depend_on_the_workers():
    instance = distopt.generate("harvest", size="t4-s12-h4-k3")
    one, two = (solve_inline(instance, iterations=1, workers=n, options=KEYS) for n in (1, 2))
    assert one.plan == two.plan and one.bound == 0
    assert one.indicators["demand_share"] > 0.8
