import os
from functools import partial

import psutil
import pytest

from distopt.runtime.cluster import Cluster
from distopt.runtime.pool import Pool, UnitError
from tests.runtime import units

ONLY_ACTORS = Cluster("local", work_in_driver=False)
PATIENCE = 120


def heads():
    """Other tests may have left children of their own in this process."""
    living = (p for p in psutil.Process().children() if p.status() != psutil.STATUS_ZOMBIE)
    return [child for child in living if "distopt.runtime.head" in child.cmdline()]


def test_an_inline_unit_cannot_change_the_drivers_state():
    items = []
    with Pool("mill", Cluster("inline"), 1, units.nothing) as pool:
        assert pool.submit("unit", partial(units.append_to, items)).result(PATIENCE) == [1]
        assert pool.submit("unit", units.process_and_instance).result() == (os.getpid(), "mill")
    assert items == []


def test_a_pool_with_no_work_starts_nothing():
    with Pool("mill", Cluster("local"), 2, units.nothing):
        assert heads() == []


def test_actors_rerun_a_lost_unit_name_a_failing_one_and_leave_nothing_behind(tmp_path):
    with Pool("mill", ONLY_ACTORS, 2, units.nothing) as pool:
        process, instance = pool.submit("first", units.process_and_instance).result(PATIENCE)
        assert process != os.getpid() and instance == "mill"

        unlucky = pool.submit("unlucky", partial(units.die_once, tmp_path / "died"))
        assert unlucky.result(PATIENCE) == "survived"
        assert pool.counts["retried"] == 1

        with pytest.raises(UnitError, match="deadly lost its worker 3 times"):
            pool.submit("deadly", units.die).result(PATIENCE)
        with pytest.raises(UnitError, match=r"(?s)faulty failed.*units\.py.*own fault"):
            pool.submit("faulty", units.fail).result(PATIENCE)
        (head,) = heads()
        started, folder = [head, *head.children(recursive=True)], head.cwd()
    assert len(started) > 3
    assert not [p for p in started if p.is_running() and p.status() != psutil.STATUS_ZOMBIE]
    assert not os.path.exists(folder)


def test_work_goes_on_in_the_driver_when_ray_dies(caplog):
    with Pool("mill", ONLY_ACTORS, 1, units.nothing) as pool:
        pool.submit("first", units.process_and_instance).result(PATIENCE)
        heads()[0].kill()
        assert pool.submit("next", units.process_and_instance).result(PATIENCE)[0] == os.getpid()
    assert "Ray has stopped" in caplog.text
