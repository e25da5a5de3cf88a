"""The paper's CP model, (1)-(8) and (A)-(C). It knows no mills, hauling or stock.

CP-SAT has whole numbers alone, so a site is cut in `PARTS` parts, and yields are counted in grains.
"""

import math
from typing import Any

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray
from ortools.sat.python import cp_model

from distopt.core.types import Floats
from distopt.problems.bucking.instance import Forest
from distopt.problems.bucking.plan import CREW, FIRST, LENGTH, SITE, Choices, all_runs

PARTS = 1_000
GRAINS = 10_000  # in the largest site
FINEST = 1_000  # steps of the factor for the number of products
Sum = cp_model.LinearExpr


class CpModel:
    """It has the runs at first, which is all that feasibility needs. `add_costs` completes it."""

    def __init__(self, forest: Forest, rng: Generator) -> None:
        self.forest, self.model, self.runs = forest, cp_model.CpModel(), all_runs(forest)
        model, sites, periods = self.model, forest.sites, range(forest.periods)
        self.chosen = [model.new_bool_var("") for _ in self.runs]
        self.cut_sites = np.flatnonzero(sites.volume).tolist()
        self.active = {b: [model.new_bool_var("") for _ in periods] for b in self.cut_sites}
        self.share = {b: [model.new_int_var(0, PARTS, "") for _ in periods] for b in self.cut_sites}
        largest = int(forest.categories[-1])
        self.crew = {
            b: [model.new_int_var(0, largest, "") for _ in periods] for b in self.cut_sites
        }
        for site in self.cut_sites:
            self._add_site(site)
        volumes = [math.ceil(sites.volume[b]) for b in self.cut_sites]
        for t in periods:
            model.add(
                Sum.sum([self.active[b][t] for b in self.cut_sites]) <= forest.most_active
            )  # (3)
            if forest.harvest_limit[t] < sum(volumes):
                cut = Sum.weighted_sum([self.share[b][t] for b in self.cut_sites], volumes)
                model.add(cut <= int(PARTS * forest.harvest_limit[t]))  # (1)
        self.lists: list[Any] = []
        self._rng = rng

    def _add_site(self, site: int) -> None:
        model = self.model
        sites = self.forest.sites
        own = np.flatnonzero(self.runs[:, SITE] == site)
        volume, runs = sites.volume[site], self.runs[own]
        model.add_exactly_one(self.chosen[run] for run in own)
        model.add(Sum.sum(self.share[site]) == PARTS)  # (4)
        for t in range(self.forest.periods):
            active, share, crew = self.active[site][t], self.share[site][t], self.crew[site][t]
            during = own[(runs[:, FIRST] <= t) & (t < runs[:, FIRST] + runs[:, LENGTH])]
            covering = [self.chosen[run] for run in during]
            model.add(active == Sum.sum(covering))
            model.add(int(volume) * (share - 1) <= PARTS * crew)  # (2), to within one part
            model.add(share <= PARTS * active)  # (5)
            model.add(share >= int(PARTS * sites.least_cut[site] / volume) * active)  # (6)
            model.add(crew <= int(self.forest.categories[-1]) * active)  # (7)
            if self.forest.fixed:
                model.add(crew == Sum.weighted_sum(covering, self.runs[during, CREW].tolist()))

    def add_costs(self) -> None:
        """The search branches on schedules, then shares, then lists (section 5)."""
        model, starts = self.model, self.forest.options.starts.tolist()
        self.lists = [model.new_int_var(0, n - 1, "") for n in np.diff(starts).tolist()]
        model.minimize(
            Sum.sum([*self._harvest_costs(), *self._shortage_costs(), *self._crew_costs()])
        )
        shares = [share for by_period in self.share.values() for share in by_period]
        for phase, value in (
            (self.chosen, cp_model.SELECT_MAX_VALUE),
            (shares, cp_model.SELECT_LOWER_HALF),
            (self.lists, cp_model.SELECT_RANDOM_HALF),
        ):
            shuffled = [phase[i] for i in self._rng.permutation(len(phase))]
            model.add_decision_strategy(shuffled, cp_model.CHOOSE_FIRST, value)

    def choices(self, values: Floats) -> Choices:
        picked = values[[own.index for own in self.lists]].astype(np.int64)
        options = self.forest.options.starts[:-1] + picked
        return Choices(options, self.runs[values[: len(self.runs)] > 0])

    def _element(self, stand: int | np.integer[Any], by_option: NDArray[Any]) -> Any:
        first, end = self.forest.options.starts[stand : stand + 2]
        return self._pick(self.lists[stand], by_option[first:end])

    def _pick(self, index: Any, values: Floats) -> Any:
        whole = np.rint(values).astype(int).tolist()
        picked = self.model.new_int_var_from_domain(cp_model.Domain.from_values(whole), "")
        self.model.add_element(index, whole, picked)
        return picked

    def _product(self, left: Any, right: Any, most: float) -> Any:
        product = self.model.new_int_var(0, math.ceil(most), "")
        self.model.add_multiplication_equality(product, [left, right])
        return product

    def _harvest_costs(self) -> list[Any]:
        """(A)."""
        forest, options, costs = self.forest, self.forest.options, []
        unit = options.cost.max(initial=0) / GRAINS or 1.0
        factors = np.arange(len(forest.products) + 1) ** forest.exponent
        for site in np.unique(options.stand_site):
            stands = np.flatnonzero(options.stand_site == site)
            count = self.model.new_int_var(0, len(forest.products), "")
            self.model.add(
                count == Sum.sum([self._element(s, options.count * 1.0) for s in stands])
            )
            base = Sum.sum([self._element(s, options.cost / unit) for s in stands])
            factor = self._pick(count, FINEST * factors / factors[-1])
            cost = self._product(factor, base, FINEST * GRAINS * len(stands))
            costs.append(cost * (unit * factors[-1] / FINEST))
        return costs

    def _shortage_costs(self) -> list[Any]:
        """(8), at the mean of the mills' costs by their demand."""
        options, items, costs = self.forest.options, self.forest.items, []
        grain = options.yields.max(initial=0) / GRAINS or 1.0
        for product in np.unique(items.product[items.demand.any(axis=1)]):
            own, yields = items.product == product, options.yields[:, product] / grain
            price = np.average(items.shortage_cost[own], weights=items.demand[own].sum(axis=1))
            stands = np.unique(options.stand[yields > 0])
            sources = [(options.stand_site[s], self._element(s, yields)) for s in stands]
            for t, demand in enumerate(items.demand[own].sum(axis=0)):
                wanted = min(round(PARTS * demand / grain), PARTS * GRAINS * len(sources))
                short = self.model.new_int_var(0, wanted, "")
                cut = [
                    self._product(self.share[site][t], made, PARTS * GRAINS)
                    for site, made in sources
                    if site in self.share
                ]
                self.model.add(Sum.sum([*cut, short]) >= wanted)
                costs.append(short * (price * grain / PARTS))
        return costs

    def _crew_costs(self) -> list[Any]:
        """(B) and (C), the latter up to a constant."""
        forest, model = self.forest, self.model
        costs = [crew * forest.idle_cost for crews in self.crew.values() for crew in crews]
        for site in () if forest.fixed else self.cut_sites:
            opening, active = round(forest.sites.opening[site]), self.active[site]
            crews = [opening, *self.crew[site]]
            for t in range(0 if opening else 1, forest.periods):
                step = model.new_int_var(0, max(int(forest.categories[-1]), opening), "")
                for sign in (1, -1):
                    charged = model.add(step >= sign * (crews[t + 1] - crews[t]))
                    charged.only_enforce_if(active[max(t - 1, 0) : t + 1])
                costs.append(step * forest.change_cost)
        return costs
