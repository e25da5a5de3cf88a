import pytest

from distopt.core.errors import InputError
from distopt.core.files import staged
from distopt.core.run import Run
from distopt.core.stop import Budget, EarlyStop
from distopt.core.verdict import Verdict


def plan(cost, *violations):
    return {"verdict": Verdict({"all": cost}, {}, list(violations))}


def new_run(budget=None, **stop):
    return Run(lambda plan: plan["verdict"], budget or Budget(3600), EarlyStop(**stop).rules())


def test_only_better_plans_that_pass_the_checker_are_kept():
    run = new_run()
    assert [run.offer(p) for p in (plan(9), plan(1, "broken"), plan(12), plan(7))] == [1, 0, 0, 1]
    assert run.trace()["objective"].to_pylist() == [9, 7]


def test_a_bound_that_meets_the_plan_is_a_proof():
    run = new_run()
    run.offer(plan(100))
    run.raise_bound(90)
    assert (run.status, run.standing().gap, run.should_stop()) == ("feasible", 0.1, False)
    run.raise_bound(100.00001)
    assert (run.status, run.standing().bound, run.should_stop()) == ("optimal", 100, True)


def test_a_bound_above_a_plan_is_withdrawn(caplog):
    run = new_run()
    run.raise_bound(110)
    run.offer(plan(100))
    assert (run.status, run.standing().bound) == ("feasible", None)
    assert run.trace()["bound"].null_count == 2
    assert "less than the bound" in caplog.text


def test_the_gap_of_a_negative_cost_is_positive():
    run = new_run()
    run.offer(plan(-100))
    run.raise_bound(-120)
    assert run.standing().gap == pytest.approx(0.2)


@pytest.mark.parametrize(
    ("stop", "ending"),
    [
        ({"target": 100, "gap": 0.01}, "target"),
        ({"target": 99, "gap": 0.1}, "gap"),
        ({"target": 99, "stagnation_iterations": 5}, "stagnation_iterations"),
        ({"stagnation_seconds": 0}, "stagnation_seconds"),
        ({"target": 99, "gap": 0.09, "stagnation_iterations": 6, "stagnation_seconds": 999}, None),
    ],
)
def test_the_first_rule_that_holds_stops_the_run(stop, ending):
    run = new_run(**stop)
    run.iterations = 3
    run.offer(plan(100))
    run.raise_bound(90)
    run.iterations = 8
    assert (run.should_stop(), run.stopped_by) == (ending is not None, ending)


@pytest.mark.parametrize(
    ("budget", "ending"), [(Budget(0, 10), "time_limit"), (Budget(3600, 2), "iterations")]
)
def test_time_and_iterations_combine(budget, ending):
    run = new_run(budget)
    run.iterations = 2
    assert run.should_stop() and run.stopped_by == ending


def test_reports_after_the_end_are_ignored():
    run = new_run()
    run.finish()
    assert not run.offer(plan(1))
    assert run.status == "no_plan"


def test_a_failed_write_leaves_the_old_file_and_nothing_else(tmp_path):
    (tmp_path / "file").write_text("old")
    with pytest.raises(InputError, match="No space"), staged(tmp_path / "file") as path:
        path.write_text("half")
        raise OSError(28, "No space left on device")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("file", "old")]
