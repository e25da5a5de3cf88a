"""What runs beside the islands: the bound, and an exact search where one can succeed."""

import math
from dataclasses import dataclass

from distopt.problems.mill.advice import NO_PATTERN
from distopt.problems.mill.instance import Mill
from distopt.problems.mill.methods.bound import routing
from distopt.problems.mill.methods.bound.relaxation import relax
from distopt.problems.mill.methods.mip import plan_of
from distopt.problems.mill.methods.scale import cost_scale
from distopt.problems.mill.model import build_model, model_size
from distopt.runtime.bench import Bench
from distopt.search.epochs import long_task, search_exactly
from distopt.search.islands.island import Epoch, Findings
from distopt.solvers.highs import solve_lp

NO_BALANCE = (
    "Whatever the machines make, some tank leaves its limits: the digester, the recycled pulp "
    "plant or the recovery line cannot match what the machines draw."
)
STEPS_PER_ITERATION = 100
FIRST_PRICING = 600  # steps; the LP is solved each time their number has tripled
LEAST_GAIN = 3e-4  # relative; a smaller gain from one LP to the next ends the work
SMALL_MODEL, LARGEST_MODEL = 1_000, 50_000  # columns


class _Router:
    def __init__(self, mill: Mill) -> None:
        self.relaxation = relax(mill)
        self.network = routing.build_network(self.relaxation, cost_scale(mill))


@dataclass
class FlowBound:
    """It takes its turns until `share` of the run is spent, or the bound has settled."""

    share: float
    iterate: routing.Iterate | None = None
    steps: int = 0
    next_pricing: int = FIRST_PRICING
    bound: float = -math.inf

    def evolve(self, bench: Bench[Mill], epoch: Epoch) -> Findings:
        router = bench.built(_Router)
        self.iterate = iterate = self.iterate or routing.first_iterate(router.network)
        last = not router.relaxation.orders.routed
        for share in () if last else epoch:
            routing.advance(router.network, iterate, STEPS_PER_ITERATION)
            self.steps += STEPS_PER_ITERATION
            last = share + epoch.quota.share_per_iteration >= self.share
            if last or self.steps >= self.next_pricing:
                break
        if not last and self.steps < self.next_pricing:
            return Findings()
        program = routing.priced_program(router.relaxation, router.network, iterate)
        solution = solve_lp(program, seconds=long_task(epoch).seconds, interior_point=True)
        if solution.status == "infeasible":
            return Findings(infeasible=NO_BALANCE, finished=True)
        if solution.status == "stopped":
            return Findings(finished=True)
        settled = abs(solution.bound - self.bound) <= LEAST_GAIN * abs(solution.bound)
        self.bound, self.next_pricing = max(self.bound, solution.bound), 3 * self.steps
        return Findings(bound=self.bound, finished=last or settled)


@dataclass
class ExactSearch:
    """The paper's model, for a proof on a small mill, or when the islands find no plan."""

    share: float

    def evolve(self, bench: Bench[Mill], epoch: Epoch) -> Findings:
        mill, quota = bench.instance, epoch.quota
        if model_size(mill) > SMALL_MODEL:
            hopeless = quota.incumbent < math.inf or model_size(mill) > LARGEST_MODEL
            if hopeless or quota.share < self.share:
                return Findings(finished=hopeless)
        model = build_model(mill)
        found = search_exactly(model.program, epoch)
        if found.status == "infeasible":
            return Findings(infeasible=NO_PATTERN, finished=True)
        plan = None if found.values is None else plan_of(mill, model, found.values)
        return Findings(plan, found.bound, finished=True)
