"""A short run of experiments/extremes.py, and instances beyond any width of 64 or 256."""

import pyarrow as pa
import pyarrow.compute as pc
import pytest

import distopt
from distopt.problems.knobs import multiplied
from experiments.extremes import Complaints, draw, exact, faults_of
from tests.support import ONE_ISLAND, PROBLEMS, solve_inline

ITERATIONS = {"mill": 6, "density": 12, "harvest": 4, "bucking": 6}
QUICK_SEEDS = {"mill": (1, 2, 3), "density": (1, 2, 3), "harvest": (1, 3, 5), "bucking": (2, 4, 5)}
FIRST_PLAN = {
    "mill": {"method.bound_share": 0},
    "density": {},
    "harvest": {"method.choosing_rounds": 4, "method.districts": 1},
    "bucking": {"method.bound": False},
}


def first_plan(instance, target=1e300, iterations=30):
    keys = ONE_ISLAND | FIRST_PLAN[instance.problem] | {"method.islands.interval": 1}
    return solve_inline(
        instance, iterations=iterations, options=keys | {"stop.target": target}
    ).plan


@pytest.mark.parametrize(("problem", "seed"), [(p, n) for p in PROBLEMS for n in QUICK_SEEDS[p]])
def test_auto_agrees_with_the_exact_model_at_the_knobs_extremes(problem, seed):
    instance, _ = draw(problem, seed)
    known = exact(instance, nodes=50)
    keys = ONE_ISLAND | ({"method.choosing_rounds": 4} if problem == "harvest" else {})
    with Complaints() as complaints:
        result = solve_inline(instance, iterations=ITERATIONS[problem], options=keys)
    assert faults_of(result, known) + complaints == []
    assert result.status != "no_plan"


@pytest.mark.parametrize("problem", PROBLEMS)
def test_the_knobs_multiply_the_size_and_every_cost(problem):
    def generated(**knobs):
        return distopt.generate(problem, size="tiny", options={"generator": knobs})

    def rows(instance):
        return sum(map(len, instance.tables.values()))

    plain = generated()
    plan = first_plan(plain)
    dear = distopt.check(generated(costs=1000), plan).objective
    assert dear == pytest.approx(1000 * distopt.check(plain, plan).objective)
    assert rows(generated(scale=10)) > 2 * rows(plain)


def copied(tables, column, copies, holders):
    """Each name in this column stands so many times, in the tables that hold it."""

    def copy(table, number):
        names = pc.binary_join_element_wise(table[column], str(number), "-")
        return table.set_column(table.column_names.index(column), column, names)

    return tables | {
        name: pa.concat_tables(copy(tables[name], n) for n in range(copies)) for name in holders
    }


def widened(problem, size, column, copies, **knobs):
    tables = dict(distopt.generate(problem, size=size, options={"generator": knobs}).tables)
    holders = [name for name, table in tables.items() if column in table.column_names]
    tables = copied(tables, column, copies, holders)
    if problem == "harvest":  # or the teams could not keep their deadlines
        tables = multiplied(tables, 1 / copies, "volume_m3".__eq__)
    return distopt.load(tables)


WIDE = {
    "mill periods and campaigns": lambda: distopt.generate(
        "mill", size="m1-t270-k4-s3", options={"generator.tank_size": 100}
    ),
    "mill grades": lambda: distopt.generate("mill", size="m1-t2-k70-s3"),
    "mill machines": lambda: distopt.generate("mill", size="m17-t1-k3-s3"),
    "density periods": lambda: distopt.generate("density", size="t270-w850-d50"),
    "density levels and cookers": lambda: distopt.generate(
        "density", size="t2-w150-d50", options={"generator": {"levels": 70, "cookers": 70}}
    ),
    "harvest periods": lambda: distopt.generate("harvest", size="t70-s2-h1-k1"),
    "harvest mills and teams": lambda: distopt.generate(
        "harvest", size="t2-s2-h70-k1", options={"generator.mills": 70}
    ),
    "harvest products": lambda: widened(
        "harvest", "t2-s2-h1-k1", "assortment", 12, demand_share=0.05
    ),
    "bucking periods": lambda: distopt.generate("bucking", size="s9-e1-l2-m1-t270"),
    "bucking products": lambda: widened("bucking", "s2-e2-l3-m1-t3", "species", 12),
    "bucking mills": lambda: widened("bucking", "s3-e1-l2-m1-t3", "mill", 70),
}


@pytest.mark.parametrize("name", WIDE)
def test_no_kernel_has_a_ceiling(name):
    instance = WIDE[name]()
    with Complaints() as complaints:
        if instance.problem == "harvest":  # its very first plan has no trucks
            assert len(first_plan(instance, target=None, iterations=1)["routes"])
        else:
            assert first_plan(instance) is not None
    assert complaints == []
