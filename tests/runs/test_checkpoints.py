import json
import logging
import resource
import shutil
import signal
import subprocess
import time
import zipfile
from pathlib import Path

import pytest

import distopt
from distopt.core.slots import Slots
from distopt.problems.mill.methods.vns import Vns
from distopt.runs.checkpoint import CHECKPOINT
from tests.support import COMMAND, files_in, slow, solve_inline

ROUNDS = {"method.islands.interval": 1, "method.islands.count": 2}
SMALL_GA = {"method.population": 12, "method.survivors": 4}
# For each: the instance's size, the iterations, other keys, and the states kept before the stop.
METHODS = {
    ("mill", "auto"): ("m1-t5-k5-s3", 3, ROUNDS | {"method.effort": 300}, 3),
    ("mill", "ga"): ("m2-t3-k4-s3", 4, ROUNDS | SMALL_GA, 3),
    ("mill", "vns"): ("tiny", 3, ROUNDS, 2),
    ("density", "auto"): ("t16-w400-d50", 2, ROUNDS, 2),
    ("density", "restriction"): ("t4-w40-d50", 2, {}, 4),
    ("harvest", "auto"): ("t4-s6-h2-k2", 2, ROUNDS | {"method.choosing_rounds": 5}, 2),
    ("harvest", "branch_and_price"): ("tiny", 1, {}, 1),
    ("bucking", "auto"): ("tiny", 3, ROUNDS | {"method.bound": False}, 2),
    ("bucking", "cp_mip"): ("tiny", 6, {"method.polish_gap": 0, "method.work": 0.01}, 5),
}
QUICKER_SIZES = {("mill", "auto"): "m2-t5-k6-s4"}  # too large for the slow exact search


@pytest.fixture(autouse=True)
def no_page(monkeypatch):
    """It would take most of these tests' time."""
    monkeypatch.setattr("distopt.reports.page.render_page", lambda *_: "")


@pytest.fixture
def interrupt_after(monkeypatch):
    """Makes the next solve get SIGTERM when it has kept so many states."""

    def arrange(count):
        keep, calls = Slots._keep, iter(range(1, 10**9))

        def counted(slots, *arguments):
            keep(slots, *arguments)
            if next(calls) == count:
                signal.raise_signal(signal.SIGTERM)

        monkeypatch.setattr(Slots, "_keep", counted)

    return arrange


def solve_vns(out, iterations=3, seconds=0, **more):
    options = ROUNDS | {"checkpoint_seconds": seconds}
    instance = distopt.generate("mill", size="tiny")
    return solve_inline(
        instance, method="vns", iterations=iterations, out=out, options=options, **more
    )


@pytest.fixture
def unfinished(tmp_path, interrupt_after):
    interrupt_after(2)
    assert solve_vns(tmp_path).stopped_by == "interrupt"
    return tmp_path


def rewrite(path, name, edit):
    with zipfile.ZipFile(path) as archive:
        members = {member: archive.read(member) for member in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for member, content in (members | {name: edit(members[name].decode())}).items():
            archive.writestr(member, content)


@pytest.mark.parametrize(("problem", "method"), METHODS)
def test_a_resumed_run_gives_the_plan_of_an_undisturbed_one(
    tmp_path, interrupt_after, caplog, problem, method
):
    size, iterations, options, states = METHODS[problem, method]
    instance = distopt.generate(problem, size=QUICKER_SIZES.get((problem, method), size))
    keys = {"method": method, "iterations": iterations}
    keys["options"] = options | {"checkpoint_seconds": 0}
    whole = solve_inline(instance, **keys)
    interrupt_after(states)
    assert solve_inline(instance, out=tmp_path, **keys).stopped_by == "interrupt"
    resumed = solve_inline(instance, out=tmp_path, workers=2, **keys)
    assert resumed.resumed_at > 0 and resumed.plan == whole.plan
    assert (resumed.bound, resumed.iterations) == (whole.bound, whole.iterations)
    assert 0 < resumed.units["in_driver"] < whole.units["in_driver"] * (1 + (problem == "harvest"))
    for name, table in whole.logs.items():
        assert resumed.logs[name].drop_columns("seconds") == table.drop_columns("seconds")
    assert not (tmp_path / CHECKPOINT).exists()
    assert not [
        r for r in caplog.records if "checkpoint" in r.getMessage().lower() and r.levelno > 20
    ]


@pytest.mark.parametrize(("problem", "method"), METHODS)
def test_a_stored_checkpoint_of_format_1_goes_on(tmp_path, caplog, problem, method):
    """The files stand for those that users hold, so they are never written anew."""
    stored = Path(__file__).with_name("checkpoints-1") / f"{problem}-{method}.zip"
    shutil.copy(stored, tmp_path / CHECKPOINT)
    size, iterations, options, _ = METHODS[problem, method]
    instance = distopt.generate(problem, size=size)
    keys = {"method": method, "iterations": iterations, "options": options}
    result = solve_inline(instance, out=tmp_path, **keys)
    assert result.resumed_at > 0 and result.stopped_by != "interrupt"
    assert distopt.check(instance, result.plan).violations == []
    assert "cannot be read" not in caplog.text


@pytest.mark.parametrize("method", ["vns", slow("mip")])
def test_by_the_clock_a_killed_solve_goes_on_with_its_plan_and_its_time(tmp_path, method):
    start = solve_inline("example:mill", iterations=1).plan
    words = ["solve", "instance=example:mill", f"method={method}", "cluster=inline"]
    distopt.solve("example:mill", start=start, time_limit=0, cluster="inline", out=tmp_path / "a")
    words += ["time_limit=3", f"start={tmp_path}/a", f"out={tmp_path}/b", "checkpoint_seconds=1"]
    with subprocess.Popen([*COMMAND, *words], stderr=subprocess.PIPE) as driver:
        next(line for line in driver.stderr if b"best" in line)
        while not (tmp_path / "b" / CHECKPOINT).exists():
            assert driver.poll() is None
            time.sleep(0.01)
        driver.kill()
    keys = {"method": method, "time_limit": 3, "start": tmp_path / "a", "workers": 2}
    result = solve_inline("example:mill", out=tmp_path / "b", **keys)
    assert 1 <= result.resumed_at <= 3 <= result.seconds + 0.5
    assert result.trace["seconds"][0].as_py() < result.resumed_at
    assert result.objective <= distopt.check("example:mill", start).objective
    assert [path.name for path in (tmp_path / "b").glob(".*")] == []


def test_another_run_is_refused_unless_it_may_overwrite(unfinished):
    before = (unfinished / CHECKPOINT).read_bytes()
    with pytest.raises(distopt.InputError, match="unfinished run with seed=0"):
        solve_vns(unfinished, seed=1)
    with pytest.raises(distopt.InputError, match="unfinished run with another instance"):
        solve_inline("example:mill-tiny", out=unfinished)
    assert (unfinished / CHECKPOINT).read_bytes() == before
    assert solve_vns(unfinished, seed=1, overwrite=True).resumed_at is None
    with pytest.raises(distopt.InputError, match="holds the results"):
        solve_vns(unfinished, seed=1)


def test_a_damaged_or_newer_checkpoint_is_named_and_kept(unfinished):
    path = unfinished / CHECKPOINT
    rewrite(path, "run.json", lambda text: json.dumps(json.loads(text) | {"format_version": 2}))
    with pytest.raises(distopt.InputError, match="too new"):
        solve_vns(unfinished)
    path.write_bytes(path.read_bytes()[:-30])
    with pytest.raises(distopt.InputError, match=f"{CHECKPOINT} is damaged"):
        solve_vns(unfinished)
    assert path.exists()


def test_states_that_name_a_foreign_class_are_dropped(unfinished, caplog):
    name = "distopt.search.islands.archipelago:Census"
    rewrite(unfinished / CHECKPOINT, "states.json", lambda t: t.replace(name, "subprocess:Popen"))
    assert solve_vns(unfinished).plan == solve_vns(None).plan
    assert "subprocess:Popen is no class of this problem" in caplog.text


def test_a_second_command_is_kept_out_of_the_folder(tmp_path, monkeypatch):
    def intrude(*_):
        with pytest.raises(distopt.InputError, match="another command is writing"):
            solve_vns(tmp_path / "run", overwrite=True)
        raise distopt.DistoptError("seen")

    monkeypatch.setattr(Vns, "solve", intrude)
    with pytest.raises(distopt.DistoptError, match="seen"):
        solve_vns(tmp_path / "run", seconds=30)
    assert list(tmp_path.iterdir()) == []


@pytest.fixture
def full_disk():
    """Gives a function that makes every write beyond so many bytes of a file fail."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    yield lambda size: resource.setrlimit(resource.RLIMIT_FSIZE, (size or before[0], before[1]))
    resource.setrlimit(resource.RLIMIT_FSIZE, before)


def test_a_full_disk_leaves_the_earlier_results_and_checkpoint_whole(unfinished, full_disk, caplog):
    def contents():
        return {path: path.read_bytes() for path in unfinished.rglob("*") if path.is_file()}

    before = contents()
    caplog.set_level(logging.WARNING)
    full_disk(2000)
    try:
        with pytest.raises(distopt.InputError, match="cannot be written"):
            solve_vns(unfinished)
    finally:
        full_disk(None)
    assert contents() == before and "No checkpoint" in caplog.text
    assert files_in(solve_vns(unfinished).folder / "plan") == files_in(
        solve_vns(unfinished / "again").folder / "plan"
    )
