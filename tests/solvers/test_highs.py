import subprocess
import sys

import pytest

from distopt.solvers.highs import solve_lp, solve_mip
from distopt.solvers.model import Model


def knapsack(room):
    model = Model()
    taken = model.variables(3, upper=1, cost=[-10, -7, -4], integer=True)
    row = model.constraints(1, upper=room + 1)
    model.add(row, taken, [5, 4, 3])
    model.add_constant(row, 1)
    model.offset = 100
    return model.build()


def test_the_lp_ignores_integrality_and_the_mip_does_not():
    assert solve_lp(knapsack(7)).objective == pytest.approx(100 - 10 - 3.5)
    solution = solve_mip(knapsack(7))
    assert (solution.objective, solution.bound) == pytest.approx((89, 89))
    assert solution.values.round().tolist() == [0, 1, 1]


def test_an_infeasible_program_has_no_values():
    for solution in (solve_lp(knapsack(-1)), solve_mip(knapsack(-1))):
        assert (solution.status, solution.values) == ("infeasible", None)


@pytest.mark.parametrize("order", [1, -1])
def test_highs_and_or_tools_share_a_process(order):
    imports = ["import highspy", "from ortools.sat.python import cp_model"][::order]
    script = (
        f"{'; '.join(imports)}\n"
        "model = cp_model.CpModel(); model.maximize(model.new_int_var(0, 3, 'x'))\n"
        "solver = cp_model.CpSolver(); solver.solve(model)\n"
        "highs = highspy.Highs(); highs.silent(); highs.maximize(highs.addVariable(0, 4))\n"
        "print(solver.objective_value + highs.getObjectiveValue())"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.stdout.strip() == "7.0", ran.stderr
