import math
from fractions import Fraction as F

import pytest
from hypothesis import given
from hypothesis import strategies as st

from numeric.errors import InputError
from numeric.sequential import run_test
from tests.exact_sequential import hypotheses, walk
from tests.sequential_tests import coin, small_tests
from verify.files.test_files import load_test


def ended(keys, observations):
    run = run_test(load_test(keys, note=str), observations)
    return run.n, run.decision


def test_a_run_of_ones_and_a_falling_alternative():
    assert ended(coin(0.1, 0.3, alpha=0.05, beta=0.05), [1] * 9) == (3, "theta1")
    assert ended(coin(0.3, 0.1, alpha=0.05, beta=0.05), [0]) == (1, "continue")
    assert ended(coin(0.3, 0.1, alpha=0.05, beta=0.05), [1] * 9) == (3, "theta0")


@pytest.mark.parametrize(
    ("high", "expected"), [(8, (5, "theta1")), (8 + F(1, 10**200), (5, "continue")), (8 - F(1, 10**200), (5, "theta1"))]
)
def test_a_tie_stops_and_a_near_miss_does_not(high, expected):
    assert ended(coin("1/3", "2/3", ratios=["1/8", high]), [0, 1, 1, 1, 1]) == expected


@pytest.mark.parametrize(
    ("keys", "tie", "miss"),
    [
        (
            {"distribution": "normal", "theta0": {"mean": 0, "sd": 1}, "theta1": {"mean": 1, "sd": 1}},
            ["0.1", "2.9"],
            "2.8",
        ),
        ({"distribution": "beta", "theta0": {"a": 1, "b": 1}, "theta1": {"a": 3, "b": 1}}, ["2/3", "3/4"], "0.7499"),
    ],
)
def test_ties_of_measurements(keys, tie, miss):
    # For the normal the log-ratio is Σ(x − ½), and for the beta the ratio is Π 3x².
    keys = keys | ({"log_ratios": [-2, 2]} if keys["distribution"] == "normal" else {"ratios": [0.1, "9/4"]})
    assert ended(keys, tie) == (2, "theta1")
    assert ended(keys, [tie[0], miss]) == (2, "continue")


@pytest.mark.parametrize(
    ("kind", "theta0", "theta1", "law"),
    [
        ("poisson", 1, 2.5, lambda stats, m: stats.poisson(m).logpmf),
        ("exponential", 1, 2.5, lambda stats, m: stats.expon(scale=m).logpdf),
        ("normal", {"mean": 0, "sd": 1}, {"mean": 1, "sd": 2}, lambda stats, t: stats.norm(*t.values()).logpdf),
        ("beta", {"a": 0.5, "b": 2}, {"a": 300.25, "b": 3}, lambda stats, t: stats.beta(*t.values()).logpdf),
    ],
)
def test_the_log_ratio_is_scipys(kind, theta0, theta1, law):
    from scipy import stats

    data = [0.25, 0.5, 0.25] if kind == "beta" else [3, 0, 3]
    run = run_test(
        load_test({"distribution": kind, "theta0": theta0, "theta1": theta1, "log_ratios": [-9e3, 9e3]}), data
    )
    assert float(run.log_ratio) == pytest.approx(sum(law(stats, theta1)(data) - law(stats, theta0)(data)))


def test_a_long_run_does_not_overflow():
    run = run_test(load_test(coin("1/3", "2/3", ratios=[0, 8])), [0] * 20_000 + [1] * 30_000)
    assert (run.n, run.decision) == (40_003, "theta1")


def test_an_outcome_that_rules_out_a_hypothesis():
    assert run_test(load_test(coin(0, 0.1, ratios=[0.1, 10])), [0, 1]).log_ratio == math.inf
    assert ended(coin(0.5, 1, ratios=[0, 10]), [0] + [1] * 9) == (10, "continue")
    with pytest.raises(InputError, match=r"observation 2: .*impossible under both"):
        ended({"q0": [0.5, 0.5, 0], "q1": [0, 0.5, 0.5], "ratios": [0.1, 10], "batch": 5}, [0, 2])


@pytest.mark.parametrize("value", [2, -1, 0.5, "heads"])
def test_a_bad_observation_is_placed(value):
    with pytest.raises(InputError, match="observation 2: bernoulli value"):
        ended(coin(0.1, 0.3, alpha=0.05, beta=0.05), [0, value])


@given(small_tests(), st.data())
def test_agrees_with_rationals(keys, data):
    q0, q1 = hypotheses(keys)
    possible = [x for x, q in enumerate(data.draw(st.sampled_from([q0, q1]))) if q]
    observations = data.draw(st.lists(st.sampled_from(possible), min_size=3, max_size=15))
    assert ended(keys, observations) == walk(keys, observations)
