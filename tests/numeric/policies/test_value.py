from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.special import expit, logit

from numeric.diffusion.solver import solve
from numeric.discrete import iterate
from numeric.model.actions import Action
from numeric.policies.catalogue import fixed
from numeric.policies.evaluate import evaluate_policy
from numeric.policies.policy import DecisionRule, Policy
from numeric.policies.value import estimates, exact_depth
from tests.numeric.policies.routes import (
    FOUR_ACTIONS,
    ONE_SIDED,
    TWO_ACTIONS,
    exact_budget,
    experiment,
    forward,
    problem_of,
    setting_of,
)
from verify.files.problems import load_problem

weights = st.tuples(st.integers(1, 12), st.integers(1, 12))
coins = st.builds(experiment, weights, weights)


def point(problem, policy, belief, **options):
    return evaluate_policy(problem, policy, at=[belief], runs=0, **options).points[0]


@given(
    st.lists(coins, min_size=1, max_size=3),
    st.sampled_from([FOUR_ACTIONS, TWO_ACTIONS, ONE_SIDED]),
    st.sampled_from(["asymptotic", "max-volatility", "look-ahead"]),
    st.floats(-2.5, 2.5),
)
def test_the_error_covers_the_value_along_every_path(experiments, actions, rule, x):
    setting = setting_of(problem_of(*experiments, actions=actions, rate=4))
    policy = setting.policy(setting.rule(rule), "diffusion")
    lower, upper = forward(setting.member, policy.rule.choice, x, most=1000)
    (value,), (error,) = next(estimates(policy, 1e-10, depth=exact_depth(policy), first=1)).at(np.array([x]))
    assert lower - error <= value <= upper + error
    assert error < 0.01


@pytest.mark.parametrize("k", [1, 100, 10_000])
@pytest.mark.parametrize("overshoot", [0.3, 0.7])
def test_a_walk_on_a_lattice_has_the_value_of_gamblers_ruin(k, overshoot):
    chosen = setting_of(problem_of(experiment([3, 2], [2, 3]), actions=TWO_ACTIONS), k).member
    (up, down), x = chosen.q0[0], 0.0123
    step = np.log(up / down)
    below, above = np.ceil(0.6 / step), np.ceil(0.9 / step)
    low, high = x - (below - overshoot) * step, x + (above - 0.5) * step
    # Under θ0, f(n) = ρ·(up·f(n+1) + down·f(n−1)); an end at log-odds y weighs δ(x)/δ(y) times its chance under θ0.
    roots = np.roots([chosen.discount * up, -1, chosen.discount * down])
    ends = expit(x + step * np.array([-below, above]))
    expected = expit(x) * np.linalg.solve([roots**-below, roots**above], chosen.payoff(ends) / ends).sum()
    policy = Policy(chosen, DecisionRule.always(0).within([(low, high)]))
    (value,), (error,) = next(estimates(policy, 1e-10, first=4)).at(np.array([x]))
    assert abs(value - expected) <= error < 1e-4


@pytest.mark.parametrize("side", [-1e-7, 1e-7])
def test_beside_a_jump_the_grid_owns_up_and_exact_steps_resolve_it(side):
    setting = setting_of(problem_of(experiment([5, 5], [1, 3]), actions=TWO_ACTIONS))
    policy = Policy(setting.member, DecisionRule.always(0).within([(-1.5, 1.5)]))
    x = 1.5 - 2 * np.log(2) + side
    lower, upper = forward(setting.member, policy.rule.choice, x)
    (blurred,), (wide,) = next(estimates(policy, 1e-10, first=2)).at(np.array([x]))
    (sharp,), (narrow,) = next(estimates(policy, 1e-10, first=2, depth=12)).at(np.array([x]))
    assert 1e-3 < abs(blurred - lower) <= wide
    assert lower - narrow <= sharp <= upper + narrow
    assert narrow < wide / 100


@pytest.mark.parametrize("horizon", [0, 1, 7])
@pytest.mark.parametrize("stopping", ["horizon", "best", "diffusion"])
def test_budgets_equal_their_value_in_rationals(stopping, horizon):
    problem, belief = load_problem("example1"), Fraction(12, 25)
    sigma2 = 8 * max(each.information for each in problem.experiments)
    intervals = [(float(each.lower), float(each.upper)) for each in solve(problem.with_sigma2(sigma2)).intervals]
    stops = {
        "horizon": lambda _: False,
        "best": "best",
        "diffusion": lambda now: not any(low < now < high for low, high in intervals),
    }[stopping]
    expected = float(exact_budget(problem, belief, horizon, stops))
    found = point(problem, "max-volatility", belief, stopping=stopping, horizon=horizon, tol=1e-4)
    assert abs(found.estimate - expected) <= found.error < 1e-11
    # The same on the grids alone, as for a budget too long to list its paths.
    setting = setting_of(problem)
    policy = setting.policy(setting.rule("max-volatility"), stopping, horizon)
    (value,), (error,) = next(estimates(policy, 1e-10, first=4)).at(logit([0.48]))
    assert abs(value - expected) <= error < 0.01


@pytest.mark.parametrize(
    ("only", "actions", "k", "horizon"),
    [
        (experiment([5, 5], [1, 3]), FOUR_ACTIONS, 1, None),
        (experiment([5, 5], [1, 3]), FOUR_ACTIONS, 1000, None),
        (experiment([5, 5], [1, 3]), FOUR_ACTIONS, 100, 60),
        (experiment([1, 2, 3], [3, 1, 1]), ONE_SIDED, 10, None),
        (experiment([1, 4], [0, 5]), TWO_ACTIONS, 1, None),
        (experiment([1, 0], [0, 1]), FOUR_ACTIONS, 1, None),
    ],
)
def test_with_one_experiment_the_best_stopping_rule_is_optimal(only, actions, k, horizon):
    problem = problem_of(only, actions=actions)
    found = evaluate_policy(
        problem, "asymptotic", k=k, at=[0.08, 0.4, 0.5], stopping="best", horizon=horizon, tol=1e-5, runs=0
    )
    assert found.undecided is None
    assert all(abs(each.loss) <= each.loss_error <= 1.5e-5 for each in found.points)
    optimum = iterate(problem, k=k, horizon=horizon, tol=1e-4)
    for ours, theirs in zip(found.regions, optimum.regions, strict=True):
        assert (ours.experiment, ours.action) == (theirs.experiment, theirs.action)
        assert ours.end == pytest.approx(theirs.end, abs=2e-3)


@pytest.mark.parametrize("stopping", ["matched", "best"])
def test_at_large_k_a_weak_experiment_is_worth_its_own_diffusion(stopping):
    problem = load_problem("example2")
    setting = setting_of(problem, 10**6)
    (value,), (error,) = next(estimates(setting.policy(fixed(setting, "7"), stopping), 1e-8)).at(np.zeros(1))
    limit = float(solve(problem.with_sigma2("1.68"), at=[0.5]).points[0].value)  # 8·(0.7·0.3² + 0.3·0.7²)
    assert value == pytest.approx(limit, abs=1e-4)
    assert error < 1e-5


def test_steps_far_below_the_grid_still_give_the_diffusion():
    problem = load_problem("example2")
    setting = setting_of(problem, 10**9)
    (value,), (error,) = next(estimates(setting.policy(fixed(setting, "5"), "diffusion"), 1e-6, first=-5)).at(
        np.zeros(1)
    )
    assert abs(value - float(solve(problem, at=[0.5]).points[0].value)) <= error < 1e-3


@given(st.lists(coins, min_size=2, max_size=3), st.sampled_from(["max-volatility", "look-ahead"]))
def test_the_best_stopping_rule_lies_between_the_diffusions_and_the_optimum(experiments, rule):
    setting, beliefs = setting_of(problem_of(*experiments)), np.linspace(0.03, 0.97, 15)
    (plain, plain_error), (best, error) = (
        next(estimates(setting.policy(setting.rule(rule), stopping), 1e-9, first=2)).at(logit(beliefs))
        for stopping in ("diffusion", "best")
    )
    assert (plain - plain_error <= best + error).all()
    assert (best - error <= iterate(setting.problem, tol=1e-3).bounds(beliefs)[1]).all()


def test_a_useless_experiment_is_worth_nothing_unless_it_may_stop():
    problem = problem_of(experiment([1, 1], [1, 1]), experiment([3, 1], [1, 3]), actions=TWO_ACTIONS)
    assert point(problem, "fixed", 0.5, experiment="1").estimate == pytest.approx(0, abs=1e-9)
    assert point(problem, "fixed", 0.5, experiment="1", stopping="best").estimate == pytest.approx(1.5)
    assert point(problem, "fixed", 0.5, experiment="1", stopping="matched").estimate == pytest.approx(1.5)


@pytest.mark.parametrize("stopping", ["diffusion", "best"])
def test_payoffs_that_are_all_losses_are_never_taken(stopping):
    found = evaluate_policy(
        problem_of(experiment([3, 1], [1, 3]), actions=[Action(-1, -1)]), "look-ahead", stopping=stopping
    )
    assert [(region.start, region.end, region.action) for region in found.regions] == [(0, 1, "never")]
    assert found.points[0].estimate == found.points[0].simulation.mean == 0


def test_certainty_pays_at_once_or_after_the_whole_budget():
    problem = load_problem("example1")
    assert point(problem, "asymptotic", 0).estimate == 6
    assert point(problem, "asymptotic", 1, stopping="horizon", horizon=30).estimate == pytest.approx(
        5 * (16 / 17) ** 30
    )
    near = point(problem, "asymptotic", "1e-400", stopping="horizon", horizon=30)
    assert near.estimate == pytest.approx(6 * (16 / 17) ** 30)
    assert point(problem_of(experiment([3, 1], [1, 3]), actions=ONE_SIDED), "asymptotic", 0).estimate == 0


def test_the_value_scales_with_the_payoffs():
    setting = setting_of(load_problem("example1"))
    payoff = setting.member.payoff
    huge = replace(setting.member, payoff=replace(payoff, at_zero=payoff.at_zero * 1e90, at_one=payoff.at_one * 1e90))
    plain, scaled = (
        next(estimates(Policy(chosen, DecisionRule.always(3), may_stop=True), accuracy)).at(np.zeros(1))[0]
        for chosen, accuracy in ((setting.member, 1e-10), (huge, 1e80))
    )
    assert scaled == pytest.approx(plain * 1e90, rel=1e-8)
