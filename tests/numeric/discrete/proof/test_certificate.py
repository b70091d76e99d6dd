"""The certificate must turn anything that it is given, however wrong, into bounds that hold."""

import re
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import numeric
from numeric.discrete import iterate, member
from numeric.discrete.proof.bellman import STOP, allowance, backup, backup_lines, posteriors
from numeric.discrete.proof.certificate import Induction, _bounds, accumulated, certify, lost_to
from numeric.discrete.search.grid import Grid
from numeric.discrete.search.policy_iteration import policy_iteration
from numeric.discrete.search.termination import UNLIMITED
from tests.exact_discrete import FOUR_ACTIONS, coin, families, family, horizon_value, lattice_values, outcomes

PROBLEM = family(FOUR_ACTIONS, [coin("2/3"), (["4/7", "3/7"], ["1/7", "6/7"])])
MEMBER = member(PROBLEM)
EXACT = lattice_values(PROBLEM, "1/2", 2, 10) | lattice_values(PROBLEM, "2/25", 2, 10)


def solved(problem, tol):
    """Nodes, choices, values and lines, before any certificate."""
    found = iterate(problem, tol=tol)._grid
    grid = Grid(found.nodes, found.choices, found.bounds.upper, found.bounds.lines)
    policy = policy_iteration(member(problem), grid, 1e-10, 1, UNLIMITED)
    return policy.nodes, policy.choices, policy.values, policy.lines


NODES, CHOICES, VALUES, LINES = solved(PROBLEM, 1e-9)


def holds(bounds, exact=EXACT):
    lower, upper = bounds(np.array([float(belief) for belief in exact]))
    return all(
        low <= value <= high for low, value, high in zip(lower.tolist(), exact.values(), upper.tolist(), strict=True)
    )


def test_a_good_solution_gives_close_bounds():
    bounds = certify(MEMBER, NODES, CHOICES, VALUES, LINES)
    assert holds(bounds)
    assert bounds.cell_gaps.max() < 1e-9


@pytest.mark.parametrize("size", [1e-8, 1e-4, 1.0])
@pytest.mark.parametrize("what", ["values", "line at 0", "line at 1", "one value", "one line"])
def test_numbers_on_the_wrong_side_are_caught(what, size):
    values, lines, half = VALUES.copy(), LINES.copy(), np.searchsorted(NODES, 0.5)
    target = {
        "values": values,
        "line at 0": lines[0],
        "line at 1": lines[1],
        "one value": values[half : half + 1],
        "one line": lines[:, half],
    }[what]
    target += -size if "value" in what else size
    assert not holds(_bounds(MEMBER, NODES, values, lines))
    assert holds(certify(MEMBER, NODES, CHOICES, values, lines))


def test_the_solution_of_another_problem_is_caught():
    worse = replace(PROBLEM, experiments=PROBLEM.experiments[:1])
    for other in (worse, replace(PROBLEM, r=PROBLEM.r * Fraction(99, 100))):
        nodes, choices, values, lines = solved(other, 1e-6)
        assert not holds(_bounds(MEMBER, nodes, values, lines))
        assert holds(certify(MEMBER, nodes, choices, values, lines))


@given(st.integers(0, 2**32), st.sampled_from([1e-12, 1e-6, 1e-2, 1e3]))
def test_noise_is_caught(seed, size):
    rng = np.random.default_rng(seed)
    kept = np.union1d([0, len(NODES) - 1], np.flatnonzero(rng.random(len(NODES)) < rng.choice([0.01, 0.5, 1])))
    choices = np.where(rng.random(len(kept)) < size, rng.integers(STOP, 2, len(kept)), CHOICES[kept])
    values, lines = (array[..., kept] + size * rng.normal(size=array[..., kept].shape) for array in (VALUES, LINES))
    assert holds(certify(MEMBER, NODES[kept], choices, values, lines))


@pytest.mark.parametrize("junk", [np.nan, np.inf])
def test_what_is_not_a_number_leaves_the_plain_bounds(junk):
    with np.errstate(invalid="ignore"):
        for values, lines in ((VALUES * junk, LINES), (VALUES, LINES * junk)):
            assert holds(certify(MEMBER, NODES, CHOICES, values, lines))


@pytest.mark.parametrize("nodes", [[0.1, 0.5, 1], [0, 0.5, 0.9], [0, 0.6, 0.5, 1], [0, 0.5, 0.5, 1]])
def test_a_grid_out_of_order_is_refused(nodes):
    with pytest.raises(ValueError, match="nodes must increase"):
        certify(MEMBER, np.array(nodes), np.full(len(nodes), STOP), np.zeros(len(nodes)), np.zeros((2, len(nodes))))


def test_no_gap_exceeds_that_of_its_cell():
    bounds = iterate(PROBLEM, tol=0.1)._grid.bounds
    beliefs = np.linspace(0, 1, 100_001)[:-1]
    lower, upper = bounds(beliefs)
    assert (upper - lower <= bounds.cell_gaps[np.searchsorted(bounds.nodes, beliefs, "right") - 1]).all()
    assert (upper - lower).max() > 0.9 * bounds.cell_gaps.max()


def exact_chord(nodes, values, belief):
    cell = min(sum(node <= belief for node in nodes), len(nodes) - 1) - 1
    return values[cell] + (values[cell + 1] - values[cell]) * (belief - nodes[cell]) / (nodes[cell + 1] - nodes[cell])


@given(families, st.sampled_from([None, "1/7", 19]), st.integers(0, 2**32))
@settings(max_examples=20)
def test_the_allowance_covers_the_rounding_of_a_backup(problem, cost, seed):
    problem = replace(problem, r=0, cost=cost) if cost else problem
    kth, rng = member(problem, 9), np.random.default_rng(seed)
    discount, inner = 9 * problem.rate / (9 * problem.rate + problem.r), rng.random(8)
    nodes = np.unique([0, *inner, *inner[:2] ** 20, *(1 - inner[:2] ** 20), 1])
    values, lines = kth.payoff(nodes), rng.choice([-9.0, 9.0], (2, len(nodes))) * rng.uniform(0.9, 1, len(nodes))
    exact_nodes, exact_values, *exact_lines = (list(map(Fraction, row)) for row in (nodes, values, *lines))
    rounded, _ = backup(kth, nodes, values, nodes)
    rounded_lines = backup_lines(kth, nodes, np.zeros(len(nodes), dtype=int), lines)
    # The lines may jump from node to node, so their draws are made around the posteriors as they were rounded.
    landings = posteriors(kth.q0[0], kth.q1[0], nodes[:, None])[1]
    for place, node in enumerate(exact_nodes):
        exact = max(
            sum(chance * exact_chord(exact_nodes, exact_values, after) for chance, after in outcomes(each, node, 9))
            for each in problem.experiments
        )
        assert abs(Fraction(rounded[place]) - discount * exact + problem.cost / 9) <= allowance(kth) / 2
        chances = problem.experiments[0].probabilities(9)[::-1]
        for row, found, under in zip(exact_lines, rounded_lines[:, place], chances, strict=True):
            ahead = zip(under, map(Fraction, landings[place]), strict=False)
            exact = sum(chance * exact_chord(exact_nodes, row, after) for chance, after in ahead)
            assert abs(Fraction(found) - discount * exact + problem.cost / 9) <= allowance(kth, lines) / 2


def test_lines_are_backed_up_under_each_hypothesis():
    nodes, lines = np.array([0, 0.2, 0.5, 0.8, 1]), np.array([[9.0, 7, 5, 3, 1], [0, 2, 4, 6, 8]])
    kth = member(family([(1, 0), (0, 1)], [(["4/5", "1/5"], ["1/5", "4/5"])], "1/2"))
    worth = backup_lines(kth, nodes, np.array([STOP, STOP, 0, STOP, STOP]), lines)
    assert worth[:, 2] == pytest.approx([(0.2 * 3 + 0.8 * 7) / 2, (0.8 * 6 + 0.2 * 2) / 2])
    assert worth[:, [0, 4]].tolist() == [[1, 0], [0, 1]]


def test_errors_add_up_over_the_steps_or_the_discount():
    assert 17 <= accumulated(MEMBER, 1, VALUES) < 17.000001
    induction = Induction(MEMBER, NODES)
    for steps in range(1, 101):
        induction.step()
        room = (induction.bounds(steps).upper - induction.values).min() / allowance(MEMBER)
        assert 17 * (1 - (16 / 17) ** steps) - 0.1 <= room < min(steps + 1.1, 17.1)
    with pytest.raises(ValueError, match="past the horizon"):
        induction.bounds(99)


def test_the_allowance_grows_with_the_largest_value():
    assert allowance(MEMBER, np.array([0, -2400.0])) == pytest.approx(100 * allowance(MEMBER), rel=1e-9, abs=0)
    assert allowance(MEMBER, np.zeros(2)) == allowance(MEMBER) >= 26 * 2**-53 * 24
    assert allowance(member(family([(0, 0)], [coin("2/3")]))) > 0


def test_a_solution_with_no_room_is_widened_for_rounding():
    # The truth is revealed, so one experiment at ½ is worth exactly ¾·1.
    kth, nodes = member(family([(1, 0), (0, 1)], [([1, 0], [0, 1])], "3/4")), np.array([0, 0.5, 1])
    values, lines = np.array([1, 0.75, 1]), np.array([[1, 0.75, 0], [0, 0.75, 1]])
    bounds = certify(kth, nodes, np.array([STOP, 0, STOP]), values, lines)
    assert (bounds.upper - values > 3.9 * allowance(kth)).all()
    assert (lines - bounds.lines > 3.9 * allowance(kth)).all()
    # Each cell has the lines of both its ends.
    assert bounds(np.array([0.3, 0.7]))[0] == pytest.approx([0.75, 0.75])


@pytest.mark.parametrize("ends", [(1, 5), (5, 1)])
def test_one_entry_that_is_not_a_number_leaves_the_payoff_and_perfect_information(ends):
    kth, nodes = member(family([(ends[0], 0), (0, ends[1])], [coin("2/3")])), np.array([0, 0.5, 1])
    spoilt = np.array([0, np.nan, 0])
    for upper, lines in ((spoilt, np.zeros((2, 3))), (np.zeros(3), np.array([spoilt, np.zeros(3)]))):
        assert np.ravel(_bounds(kth, nodes, upper, lines)(np.array([0.5]))) == pytest.approx([2.5, 3])


UNDISCOUNTED = family([(0, -100), (-100, 0)], [coin("2/3"), coin("4/5")], 1, costs=[1, "3.5"])


@given(st.integers(0, 2**32), st.sampled_from([1e-12, 1e-6, 1e-2, 0.3, 1e3]), st.sampled_from([-1, 0, 1]))
def test_without_a_discount_noise_and_bias_are_caught(seed, size, bias):
    nodes, choices, values, lines = undiscounted()
    rng = np.random.default_rng(seed)
    # A bias that is greatest in the middle fails each test by far less than its size.
    hump = 4 * nodes * (1 - nodes) * bias
    values, lines = (each + size * (hump if bias else rng.normal(size=each.shape)) for each in (values, lines))
    assert holds(certify(member(UNDISCOUNTED), nodes, choices, values, lines), {Fraction(1, 2): Fraction(-275, 17)})


@cache
def undiscounted():
    return solved(UNDISCOUNTED, 1e-9)


@pytest.mark.parametrize("cost", ["3.499", "3.501"])
def test_the_solution_for_another_cost_is_caught(cost):
    other = family([(0, -100), (-100, 0)], [coin("2/3"), coin("4/5")], 1, costs=[1, cost])
    (nodes, choices, values, lines), exact = solved(other, 1e-6), {Fraction(1, 2): Fraction(-275, 17)}
    assert not holds(_bounds(member(UNDISCOUNTED), nodes, values, lines), exact)
    assert holds(certify(member(UNDISCOUNTED), nodes, choices, values, lines), exact)


def test_a_policy_that_never_stops_proves_nothing_without_a_discount():
    kth, nodes = member(family([(0, -1), (-1, 0)], [coin("1/2")], 1, costs=["1e-30"])), np.array([0, 0.5, 1])
    lower, _ = certify(kth, nodes, np.array([STOP, 0, STOP]), np.zeros(3), np.zeros((2, 3)))(nodes)
    assert lower[1] <= -0.5


@pytest.mark.parametrize("horizon", [0, 3, 12])
def test_what_a_horizon_loses_is_bounded(horizon):
    problem = family([(0, -4), (-4, 0)], [coin("9/10")], 1, costs=[1])
    lost = lattice_values(problem, "1/2", 9, 3)[Fraction(1, 2)] - horizon_value(problem, "1/2", horizon)
    assert lost <= lost_to(member(problem), horizon) < 2.1 * np.exp(-(horizon // 7))


def test_a_cost_below_the_rounding_leaves_no_room_for_a_repair():
    kth, values = member(family([(0, -1), (-1, 0)], [coin("2/3")], 1, costs=["1e-15"])), np.zeros(3)
    assert accumulated(kth, 1e-17, values) == np.inf
    assert 0.02 < accumulated(member(UNDISCOUNTED), 1e-4, values) < 0.02001


def test_a_slope_that_overflows_passes_no_test():
    kth = member(family([(10**150, -(10**150)), (-(10**150), 10**150)], [coin("2/3")], 1, costs=[1]))
    nodes = np.array([0, 1e-200, 3e-200, 0.5, 1])
    values = np.array([1, 2, 1, 1, 1]) * 1e150
    with np.errstate(all="ignore"):
        bounds = certify(kth, nodes, np.full(5, STOP), values, kth.payoff.lines(nodes))
    assert bounds.nodes.tolist() == [0, 1]
    assert np.ravel(bounds(np.array([2e-200]))) == pytest.approx([1e150, 1e150])


def test_only_a_proof_makes_what_is_proved():
    package = Path(numeric.__file__).parent
    makers = {
        path.relative_to(package).as_posix()
        for folder in ("discrete", "cells", "policies")
        for path in (package / folder).rglob("*.py")
        if re.search(r"\b(Bounds|Member|Cells|Dominated)\(", path.read_text(encoding="utf-8"))
    }
    assert len(makers) == 4
    assert all("/proof/" in name for name in makers)
