"""Costs, no discount, and distributions. The beta problem is that of QuantEcon's lecture on Wald and Friedman."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import optimize, special, stats

from numeric import Action, Experiment, InputError, Problem
from numeric.discrete import iterate, member, solve_mesh, sweeps
from tests.exact_discrete import FOUR_ACTIONS, coin, experiments, family, horizon_value, lattice_values
from tests.numeric.discrete.test_solver import assert_encloses, assert_overlap

HALF = Fraction(1, 2)
LOSSES = [(0, -100), (-100, 0)]


def wald(distribution, theta0, theta1, cost, loss=1, **keys):
    actions = [Action.from_losses([0, loss]), Action.from_losses([loss, 0])]
    return Problem(
        cost=cost, actions=actions, experiments=[Experiment.from_distribution(distribution, theta0, theta1)], **keys
    )


NORMAL = wald("normal", {"mean": 0, "sd": 1}, {"mean": "0.5", "sd": 1}, "0.01")


def at_half(problem, **options):
    solution = iterate(problem, at=[HALF], **options)
    assert solution.undecided is None
    return solution.points[0]


def test_a_cheap_and_a_dear_test():
    point = at_half(family(LOSSES, [coin("2/3"), coin("4/5")], 1, costs=[1, "3.5"]), tol=1e-10)
    assert point.lower <= Fraction(-275, 17) <= point.upper


def test_the_tiger():
    again = Fraction(4063900, 209789)
    doors = [(10, -100), (-100, 10)]
    rounds = [[pay + Fraction(19, 20) * again for pay in door] for door in doors]
    point = at_half(family(rounds, [coin("0.85")], "0.95", costs=[1]), tol=1e-10)
    assert point.lower <= again <= point.upper
    assert at_half(family(doors, [coin("0.85")], 1, costs=[1]), tol=1e-10).lower == pytest.approx(
        5.15991902834, abs=2e-10
    )


@pytest.mark.parametrize("discount", [1, "0.9", 1 - Fraction(1, 10**20)])
@pytest.mark.parametrize("costs", [["0.02", "0.02"], ["0.03", "0.1"], ["1e90", "0.05"]])
def test_unequal_costs_on_a_lattice(costs, discount):
    problem = family(FOUR_ACTIONS, [coin("2/3"), coin("4/5")], discount, costs)
    fast, plain = iterate(problem, tol=1e-9), iterate(problem, tol=1e-3, method="value-iteration")
    assert fast.undecided is plain.undecided is None
    exact = lattice_values(problem, "1/2", 2, 14) | lattice_values(problem, "2/25", 2, 14)
    assert_encloses(fast, exact)
    assert_encloses(plain, exact)


def test_the_kth_member_pays_a_kth_of_the_cost():
    problem = family([(0, -1), (-1, 0)], [coin("3/5")], 1, costs=["0.01"])
    assert_encloses(iterate(problem, k=100, tol=1e-8), lattice_values(problem, HALF, "51/49", 45, k=100))


@given(
    st.lists(st.tuples(experiments, st.sampled_from(["1/100", "1/5", 2])), min_size=1, max_size=3),
    st.sampled_from([1, "1/2", "19/20"]),
    st.integers(0, 3),
)
@settings(max_examples=25)
def test_horizons_against_the_tree_of_outcomes(priced, discount, horizon):
    pairs, costs = zip(*priced, strict=True)
    problem = family([(0, -9), (-2, -2), (-5, 1)], pairs, discount, costs)
    solution, endless = iterate(problem, horizon=horizon, tol=1e-7), iterate(problem, tol=1e-5)
    assert solution.undecided is endless.undecided is None
    exact = {belief: horizon_value(problem, belief, horizon) for belief in (Fraction(n, 7) for n in range(8))}
    assert_encloses(solution, exact)
    assert (endless.bounds(list(map(float, exact)))[1] >= list(exact.values())).all()


@pytest.mark.parametrize("horizon", [60, 400, 600, 10**9])
def test_a_long_horizon_without_a_discount(horizon):
    problem = family(LOSSES, [coin("2/3")], 1, costs=["0.1"])
    point = at_half(problem, horizon=horizon)
    exact = horizon_value(problem, HALF, 60) if horizon == 60 else lattice_values(problem, HALF, 2, 12)[HALF]
    assert point.lower <= exact <= point.upper + (horizon > 60) * 1e-9


def test_one_cost_is_a_shift_of_the_payoffs_and_never_is_its_floor():
    costly = iterate(family([(-30, -9)], [coin("2/3")], "0.9", costs=[1]), tol=1e-8)
    free = iterate(family([(-20, 1)], [coin("2/3")], "0.9"), tol=1e-8)
    beliefs = np.linspace(0, 1, 101)
    assert costly.bounds(beliefs)[0] == pytest.approx(free.bounds(beliefs)[0] - 10, abs=2e-8)
    assert [(r.experiment, r.action) for r in costly.regions] == [(r.experiment, r.action) for r in free.regions]
    assert costly.outlook("0.9").under_theta1.actions == pytest.approx(
        free.outlook("0.9").under_theta1.actions, abs=1e-4
    )


def test_a_stronger_experiment_dominates_only_if_it_is_no_dearer():
    tests, hair = [coin("4/5"), coin("2/3"), coin("1/2")], 1 + Fraction(1, 10**30)
    assert [each.name for each in iterate(family(LOSSES, tests, 1, [1, 1, 1]), tol=1).dropped] == ["2", "3"]
    solution = iterate(family(LOSSES, tests, 1, [hair, 1, "0.001"]))
    assert (solution.dropped, solution.undecided) == ((), None)


def test_a_cost_that_float64_cannot_see():
    solution = iterate(family(LOSSES, [coin("2/3")], 1, ["1e-20"]), at=[HALF])
    assert solution.points[0].lower <= -1e-20 <= solution.points[0].upper
    assert solution.undecided is None or "float64" in solution.undecided
    with pytest.raises(InputError, match=r"^cost"):
        iterate(family(LOSSES, [coin("2/3")], 1, ["1e-200"]))


def test_the_usual_methods_pay_the_cost():
    kth = member(family(LOSSES, [coin("2/3"), coin("4/5")], 1, costs=[1, "3.5"]))
    odds = 2.0 ** np.arange(-9, 10)
    nodes = np.array([0, *odds / (1 + odds), 1])
    assert solve_mesh(kth, nodes=nodes).values[10] == pytest.approx(-275 / 17)
    swept = next(islice(sweeps(kth, nodes=nodes, start=np.zeros(21)), 200, None))
    assert swept.values[10] == pytest.approx(-275 / 17)


def test_normal_observations():
    point = at_half(NORMAL, tol=1e-5)
    assert point.lower - 5e-6 <= -0.24302 <= point.upper + 5e-6
    assert_overlap(iterate(NORMAL, tol=1e-4), iterate(NORMAL, tol=1e-2, method="value-iteration"))


def test_beta_observations():
    solution = iterate(wald("beta", {"a": 1, "b": 1}, {"a": 9, "b": 9}, "0.2", 2), at=[HALF], tol=1e-5)
    assert solution.undecided is None
    assert solution.points[0].lower - 5e-6 <= -0.59953 <= solution.points[0].upper + 5e-6
    assert "expected loss(0.5) in [0.5995" in repr(solution)
    assert [region.end for region in solution.regions] == pytest.approx([0.220, 0.716, 1], abs=1e-3)


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        (("normal", {"mean": 0, "sd": 1}, {"mean": 1, "sd": 1}), stats.norm.cdf(-0.5)),
        (("normal", {"mean": 0, "sd": 1}, {"mean": 60, "sd": 1}), 0),
        (("exponential", 1, 2), 3 / 8),
        (("poisson", 1, 2), (1 - 2 / math.e + 3 / math.e**2) / 2),
        (("binomial", {"n": 3, "p": "1/4"}, {"n": 3, "p": "3/4"}), 10 / 64),
    ],
)
def test_one_observation_is_worth_its_bayes_error(arguments, error):
    point = at_half(wald(*arguments, "0.01"), horizon=1, tol=1e-5)
    assert point.lower <= -error - 0.01 <= point.upper


def test_a_binomial_is_its_list_of_chances():
    problem = wald("binomial", {"n": 2, "p": "2/3"}, {"n": 2, "p": "1/3"}, "0.01")
    listed = Experiment.from_probabilities(["1/9", "4/9", "4/9"], ["4/9", "4/9", "1/9"])
    exact = lattice_values(replace(problem, experiments=[listed]), HALF, 4, 6)
    assert_encloses(iterate(problem, tol=1e-9), exact)


def test_a_distribution_with_too_many_cells_for_a_matrix():
    def loss(bound):
        """Of stopping once the log-odds leave ±bound, by Nyström's method. By symmetry θ0 alone will do."""
        x, weights = (bound * each for each in special.roots_legendre(41))
        step = stats.norm(1 / 8, 1 / 2)
        return np.linalg.solve(np.eye(41) - weights * step.pdf(x - x[:, None]), 0.01 + step.cdf(-bound - x))[20]

    best = optimize.minimize_scalar(loss, bounds=(1, 3))
    solution = iterate(NORMAL, tol=1e-5)
    assert solution.undecided is None
    assert solution.member.q0.shape[1] * solution.nodes > 300_000
    assert_encloses(solution, {HALF: -best.fun})
    assert solution.regions[1].end == pytest.approx(special.expit(best.x), abs=1e-4)
    outlook = solution.outlook(HALF)
    assert outlook.under_theta0.actions["2"] + 0.01 * outlook.experiments == pytest.approx(best.fun, rel=1e-4)


def test_the_limit_on_cells_is_told(monkeypatch):
    monkeypatch.setattr("numeric.discrete.search.distributions.MOST_CELLS", 200)
    solution = iterate(NORMAL, at=[HALF], tol=1e-7)
    assert "200 cells" in solution.undecided
    assert solution.points[0].lower - 5e-6 <= -0.24302 <= solution.points[0].upper + 5e-6
