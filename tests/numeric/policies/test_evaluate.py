from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest

from numeric.errors import InputError
from numeric.policies import value
from numeric.policies.catalogue import POLICIES
from numeric.policies.evaluate import evaluate_policy
from numeric.policies.policy import DecisionRule
from numeric.policies.simulation import simulate
from tests.numeric.policies.routes import ONE_SIDED, experiment, forward, problem_of, setting_of
from verify.files.problems import load_problem


@pytest.mark.parametrize("stopping", ["diffusion", "best"])
@pytest.mark.parametrize("policy", POLICIES)
def test_every_policy_agrees_with_its_simulation_and_covers_all_beliefs(policy, stopping):
    named = "{0,2}" if policy == "fixed" else None
    found = evaluate_policy(load_problem("crowdvote"), policy, stopping=stopping, experiment=named, tol=0.02)
    (point,) = found.points
    assert point.agrees
    assert point.simulation.allowance < 0.06
    assert (found.regions[0].start, found.regions[-1].end) == (0, 1)
    assert all(left.end == right.start for left, right in pairwise(found.regions))
    assert policy == "two-point" or point.loss >= -point.loss_error


@pytest.mark.parametrize("stopping", ["diffusion", "best", "horizon"])
def test_a_budget_agrees_with_its_simulation(stopping):
    found = evaluate_policy(load_problem("crowdvote"), "full", stopping=stopping, horizon=25, tol=1e-3, at=[0.5, 1])
    assert [point.agrees for point in found.points] == [True, True]


def test_a_simulation_rejects_a_value_that_is_two_percent_off():
    (point,) = evaluate_policy(load_problem("example1"), "max-volatility", at=[0.5], tol=1e-4).points
    assert point.agrees
    assert replace(point, estimate=1.02 * point.estimate).agrees is False
    assert replace(point, simulation=None).agrees is None


def test_runs_that_need_never_stop_are_averaged_without_bias():
    chosen = setting_of(problem_of(experiment([3, 2], [2, 3]), actions=ONE_SIDED, rate=4)).member
    rule = DecisionRule.always(0).within([(-np.inf, 2.5)])
    lower, upper = forward(chosen, rule.choice, 0.0)
    found = simulate(chosen, [rule], 0.0, runs=400_000, seed=1)
    assert upper - lower < 1e-9
    assert abs(found.mean - lower) < 4 * found.standard_error < lower / 40


def test_a_payoff_too_rare_to_be_seen_is_no_disagreement():
    problem = problem_of(experiment([3, 1], [1, 3]), actions=ONE_SIDED)
    (point,) = evaluate_policy(problem, "asymptotic", at=["1e-5"], tol=1e-8, runs=1000).points
    assert point.simulation.mean == 0 < point.estimate - point.error
    assert point.agrees


def test_the_seed_decides_the_simulation():
    def mean(seed):
        return evaluate_policy(load_problem("example1"), "asymptotic", at=[0.5], tol=1e-2, runs=500, seed=seed)

    assert mean(1).points[0].simulation == mean(1).points[0].simulation
    assert mean(1).points[0].simulation.mean != mean(2).points[0].simulation.mean


def test_long_runs_are_simulated_only_on_request():
    assert (
        evaluate_policy(load_problem("example2"), "asymptotic", k=10**5, at=[0.5], tol=1e-2).points[0].simulation
        is None
    )


def test_without_beliefs_there_is_one_in_each_continuation_interval():
    found = evaluate_policy(load_problem("example1"), "asymptotic", tol=1e-3, runs=0)
    going = [region for region in found.regions if region.experiment]
    assert all(region.start < point.belief < region.end for region, point in zip(going, found.points, strict=True))
    assert found.values([point.belief for point in found.points])[0].tolist() == [p.estimate for p in found.points]


def test_a_tolerance_out_of_reach_is_undecided(monkeypatch):
    monkeypatch.setattr(value, "_MAX_ENTRIES", 3000)
    found = evaluate_policy(load_problem("crowdvote"), "look-ahead", tol=1e-5, runs=0)
    assert "finest grid" in found.undecided
    assert found.points[0].error > 1e-5


@pytest.mark.parametrize(
    ("policy", "options", "message"),
    [
        ("max-volatilty", {}, "did you mean 'max-volatility'"),
        ("asymptotic", {"stopping": "soon"}, "choose from diffusion"),
        ("asymptotic", {"stopping": "horizon"}, "needs a horizon"),
        ("asymptotic", {"horizon": -1}, "horizon: must be a whole number"),
        ("asymptotic", {"horizon": 10**6}, "past the limit"),
        ("asymptotic", {"runs": 5}, "at least 100"),
        ("asymptotic", {"runs": 10**7, "k": 10**4, "tol": 1e-2}, "past the limit"),
        ("asymptotic", {"seed": "x"}, "seed"),
        ("asymptotic", {"experiment": "2"}, "no other policy"),
        ("asymptotic", {"ratios": (0, 2)}, "only the policy 'two-point'"),
        ("fixed", {}, "needs the name"),
        ("fixed", {"experiment": "10"}, "none is named '10'"),
        ("two-point", {"ratios": (2, 3)}, "lower one"),
        ("two-point", {"ratios": (0, 0.5)}, "upper one"),
        ("two-point", {"ratios": 2}, "a lower and an upper"),
        ("full", {}, "needs a problem with mnl"),
    ],
)
def test_bad_options_are_refused(policy, options, message):
    with pytest.raises(InputError, match=message):
        evaluate_policy(load_problem("example1"), policy, **options)


def test_a_problem_without_a_discrete_side_is_refused():
    with pytest.raises(InputError, match="no discrete side"):
        evaluate_policy(load_problem("abandon"), "asymptotic")
