import math
from dataclasses import replace

import pytest

from numeric.discrete import iterate
from numeric.policies.playback import replay
from tests.exact_discrete import coin, family
from verify.files.problems import load_problem

GUESS = [(1, 0), (0, 1)]


def test_against_the_gamblers_ruin():
    solution = iterate(family(GUESS, [coin("3/5")], "99/100"), at=["1/2"], tol=1e-9)
    threshold = solution.regions[-1].start
    steps = math.ceil(math.log(threshold / (1 - threshold)) / math.log(1.5))
    right = 1 / (1 + 1.5**-steps)
    outlook = solution.outlook("1/2")
    assert steps > 2
    assert outlook.experiments == pytest.approx(steps * (2 * right - 1) / 0.2, rel=1e-5)
    assert outlook.under_theta0.actions == pytest.approx({"1": 1 - right, "2": right}, rel=1e-5)
    assert outlook.under_theta1.actions == pytest.approx({"1": right, "2": 1 - right}, rel=1e-5)


def test_one_experiment_at_most():
    solution = iterate(family(GUESS, [(["0.9", "0.1"], ["0.3", "0.7"])]), at=["1/2"], horizon=1)
    outlook = solution.outlook("1/2")
    assert outlook.experiments == pytest.approx(1)
    assert outlook.under_theta0.actions == pytest.approx({"1": 0.1, "2": 0.9})
    assert outlook.under_theta1.actions == pytest.approx({"1": 0.7, "2": 0.3})


@pytest.mark.parametrize(("belief", "action"), [(0, "1"), ("0.001", "1"), (1, "2")])
def test_stopping_at_once(belief, action):
    outlook = iterate(family(GUESS, [coin("3/5")]), tol=1e-3).outlook(belief)
    assert (outlook.experiments, outlook.under_theta0.actions) == (0, {action: 1})


def test_a_one_sided_interval_may_never_end():
    outlook = iterate(family([(-1, 1)], [coin("2/3")], "9/10"), at=["1/2"], tol=1e-9).outlook("1/2")
    assert outlook.experiments == outlook.under_theta1.experiments == math.inf
    assert outlook.under_theta0.actions == pytest.approx({"1": 1})
    # Under θ0 the walk climbs n steps in 3n experiments; under θ1 it gets there with chance 2⁻ⁿ.
    reached = 2 ** -(outlook.under_theta0.experiments / 3)
    assert outlook.under_theta1.actions == pytest.approx({"1": reached, "never": 1 - reached}, rel=1e-3)


def test_learning_that_nothing_pays_ends_the_experiments():
    outlook = iterate(family([(-1, 1)], [([1, 0], [0, 1])]), at=["1/2"]).outlook("1/2")
    assert outlook.experiments == pytest.approx(1)
    assert outlook.under_theta1.actions == pytest.approx({"never": 1})


@pytest.mark.parametrize("horizon", [None, 3])
def test_a_simulation_agrees_with_the_bounds_and_rejects_wrong_ones(horizon):
    solution = iterate(load_problem("example1"), at=["0.5", "0.9"], horizon=horizon)
    assert [each.agrees for each in replay(solution, runs=20_000)] == [True, True]
    first = solution.points[0]
    shifted = replace(solution, points=(replace(first, lower=first.lower + 0.05, upper=first.upper + 0.05),))
    assert not replay(shifted, runs=20_000)[0].agrees
