"""The paper's model (P), over all the lists and runs or over some of them."""

from dataclasses import dataclass

import numpy as np

from distopt.core.types import Floats
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.model.flows import Flows, add_compact_flows, add_flows
from distopt.problems.bucking.model.lists import Lists, add_lists
from distopt.problems.bucking.model.runs import Runs, add_runs
from distopt.problems.bucking.plan import Choices, Draft
from distopt.solvers.model import Model, Program


@dataclass(frozen=True)
class BuckingModel:
    forest: Forest
    choices: Choices
    program: Program
    runs: Runs
    lists: Lists
    flows: Flows

    def chosen(self, values: Floats) -> Choices:
        options = self.choices.options[self.lists.option[values[self.lists.chosen] > 0.5]]
        return Choices(options, self.choices.runs[values[self.runs.chosen] > 0.5])

    def start(self, chosen: Choices) -> dict[int, float]:
        options, lists = self.forest.options, self.lists
        option = self.choices.options[lists.option]
        products = np.bincount(
            options.site[chosen.options], options.count[chosen.options], self.forest.shape[0]
        )
        is_used = np.isin(option, chosen.options) & (products[options.site[option]] == lists.count)
        wanted = set(map(tuple, chosen.runs.tolist()))
        is_run = [tuple(run) in wanted for run in self.choices.runs.tolist()]
        columns = np.concatenate([lists.chosen, self.runs.chosen]).tolist()
        return dict(zip(columns, np.append(is_used, is_run).astype(float), strict=True))

    def draft(self, values: Floats) -> Draft:
        """Capacities are rounded up."""
        runs, values = self.runs, values.copy()
        values[runs.capacity] = np.ceil(values[runs.capacity] - 1e-5)
        cut, capacity = (runs.spread(values[columns]) for columns in (runs.cut, runs.capacity))
        values[runs.steps] = runs.steps_of(capacity)
        cost = self.program.value(values)
        return Draft(self.chosen(values), cut, capacity, self.flows.shipped(values), cost)


def build_model(
    forest: Forest, choices: Choices, as_written: bool = False, whole_crews: bool = False
) -> BuckingModel:
    """Unless it is to be as written, it has the compact flows and a tighter form of (11)."""
    model = Model()
    runs = add_runs(model, forest, choices.runs, as_written or whole_crews)
    lists = add_lists(model, forest, choices.options, runs, as_written)
    flows = (add_flows if as_written else add_compact_flows)(model, forest, runs, lists)
    return BuckingModel(forest, choices, model.build(), runs, lists, flows)
