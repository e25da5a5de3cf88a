import os
from functools import partial

import psutil
import pytest

from distopt.runtime.cluster import Cluster
from distopt.runtime.pool import Pool, UnitError
from tests.runtime import units
from tests.support import survivors

ONLY_ACTORS = Cluster("local", work_in_driver=False)
PATIENCE = 120


@pytest.fixture
def new_children():
    """Lists the children started during this test, since tests share a process."""
    earlier = psutil.Process().children()
    return lambda: [child for child in psutil.Process().children() if child not in earlier]


def test_an_inline_unit_cannot_change_the_drivers_state():
    items = []
    with Pool("mill", Cluster("inline"), 1, units.nothing) as pool:
        assert pool.submit("unit", partial(units.append_to, items)).result(PATIENCE) == [1]
        assert pool.submit("unit", units.process_and_instance).result() == (os.getpid(), "mill")
    assert items == []


def test_a_pool_with_no_work_starts_nothing(new_children):
    with Pool("mill", Cluster("local"), 2, units.nothing):
        assert new_children() == []


def test_actors_rerun_a_lost_unit_name_a_failing_one_and_leave_nothing_behind(
    tmp_path, new_children
):
    with Pool("mill", ONLY_ACTORS, 2, units.nothing) as pool:
        process, instance = pool.submit("first", units.process_and_instance).result(PATIENCE)
        assert process != os.getpid() and instance == "mill"

        unlucky = pool.submit("unlucky", partial(units.die_once, tmp_path / "died"))
        assert unlucky.result(PATIENCE) == "survived"
        assert pool.counts["retried"] == 1

        with pytest.raises(UnitError, match="deadly lost its worker 5 times"):
            pool.submit("deadly", units.die).result(PATIENCE)
        with pytest.raises(UnitError, match=r"(?s)faulty failed.*units\.py.*own fault"):
            pool.submit("faulty", units.fail).result(PATIENCE)
        (head,) = new_children()
        started, folder = [head, *head.children(recursive=True)], head.cwd()
    assert len(started) > 3
    assert not survivors(started)
    assert not os.path.exists(folder)


def test_work_goes_on_in_the_driver_when_ray_dies(caplog, new_children):
    with Pool("mill", ONLY_ACTORS, 1, units.nothing) as pool:
        pool.submit("first", units.process_and_instance).result(PATIENCE)
        new_children()[0].kill()
        assert pool.submit("next", units.process_and_instance).result(PATIENCE)[0] == os.getpid()
    assert "Ray has stopped" in caplog.text
