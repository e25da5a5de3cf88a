"""A test that a problem's author runs, under pytest or alone."""

import math
import tempfile
import warnings
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NoReturn

from distopt.core.errors import InputError
from distopt.core.result import Result
from distopt.core.stop import Rule
from distopt.core.types import Tables
from distopt.core.verdict import differs, exceeds
from distopt.runs.checking import check
from distopt.runs.instances import Instance, Place, as_instance
from distopt.runs.resuming import Keeper
from distopt.runs.search import Search, ready_pool
from distopt.runs.setup import Setup, resolve
from distopt.tables.write import csv_bytes, write_csv_folder

__all__ = ["check_problem"]


def check_problem(
    instance: Instance | Place,
    *,
    methods: Iterable[str] | None = None,
    iterations: int = 30,
    seed: int = 0,
    cluster: str = "local",
    options: Mapping[str, Any] | None = None,
) -> None:
    """Solves a small instance a few times with each method, and raises an AssertionError unless:

    - it finds a plan, which costs the same after it is written and read again;
    - the checker accepts every plan that it offers, at the cost that it states, and no bound is
      above a plan;
    - it takes the same course on one worker in this process as on two of `cluster`;
    - its state fits in a checkpoint, and it ends the same when it is stopped halfway and resumed.
    """
    instance = as_instance(instance)
    keys = {"iterations": iterations, "seed": seed, "checkpoint_seconds": 0, **(options or {})}
    apart = {"workers": 2} | ({} if cluster == "inline" else {"cluster.work_in_driver": False})
    for method in instance._definition.methods if methods is None else methods:
        setup = resolve(instance._definition, method, "inline", keys)
        with tempfile.TemporaryDirectory() as folder:
            trial = _Trial(instance, setup, Path(folder))
            result = trial.agree_with_checker()
            again = trial.solve(resolve(instance._definition, method, cluster, keys | apart))
            trial.require_same(result, again, "a second run with the same seed", PURE)
            trial.resume(result)


PURE = (
    "Draw random numbers only from the generators that you are given, read no clock, do not "
    "depend on pool.workers or on the order of a set, and change no data on a worker."
)
WHOLE_STATE = "Keep all that changes in the state that the scheme holds."


class _Trial:
    def __init__(self, instance: Instance, setup: Setup, folder: Path) -> None:
        self.instance, self.setup, self.folder = instance, setup, folder
        self.offers: list[tuple[Tables, float]] = []
        self.bound = -math.inf

    def solve(self, setup: Setup, keeper: Keeper | None = None, **rules: Rule) -> Result:
        with ready_pool(self.instance, setup) as pool:
            search = Search(self.instance, setup, more_rules=rules, pool=pool)
            self._listen(search.run)
            if keeper:
                keeper.start(search.run)
            try:
                search.go()
            finally:
                if keeper:
                    keeper.stop()
            if keeper:
                keeper.write(search.run)
                self._require_states(keeper, search)
            return search.result()

    def agree_with_checker(self) -> Result:
        result = self.solve(self.setup)
        for plan, stated in self.offers:
            try:
                verdict = check(self.instance, plan)
            except InputError as error:
                self.fail(f"it offers tables that do not fit the plan's schema. {error}")
            if not verdict.feasible or verdict.objective is None:
                self.fail(f"it offers a plan that the checker refuses: {verdict.violations[:3]}")
            if stated > -math.inf and differs(stated, verdict.objective):
                self.fail(f"it states a cost of {stated}, and the checker {verdict.objective}.")
        if result.plan is None or result.objective is None:
            self.fail(f"it finds no plan in {result.iterations} iterations.")
        if exceeds(self.bound, result.objective):
            self.fail(f"its bound {self.bound} is above a plan that costs {result.objective}.")
        write_csv_folder(result.plan, self.folder / "plan")
        stored = check(self.instance, self.folder / "plan")
        if not stored.feasible or differs(stored.objective or 0, result.objective):
            self.fail(f"its plan costs {result.objective}, and when it is read again: {stored}")
        self.instance._definition.views(self.instance._data, result.plan)
        return result

    def resume(self, result: Result) -> None:
        path, half = self.folder / "checkpoint", max(result.iterations // 2, 1)
        first = Keeper(path, self.instance, self.setup, {}, resumes=False)
        self.solve(self.setup, first, interrupt=lambda standing: standing.iterations >= half)
        resumed = self.solve(self.setup, Keeper(path, self.instance, self.setup, {}, resumes=True))
        self.require_same(result, resumed, "a run that was stopped and resumed", WHOLE_STATE)

    def require_same(self, result: Result, other: Result, what: str, mend: str) -> None:
        if _course(result) != _course(other):
            figures = f"It ends at {other.objective}, and the first at {result.objective}."
            self.fail(f"{what} takes another course. {figures} {mend}")

    def fail(self, message: str) -> NoReturn:
        raise AssertionError(f"{self.instance.problem}, method {self.setup.method_name}: {message}")

    def _listen(self, run: Any) -> None:
        offer, raise_bound = run.offer, run.raise_bound

        def note_plan(plan: Tables, cost: float = -math.inf) -> bool:
            self.offers.append((plan, cost))
            return offer(plan, cost)

        def note_bound(bound: float) -> None:
            self.bound = max(self.bound, bound if bound < math.inf else -math.inf)
            raise_bound(bound)

        run.offer, run.raise_bound = note_plan, note_bound

    def _require_states(self, keeper: Keeper, search: Search) -> None:
        if not keeper.can_store_states:
            self.fail(
                "its state does not fit in a checkpoint. Make it of numbers, text, arrays, Arrow "
                "tables, generators, plain containers and classes of your own package."
            )
        if not search.run.slots.states and search.run.iterations > 1:
            warnings.warn(
                f"Method {self.setup.method_name} keeps no state, so it resumes from the start. "
                "Use one of the schemes, or run.stage.",
                stacklevel=1,
            )


def _course(result: Result) -> object:
    """The better plans on the way count too, since a small instance ends the same either way."""
    costs = dict.fromkeys(result.trace["objective"].drop_null().to_pylist())
    return list(costs), {name: csv_bytes(table) for name, table in (result.plan or {}).items()}
