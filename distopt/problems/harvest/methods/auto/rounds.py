"""The search in a large forest: round after round, every district is planned again."""

import math
import time
from collections import Counter
from dataclasses import dataclass, field
from functools import partial

from numpy.random import Generator

from distopt.core.run import Run
from distopt.core.slots import Slot
from distopt.core.types import Ints
from distopt.problems.harvest.instance import Forest
from distopt.problems.harvest.methods.auto.districts import District
from distopt.problems.harvest.methods.auto.parameters import Parameters
from distopt.problems.harvest.methods.choosing import choose_jobs
from distopt.problems.harvest.methods.columns.master import Router
from distopt.problems.harvest.methods.columns.routes import on_this_worker
from distopt.problems.harvest.methods.columns.routing import route_jobs
from distopt.problems.harvest.methods.settling import settle
from distopt.problems.harvest.plan import Job, Routes
from distopt.runtime.bench import Bench
from distopt.runtime.pool import Pool
from distopt.runtime.waiting import in_order
from distopt.search.effort import Effort

FIRST_SECONDS, LATER_SECONDS = 6.0, 15.0  # for each district in a round
CHOOSING_SHARE, HEAT = 0.35, 0.3
JOINING_SECONDS = 0.4  # kept for each district


@dataclass
class DistrictPlan:
    """The best so far, in the district's own numbers."""

    jobs: list[Job]
    rng: Generator
    routes: Routes = field(default_factory=Counter)
    cost: float = math.inf
    known: Ints | None = None  # routes, as tags


def plan_districts(
    districts: list[District], jobs: list[Job], parameters: Parameters, run: Run, pool: Pool[Forest]
) -> None:
    slot: Slot[list[DistrictPlan]] = run.slots.take("districts")
    plans = slot.kept or [
        DistrictPlan(district.own_jobs(jobs), run.generator(n))
        for n, district in enumerate(districts)
    ]
    while not run.should_stop() and (seconds := _seconds_each(len(districts), run, pool.workers)):
        futures = [
            pool.submit(f"district {n}", partial(_improved, *pair, parameters, seconds))
            for n, pair in enumerate(zip(districts, plans, strict=True))
        ]
        for n, plan in enumerate(in_order(futures, run)):
            plans[n] = plan
        if run.should_abandon():
            return
        _offer_joined(pool.instance, districts, plans, run)
        run.iterations += 1
        slot.keep(plans)


def _seconds_each(count: int, run: Run, workers: int) -> float:
    """Infinite in a run that counts iterations, and 0 if there is no time for another round."""
    if run.budget.iterations is not None:
        return math.inf
    spare = max(run.seconds_left - JOINING_SECONDS * count, 0.7 * run.seconds_left)
    each = spare / math.ceil(count / workers)
    if not run.iterations:
        return each if each < 2.5 * FIRST_SECONDS else FIRST_SECONDS
    return 0.0 if each < 1 else each / max(each // LATER_SECONDS, 1)


def _improved(
    district: District,
    plan: DistrictPlan,
    parameters: Parameters,
    seconds: float,
    bench: Bench[Forest],
) -> DistrictPlan:
    forest, latest = district.forest(bench.instance), time.monotonic() + seconds
    effort = Effort(
        seconds < math.inf, lambda: 0 if bench.cancelled() else latest - time.monotonic()
    )
    rounds = parameters.choosing_rounds // 4 + 1
    jobs = choose_jobs(forest, plan.jobs, HEAT, effort.part(CHOOSING_SHARE), rounds, plan.rng).jobs
    router = Router(forest, on_this_worker(Bench(forest)), parameters.columns)
    draft, plan.known = route_jobs(router, jobs, effort, plan.rng, plan.known)
    if draft and draft.cost < plan.cost:
        plan.jobs, plan.routes, plan.cost = jobs, draft.routes, draft.cost
    return plan


def _offer_joined(
    forest: Forest, districts: list[District], plans: list[DistrictPlan], run: Run
) -> None:
    """The volumes are solved for once more, so one district's surplus meets another's need."""
    jobs, routes = list[Job](), Routes()
    for district, plan in zip(districts, plans, strict=True):
        jobs += district.whole_jobs(plan.jobs)
        routes += district.whole_routes(plan.routes)
    if draft := settle(forest, jobs, routes):
        run.offer(draft.tables(forest))
