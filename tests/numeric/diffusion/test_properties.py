from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp, mpf

from numeric.diffusion.pairs import solve_pairs
from numeric.diffusion.solver import solve
from numeric.diffusion.vectorised import evaluate
from numeric.errors import InputError
from tests.problems import beliefs, ends, from_ends, ratios, small
from verify.files.problems import load_example


@pytest.fixture(autouse=True)
def precision():
    with mp.workdps(120):
        yield


def value(ends, ratio, belief, sigma2=1):
    return solve(from_ends(ends, ratio, sigma2), at=[belief]).points[0].value


def same(first, second):
    return abs(first - second) <= 1e-29 * abs(first)


@given(ends, ratios, beliefs, beliefs)
def test_value_is_convex_and_within_the_bounds_of_proposition_6(ends, ratio, p, q):
    left, middle, right = solve(from_ends(ends, ratio), at=[p, (p + q) / 2, q]).points
    assert middle.value.lower <= (left.value.upper + right.value.upper) / 2
    stop = max(0, *(a * (1 - p) + b * p for a, b in ends))
    informed = max(0, *(a for a, _ in ends)) * (1 - p) + max(0, *(b for _, b in ends)) * p
    assert left.perfect_information.exact == informed
    assert left.value.upper * stop.denominator >= stop.numerator
    assert left.value.lower * informed.denominator <= informed.numerator


@given(ends, ratios, beliefs, st.sampled_from([Fraction(1, 7), Fraction(10**20)]))
def test_value_depends_on_the_ratio_and_scales_with_the_payoffs(ends, ratio, belief, factor):
    plain = value(ends, ratio, belief).mpf
    assert same(plain, value(ends, ratio * factor, belief, sigma2=factor).mpf)
    scaled = value([(a * factor, b * factor) for a, b in ends], ratio, belief).mpf
    assert same(plain * factor.numerator, scaled * factor.denominator)


@given(ends, ratios, beliefs)
def test_mirror(ends, ratio, belief):
    plain = solve(from_ends(ends, ratio), at=[belief])
    mirrored = solve(from_ends([(b, a) for a, b in ends], ratio), at=[1 - belief])
    assert same(plain.points[0].value.mpf, mirrored.points[0].value.mpf)
    assert plain.points[0].decision == mirrored.points[0].decision
    for ours, theirs in zip(plain.intervals, mirrored.intervals[::-1], strict=True):
        assert same(ours.c0.mpf, theirs.c1.mpf)
        assert abs(ours.lower.mpf + theirs.upper.mpf - 1) < 1e-30


@given(ends, ends, ratios, beliefs)
def test_more_actions_never_lower_the_value(ends, more, ratio, belief):
    assert value(ends + more, ratio, belief).upper >= value(ends, ratio, belief).lower


@given(ends, ratios, beliefs, st.integers(1, 40))
def test_n_digits_agree_with_2n(ends, ratio, belief, digits):
    short, long = (solve(from_ends(ends, ratio), at=[belief], digits=n) for n in (digits, 2 * digits))
    for ours, finer in zip((*short.intervals, *short.points), (*long.intervals, *long.points), strict=True):
        for key, number in vars(ours).items():
            if hasattr(number, "mpf") and mp.isfinite(number.mpf) and not number.bound:
                truth = getattr(finer, key)
                unit = mpf(10) ** (mp.floor(mp.log10(abs(mpf(str(number))))) - digits + 1) if number.mpf else 0
                assert abs(mpf(str(number)) - truth.mpf) <= unit
                assert number.lower <= truth.upper
                assert truth.lower <= number.upper


@given(st.lists(st.tuples(small, small), min_size=2, max_size=6), ratios, beliefs)
def test_hull_scan_agrees_with_the_maximum_over_pairs(ends, ratio, belief):
    pairs = solve_pairs(from_ends(ends, ratio), at=[belief])
    assert len(pairs) == len(ends) * (len(ends) - 1) // 2
    assert same(value(ends, ratio, belief).mpf, max(pair.points[0].value.mpf for pair in pairs))


@pytest.mark.parametrize("name", ["figure3", "merged", "abandon", "loss-at-one"])
def test_derivatives_agree_with_differences(name):
    step, at = Fraction(1, 10**15), Fraction(3, 5)
    below, point, above = solve(load_example(name), at=[at - step, at, at + step], digits=70).points
    low, middle, high = below.value.mpf, point.value.mpf, above.value.mpf
    assert abs((high - low) * 10**15 / 2 - point.derivative.mpf) < 1e-25
    assert abs((high - 2 * middle + low) * 10**30 - point.second_derivative.mpf) < 1e-25


@given(ends, ratios)
def test_float64_evaluation_agrees_with_the_proved_numbers(ends, ratio):
    at = np.array([[0, 2.0**-100, 0.125], [0.5, 1 - 2.0**-40, 1]])
    solution = solve(from_ends(ends, ratio), at=map(Fraction, at.ravel()), digits=5)
    estimates = evaluate(solution, at)
    assert estimates.value.shape == at.shape
    for place, point in enumerate(solution.points):
        assert estimates.continues.flat[place] == (point.decision == "continue")
        for key in vars(point).keys() - {"belief", "payoff", "decision", "derivative", "perfect_information"}:
            if proved := getattr(point, key):
                assert getattr(estimates, key).flat[place] == pytest.approx(float(proved), rel=1e-11, abs=1e-290)


def test_float64_evaluation_refuses_what_is_no_belief():
    with pytest.raises(InputError):
        evaluate(solve(load_example("figure3")), [0.5, np.nan])


def test_simulated_paths_agree():
    # Given the truth, the log-odds is a Brownian motion with drift ±σ²/2. The barriers are moved in by the mean
    # overshoot of a Gaussian walk, 0.5826 steps.
    solution = solve(load_example("figure3"), at=["0.4"])
    [interval], [point] = solution.intervals, solution.points
    rng, paths, sigma, dt = np.random.default_rng(7), 20_000, 2.0, 4e-4
    ends = np.array([float(interval.lower), float(interval.upper)])
    low, high = np.log(ends / (1 - ends)) + np.array([1, -1]) * 0.5826 * sigma * np.sqrt(dt)
    drift = np.where(rng.random(paths) < 0.4, 1, -1) * sigma**2 / 2
    position, time, running = np.full(paths, np.log(0.4 / 0.6)), np.zeros(paths), np.arange(paths)
    while running.size:
        position[running] += drift[running] * dt + sigma * np.sqrt(dt) * rng.standard_normal(running.size)
        time[running] += dt
        running = running[(low < position[running]) & (position[running] < high)]
    up = position >= high
    reward = np.exp(-time) * np.where(up, 3 * ends[1], 4 - 5 * ends[0])
    for sample, proved in ((reward, point.value), (up, point.exit_upper), (time, point.expected_time)):
        assert abs(sample.mean() - float(proved)) < 4 * sample.std() / np.sqrt(paths)
