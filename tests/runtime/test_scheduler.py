from collections import Counter

import pytest
from hypothesis import given
from hypothesis import strategies as st

from distopt.runtime.scheduler import Job, Scheduler, Worker


def worker_on(node):
    return Worker(node, start=lambda job: None, kill=lambda: None)


def job_named(name, timeout=None):
    return Job(name, b"", timeout)


@given(st.lists(st.tuples(st.sampled_from("jjwffxc"), st.integers(0, 99)), max_size=120))
def test_each_job_ends_once_and_none_waits_beside_an_idle_worker(events):
    scheduler, workers, jobs, ended = Scheduler(), [], [], Counter()
    for now, (kind, number) in enumerate([*events, ("w", 0), *[("f", 0)] * 250]):
        working = [worker for worker in workers if worker.job]
        if kind == "j":
            jobs.append(job_named("a unit"))
            scheduler.add_job(jobs[-1], now)
        elif kind == "w":
            workers.append(worker_on(f"node {number % 3}"))
            scheduler.add_worker(workers[-1], now)
        elif kind == "f" and working:
            ended[scheduler.finish(working[number % len(working)], now)] += 1
        elif kind == "x" and workers:
            if job := scheduler.remove(workers.pop(number % len(workers)), now):
                scheduler.retry(job, now)
        elif kind == "c":
            scheduler.copy_stragglers(now)
        running = {worker.job for worker in workers}
        assert None not in running or all(job in running or ended[job] for job in jobs)
    assert [ended[job] for job in jobs] == [1] * len(jobs)


def test_a_late_unit_is_raced_on_another_node_and_the_first_result_counts():
    scheduler, (quick, slow, neighbour) = Scheduler(), map(worker_on, "abb")
    for worker in (quick, slow, neighbour):
        scheduler.add_worker(worker, 0)
    scheduler.add_job(job_named("pricing"), 0)
    scheduler.add_job(late := job_named("pricing"), 0)
    scheduler.finish(quick, 1)
    assert scheduler.copy_stragglers(2.9) == 0 and scheduler.copy_stragglers(3.1) == 1
    assert (quick.job, neighbour.job) == (late, None)
    assert scheduler.finish(quick, 4) is late and scheduler.finish(slow, 60) is None


def test_a_time_out_counts_from_the_start_of_the_unit():
    scheduler, worker = Scheduler(), worker_on("a")
    scheduler.add_job(job_named("a run", timeout=5), 0)
    scheduler.add_worker(worker, 10)
    assert scheduler.overtime(14) == [] and scheduler.overtime(16) == [worker]


@pytest.mark.parametrize("end", [Scheduler.finish, Scheduler.remove])
def test_a_retired_worker_is_relieved_only_after_its_unit(end):
    scheduler, (thread, actor) = Scheduler(), map(worker_on, "aa")
    scheduler.add_worker(thread, 0)
    scheduler.add_job(job_named("first"), 0)
    scheduler.add_job(second := job_named("second"), 0)
    scheduler.retire(thread)
    scheduler.add_worker(actor, 1)
    assert actor.job is None
    end(scheduler, thread, 2)
    assert (thread.job, actor.job) == (None, second)
