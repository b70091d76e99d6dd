"""Policies with costs and distributions, against the gambler's ruin, exact recursion and quadrature."""

import math
from fractions import Fraction
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import special, stats

from numeric.errors import InputError
from numeric.policies import evaluate_policy
from verify.files.problems import load_problem

ACTIONS = [{"name": "accept", "losses": [0, 100]}, {"name": "reject", "losses": [100, 0]}]
CHEAP = {"name": "cheap", "q0": ["2/3", "1/3"], "q1": ["1/3", "2/3"], "cost": 1}
DEAR = {"name": "dear", "q0": ["4/5", "1/5"], "q1": ["1/5", "4/5"], "cost": 3.5}
USELESS = {"name": "useless", "q0": [1], "q1": [1], "cost": 1}
NORMAL = {"distribution": "normal", "theta0": {"mean": 0, "sd": 1}, "theta1": {"mean": 1, "sd": 1}, "cost": 2}


def guessing(*experiments, **keys):
    return load_problem({"prior": 0.5, "actions": ACTIONS, "experiments": list(experiments), **keys})


def ruin(odds, cost, lead):
    """The loss of going on until `lead` more results point one way than the other."""
    return 100 / (1 + odds**lead) + cost * lead * (odds + 1) / (odds - 1) * (odds**lead - 1) / (odds**lead + 1)


@pytest.mark.parametrize("stopping", ["diffusion", "matched", "best"])
@pytest.mark.parametrize(("name", "odds", "cost"), [("cheap", 2, 1), ("dear", 4, 3.5)])
def test_one_test_without_a_discount_is_the_gamblers_ruin(name, odds, cost, stopping):
    found = evaluate_policy(guessing(CHEAP, DEAR), "fixed", experiment=name, stopping=stopping, tol=1e-4, runs=4000)
    (point,), upper = found.points, found.regions[1].end
    lead = math.ceil(special.logit(upper) / math.log(odds))
    assert abs(point.estimate + ruin(odds, cost, lead)) <= point.error <= 1e-4
    assert stopping != "best" or lead == min(range(9), key=lambda other: ruin(odds, cost, other))
    assert point.agrees


def test_the_limit_ranks_experiments_by_volatility_per_cost():
    # σ² is 4/9 and 36/25, so the dear test is the better one only below 3.24.
    for cost, best in ((3.2, "dear"), (3.3, "cheap")):
        for policy in ("asymptotic", "max-volatility"):
            found = evaluate_policy(guessing(CHEAP, DEAR | {"cost": cost}), policy, tol=1, runs=0)
            assert next(each for each in found.regions if each.end > 0.5).experiment == best


@settings(max_examples=10)
@given(st.sampled_from(["1", "9/10"]), st.integers(0, 4), st.sampled_from(["horizon", "best"]), st.integers(0, 10))
def test_a_budget_with_costs_is_the_exact_recursion(discount, horizon, stopping, tenths):
    rho, problem = Fraction(discount), guessing(CHEAP | {"cost": 3}, DEAR, discount=discount)

    @cache
    def value(belief, left):
        stop = max(-100 * min(belief, 1 - belief), -3 / (1 - rho) if rho < 1 else -math.inf)
        if not left:
            return stop
        joint = [(belief * q, (1 - belief) * (1 - q)) for q in (Fraction(1, 5), Fraction(4, 5))]
        going = -Fraction(7, 2) + rho * sum((a + b) * value(a / (a + b), left - 1) for a, b in joint)
        return max(going, stop) if stopping == "best" else going

    belief = Fraction(tenths, 10)
    options = {"experiment": "dear", "stopping": stopping, "horizon": horizon, "tol": 1e-2, "runs": 1000}
    (point,) = evaluate_policy(problem, "fixed", at=[belief], **options).points
    assert point.estimate == pytest.approx(float(value(belief, horizon)), abs=1e-9)
    assert point.agrees


def normal_loss(low, high):
    """Nyström's method for the mean length and the chance of an error, under θ0 and so by symmetry under θ1."""
    x, weights = special.roots_legendre(60)
    x, weights = np.append((low + high) / 2 + x * (high - low) / 2, 0), np.append(weights * (high - low) / 2, 0)
    moves = stats.norm.pdf(x - x[:, None], 0.5) * weights
    return np.linalg.solve(np.eye(len(x)) - moves, 2 + 100 * stats.norm.cdf(low - x, 0.5))[-1]


@pytest.mark.parametrize("stopping", ["diffusion", "best"])
def test_normal_observations_against_the_integral_equation(stopping):
    found = evaluate_policy(guessing(NORMAL), "asymptotic", stopping=stopping, tol=1e-3)
    (point,), region = found.points, found.regions[1]
    assert abs(point.estimate + normal_loss(*special.logit([region.start, region.end]))) <= point.error <= 1e-3
    assert point.agrees
    assert point.loss > 0.1 if stopping == "diffusion" else abs(point.loss) <= point.loss_error


@pytest.mark.parametrize(
    "other", [DEAR, {"distribution": "poisson", "theta0": 1, "theta1": 3, "cost": 3}], ids=["coin", "poisson"]
)
def test_a_policy_may_mix_a_distribution_with_other_experiments(other):
    found = evaluate_policy(
        guessing(NORMAL | {"cost": 2.2}, other, discount=0.99), "look-ahead", stopping="best", tol=0.05
    )
    assert found.points[0].agrees
    assert found.points[0].loss >= -found.points[0].loss_error


@pytest.mark.parametrize(
    ("problem", "policy", "options", "message"),
    [
        (guessing(CHEAP, DEAR, discount=0.9), "asymptotic", {"stopping": "best"}, "no single best"),
        (guessing(CHEAP, DEAR, discount=0.9), "max-volatility", {}, "stopping rule best"),
        (guessing(USELESS, CHEAP), "look-ahead", {}, "pay for ever"),
        (guessing(NORMAL), "two-point", {}, "ratios: missing"),
    ],
)
def test_what_has_no_meaning_is_refused(problem, policy, options, message):
    with pytest.raises(InputError, match=message):
        evaluate_policy(problem, policy, **options)


def test_the_repr_is_short_and_gives_the_answer():
    found = evaluate_policy(guessing(CHEAP), "asymptotic", at=np.linspace(0.5, 1, 60), tol=1e-2, runs=0)
    assert len(repr(found)) < 2000
    assert f"0.5: {found.points[0].estimate:.9g}" in repr(found)
