from itertools import islice

import numpy as np
import pytest

from numeric.discrete import member, solve_mesh, sweep_mesh, sweeps
from verify.files.problems import load_problem

EXAMPLE2 = load_problem("example2")
CELLS = 40
NODES = np.linspace(0, 1, CELLS + 1)
GIVEN = {"experiments": np.arange(CELLS + 1) % 6, "stops": np.abs(NODES - 0.55) > 0.3}
CASES = [{}, {"experiments": GIVEN["experiments"]}, {"stops": GIVEN["stops"]}, GIVEN]


def looped_sweep(kth, old, in_place, experiments=None, stops=None):
    new, payoff = old.copy(), kth.payoff(NODES)
    for node in range(1, CELLS):
        rows = slice(None) if experiments is None else [experiments[node]]
        joint, other = NODES[node] * kth.q0[rows], (1 - NODES[node]) * kth.q1[rows]
        later = np.interp(joint / (joint + other), NODES, new if in_place else old)
        going_on = kth.discount * ((joint + other) * later).sum(axis=1).max()
        new[node] = max(payoff[node], going_on) if stops is None else payoff[node] if stops[node] else going_on
    return new


@pytest.mark.parametrize("order", ["gauss-seidel", "jacobi"])
@pytest.mark.parametrize("given", CASES, ids=lambda case: "+".join(case) or "optimal")
def test_sweeps_are_those_of_the_plain_loop(order, given):
    kth = member(EXAMPLE2, 4)
    values = kth.payoff(NODES)
    for found in islice(sweeps(kth, cells=CELLS, order=order, **given), 12):
        assert found.values == pytest.approx(values, abs=1e-12)
        values = looped_sweep(kth, values, order == "gauss-seidel", **given)


@pytest.mark.parametrize("given", CASES, ids=lambda case: "+".join(case) or "optimal")
def test_the_exact_solution_is_a_fixed_point_and_putermans_rule_ends_near_it(given):
    kth = member(EXAMPLE2, 9)
    exact = solve_mesh(kth, cells=CELLS, **given)
    assert exact.settled
    assert looped_sweep(kth, exact.values, False, **given) == pytest.approx(exact.values, abs=1e-12)
    assert sweep_mesh(kth, cells=CELLS, **given).values == pytest.approx(exact.values, abs=5e-4)


def test_the_usual_methods_break_down_at_large_k():
    kth = member(EXAMPLE2, 10_000)
    assert solve_mesh(kth).values[890] / 2.80 > 1.09
    assert sweep_mesh(kth, rule="change").values[500] / 1.9596 == pytest.approx(0.78, abs=0.01)
    assert not sweep_mesh(kth, max_sweeps=3).settled
