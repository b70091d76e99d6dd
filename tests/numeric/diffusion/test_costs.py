"""The diffusion with a running cost, against routes that share nothing with the solver."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mpmath import mp, mpf
from scipy.linalg import solve_banded

from numeric.diffusion import evaluate, solve, solve_pairs
from numeric.errors import InputError
from tests.problems import beliefs, ends, from_ends, ratios, small, tangent
from verify.files.problems import load_example, load_problem

FIGURE4 = [(6, -24), (4, -1), (0, 3), (-20, 5)]
costs = st.integers(-8, 4).map(lambda n: Fraction(10) ** n)
rates = st.one_of(st.just(0), ratios)


@pytest.fixture(autouse=True)
def precision():
    with mp.workdps(150):
        yield


def exactly(number):
    return mpf(number.numerator) / number.denominator


def test_published_figures():
    wald = solve(load_example("wald"), digits=32)
    assert str(wald.intervals[0].lower) == "0.10672207229487596417649733667122"
    assert str(1 - wald.intervals[0].upper) == str(wald.intervals[0].lower)
    assert str(wald.points[0].value) == "-0.24041578764221286190663398220874"
    keys = {"sigma2": 1, "cost": "1/2", "actions": [{"losses": [25, 0]}, {"losses": [0, 10]}]}
    skewed = solve(load_problem(keys), at=["1/2"], digits=32)
    assert str(skewed.intervals[0].lower) == "0.046534205951182993094064904757547"
    assert f"{skewed.intervals[0].upper:.32f}" == "0.84255713804889302356620796561032"
    assert (str(skewed.points[0].value), str(skewed.gamma)) == ("-3.2308131571138275673348860445894", "1")


@pytest.mark.parametrize("r", [0, "1e-30", "0.01", 5])
@pytest.mark.parametrize("cost", ["1e-20", "0.3", "1e9"])
@pytest.mark.parametrize("ends", [FIGURE4, [(0, "-1e15"), ("-1e-15", 0)]])
def test_printed_digits_paste_and_solve_the_equation(ends, cost, r):
    problem = from_ends(ends, r, 3, cost)
    solution, actions = solve(problem, digits=140), {action.name: action for action in problem.actions}
    gamma, kappa, r = mpf(str(solution.gamma)), exactly(problem.cost), exactly(problem.r)
    assert solution.intervals
    for each in solution.intervals:

        def value(d, each=each):
            powers = each.c0.mpf * (1 - d) ** gamma * d ** (1 - gamma) + each.c1.mpf * (1 - d) ** (1 - gamma) * d**gamma
            return powers + (-kappa / r if r else kappa * 2 / 3 * (2 * d - 1) * mp.log(d / (1 - d)))

        for end, name in ((each.lower, each.lower_action), (each.upper, each.upper_action)):
            if name:
                d, action = end.mpf, actions[name]
                assert abs(value(d) - exactly(action.intercept) - exactly(action.slope) * d) < 1e-60
                assert abs(mp.diff(value, d) - exactly(action.slope)) < 1e-30
        d = (each.lower.mpf + each.upper.mpf) / 2
        assert mp.almosteq(3 * (d * (1 - d)) ** 2 * mp.diff(value, d, 2) / 2, r * value(d) + kappa, 1e-30, 0)


def by_finite_differences(problem, grid):
    """Policy iteration on the variational inequality. Where nothing is learnt, one stops or pays for ever."""
    r, kappa, step = float(problem.r), float(problem.cost), grid[1]
    payoff = np.max([float(a.intercept) + float(a.slope) * grid for a in problem.actions], axis=0)
    payoff[[0, -1]] = np.maximum(payoff[[0, -1]], -kappa / r if r else -np.inf)
    pull = float(problem.sigma2) * (grid * (1 - grid) / step) ** 2 / 2
    go = pull > 0
    for _ in grid:
        bands = [np.roll(-pull * go, 1), np.where(go, 2 * pull + r, 1), np.roll(-pull * go, -1)]
        value = solve_banded((1, 1), bands, np.where(go, -kappa, payoff))
        onward = (pull * (np.roll(value, 1) + np.roll(value, -1)) - kappa) / np.maximum(2 * pull + r, 1e-300)
        before, go = go, (pull > 0) & (onward > payoff)
        if (go == before).all():
            return value
    raise AssertionError


@settings(max_examples=25)
@given(st.lists(st.tuples(small, small), min_size=1, max_size=5), st.sampled_from([0, 1]), st.sampled_from(["0.4", 3]))
def test_agrees_with_finite_differences(ends, r, cost):
    problem, grid = from_ends(ends, r, 1, cost), np.linspace(0, 1, 801)
    assert evaluate(solve(problem), grid).value == pytest.approx(by_finite_differences(problem, grid), abs=5e-3)


@pytest.mark.parametrize("r", ["1e-60", "1e-1000"])
def test_no_digits_are_lost_as_r_vanishes(r):
    tiny, zero = (solve(from_ends(FIGURE4, rate, 4, 2), at=["0.4"], digits=50) for rate in (r, 0))
    assert [(str(i.lower), str(i.upper)) for i in tiny.intervals] == [
        (str(i.lower), str(i.upper)) for i in zero.intervals
    ]
    for key in ("value", "derivative", "exit_lower_theta1", "expected_time_theta0"):
        assert str(getattr(tiny.points[0], key)) == str(getattr(zero.points[0], key))
    assert evaluate(tiny, [0.4]).value[0] == pytest.approx(float(zero.points[0].value), rel=1e-14)


@given(ends, costs, beliefs, small)
def test_with_no_discount_a_constant_moves_no_threshold(ends, cost, belief, constant):
    plain, raised = (
        solve(from_ends([(a + c, b + c) for a, b in ends], 0, 1, cost), at=[belief]) for c in (0, constant)
    )
    for ours, theirs in zip(plain.intervals, raised.intervals, strict=True):
        assert abs(ours.lower / theirs.lower - 1) < 1e-29
    before, after = plain.points[0].value, raised.points[0].value
    assert abs(before + constant - after) <= 1e-29 * (abs(before) + abs(after))


@given(st.lists(st.tuples(small, small), min_size=2, max_size=5), rates, costs, beliefs)
def test_the_value_is_the_greatest_over_pairs(ends, r, cost, belief):
    problem = replace(from_ends(ends, r, 1, cost), prior=belief)
    best = max(pair.points[0].value.mpf for pair in solve_pairs(problem))
    assert abs(solve(problem).points[0].value.mpf - best) <= 1e-29 * abs(best)


@given(ends, rates, costs)
def test_float64_evaluation_agrees_with_the_proved_numbers(ends, r, cost):
    at = np.array([0, 2.0**-100, 0.125, 0.5, 1 - 2.0**-40, 1])
    solution = solve(from_ends(ends, r, 1, cost), at=map(Fraction, at), digits=5)
    estimates, scale = evaluate(solution, at), float(max(abs(x) for end in ends for x in end))
    for place, point in enumerate(solution.points):
        assert estimates.continues[place] == (point.decision == "continue")
        for key in vars(point).keys() - {"belief", "payoff", "decision", "perfect_information"}:
            if proved := getattr(point, key):
                slack = 1e-13 * scale if key in ("value", "derivative") else 1e-290
                assert getattr(estimates, key)[place] == pytest.approx(float(proved), rel=1e-10, abs=slack)


@pytest.mark.parametrize("r", [0, "1e-20", 1, "1e9"])
@pytest.mark.parametrize("cost", [3, "1e6", "1e15"])
def test_a_great_cost_takes_no_digits_from_the_estimates(cost, r):
    solution = solve(from_ends([(0, -3), (-1, 0)], r, 1, cost), at=["0.25"])
    [point], estimates = solution.points, evaluate(solution, 0.25)
    assert point.decision == "continue"
    assert (estimates.value, estimates.derivative) == pytest.approx((point.value, point.derivative), rel=1e-12)


def test_each_hypothesis_agrees_with_a_simulation():
    # Given the truth, the log-odds is a Brownian motion with drift ±σ²/2. The barriers are moved in by the mean
    # overshoot of a Gaussian walk, 0.5826 steps.
    solution = solve(from_ends([(0, -9), (-2, 0)], 0, 4, 1), at=["0.4"])
    [point], rng, paths, dt = solution.points, np.random.default_rng(3), 5_000, 2e-3
    low, high = -np.log([point.high_ratio, point.low_ratio]) + np.array([1, -1]) * 0.5826 * 2 * np.sqrt(dt)
    for truth, drift in (("theta0", 2), ("theta1", -2)):
        position, time, running = np.zeros(paths), np.zeros(paths), np.arange(paths)
        while running.size:
            position[running] += drift * dt + 2 * np.sqrt(dt) * rng.standard_normal(running.size)
            time[running] += dt
            running = running[(low < position[running]) & (position[running] < high)]
        for key, sample in (("exit_upper", position > 0), ("exit_lower", position < 0), ("expected_time", time)):
            assert abs(sample.mean() - getattr(point, f"{key}_{truth}")) < 4 * sample.std() / np.sqrt(paths)


def test_each_hypothesis_in_an_interval_that_reaches_zero():
    # One stops at the odds 2. From the odds 1, the martingale z gets there under θ1 with chance 1/2.
    [point] = solve(load_example("abandon"), at=["1/2"]).points
    chances = point.exit_upper_theta0, point.exit_lower_theta0, point.exit_upper_theta1, point.exit_lower_theta1
    assert [float(chance) for chance in chances] == [1, 0, 0.5, 0.5]
    assert float(point.expected_time_theta0) == pytest.approx(2 * np.log(2))
    assert (str(point.expected_time_theta1), float(point.low_ratio), str(point.high_ratio)) == ("inf", 0.5, "inf")


@pytest.mark.parametrize(
    ("r", "sigma2", "decision", "value", "time"),
    [(1, 1, "never", "-2", "inf"), ("2/3", 0, "1", "-3", "0"), (0, 1, "1", "-3", "0"), (0, 0, "1", "-3", "0")],
)
def test_never_stopping_means_paying_for_ever(r, sigma2, decision, value, time):
    [point] = solve(from_ends([(-3, -3)], r, sigma2, 2), at=["0.5"]).points
    assert (point.decision, str(point.value), str(point.perfect_information)) == (decision, value, value)
    assert str(point.expected_time) == str(point.expected_time_theta1) == time


def test_a_tiny_slope_is_not_lost_beside_the_cost():
    # With κ/r = 1, this is the problem with no cost and payoffs that are greater by 1.
    paying, free = from_ends([(-2, 0)], "1e10", 1, "1e10"), from_ends([(-1, 1)], "1e10", 1)
    slopes = {str(solve(problem, at=["0.25"]).points[0].derivative) for problem in (paying, free)}
    assert len(slopes) == 1
    assert 0 < mpf(slopes.pop()) < mpf("1e-60000")


def test_a_value_of_exactly_zero_is_bounded():
    # Lifted by κ/r = 1, the curve is (1−δ)·(1/z + z²), which is 1 at δ = ½.
    lowered = [[end - 1 for end in tangent(z)] for z in ("1/3", 2)]
    solution = solve(from_ends(lowered, cost=1), at=["1/2"])
    assert (solution.intervals[0].lower.exact, str(solution.points[0].value)) == (Fraction(1, 4), "0")
    assert mpf(solution.points[0].value.bound) < mpf("1e-1000")


def test_unequal_costs():
    problem = load_example("inspection")
    assert solve(problem).experiments == ("cheap",)
    dear = solve(load_problem("inspection", overrides={"experiments.dear.cost": 3}))
    assert (dear.experiments, str(dear.points[0].value)) == (
        ("dear",),
        str(solve(from_ends([(-100, 0), (0, -100)], 0, "1.44", 3), at=["1/2"]).points[0].value),
    )
    with pytest.raises(InputError, match="iterate"):
        solve(replace(problem, r=1))
