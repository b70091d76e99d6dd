from itertools import pairwise

import pytest
import sympy as sp

from symbolic import Formula
from symbolic.algebra.calculus import derivative, taylor
from symbolic.notation import STANDARD_CHART, belief, epsilon, f, gamma, i, m, over_options, q0
from symbolic.proof import Check
from verify.jobs.derive.work.evidence.spot_checks import spot_check
from verify.jobs.derive.work.evidence.trials import TRIALS

FALSE_CLAIMS = {
    "value-convexity": {"sign": -1},
    "continuous-policies": {"offset": 1},
    "weak-convergence": {"volatility_factor": 1.01},
    "logit-convergence": {"volatility_factor": 0.99},
    "time-change": {"clock_power": 0.5},
    "exit-law": {"time_factor": 1.001},
    "verification": {"value_factor": 0.9999},
    "value-bounds": {"chord_factor": 0.999},
    "pairwise-inequalities": {"pairs": pairwise},
    "pairwise-maximum": {"pairs": pairwise},
    "figure-thresholds": {"printed": 0.3},
    "maximum-volatility": {"claimed": "4"},
    "example-1-regions": {"end": 0.71},
    "convergence-rate": {"claimed": (1, 1)},
}


@pytest.mark.parametrize("name", TRIALS)
def test_each_trial_goes_against_a_false_claim(name):
    assert not TRIALS[name](**FALSE_CLAIMS[name]).agrees


@pytest.mark.parametrize(
    ("left", "relation", "right", "true"),
    [
        (derivative(belief**gamma, belief), "=", gamma * belief ** (gamma - 1), True),
        (derivative(belief**gamma, belief), "=", gamma * belief ** (gamma - 1) + sp.Rational(1, 10**30), False),
        (taylor(f(belief + 2 * epsilon), epsilon, 3), "=", 8 * f(belief).diff(belief, 3) / 6, True),
        (taylor(f(belief + 2 * epsilon), epsilon, 3), "=", 8 * f(belief).diff(belief, 2) / 6, False),
        (over_options(q0[i] + 1, i), "=", over_options(q0[i], i) + m, True),
        (over_options(q0[i], i), "=", m * q0[i], False),
        (belief, "<", gamma, True),
        (belief, ">", belief**2 + 1, False),
        (belief - belief, ">", 0, False),
        (sp.log(belief - 1), "=", sp.log(belief - 1), False),
    ],
)
def test_a_spot_check_tells_true_from_false(left, relation, right, true):
    assert spot_check(Check(Formula(left, right, relation), STANDARD_CHART, certified=True)) is true
