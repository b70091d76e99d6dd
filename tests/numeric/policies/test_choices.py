from fractions import Fraction
from itertools import combinations_with_replacement

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import linprog
from scipy.special import logit

from numeric.discrete import member
from numeric.errors import InputError
from numeric.model.logit import Logit, display_name
from numeric.model.problem import Problem
from numeric.policies.catalogue import fixed
from numeric.policies.design import two_point_design, widest_ratios
from numeric.policies.evaluate import evaluate_policy
from numeric.policies.kernel import corner_kernel, midpoint_kernel, sigma2_by_experiment
from numeric.policies.policy import DecisionRule
from tests.numeric.policies.routes import FOUR_ACTIONS, experiment, problem_of, setting_of
from verify.files.problems import load_problem

weights = st.lists(st.integers(1, 20), min_size=3, max_size=3)
dice = st.builds(experiment, weights, weights)
beliefs = st.fractions(Fraction(1, 100), Fraction(99, 100), max_denominator=997)


def equation_22(q0, q1, belief):
    return sum(a * (1 - b / a) ** 2 / (belief + (1 - belief) * b / a) for a, b in zip(q0, q1, strict=True))


def equation_32(q0, q1, belief):
    chances = [(belief * a + (1 - belief) * b, belief * a) for a, b in zip(q0, q1, strict=True)]
    return sum(chance * max(action.payoff(joint / chance) for action in FOUR_ACTIONS) for chance, joint in chances)


def chosen_at(setting, rule, belief):
    return int(setting.rule(rule).choice(logit([float(belief)]))[0])


def votes(u0, u1, **options):
    return Problem(r="0.05", rate=2, actions=FOUR_ACTIONS, mnl=Logit(mu=1, u0=u0, u1=u1, **options))


@pytest.mark.parametrize(("rule", "equation"), [("max-volatility", equation_22), ("look-ahead", equation_32)])
@given(experiments=st.lists(dice, min_size=2, max_size=8), belief=beliefs)
def test_a_rule_runs_the_first_experiment_that_maximises_its_equation(rule, equation, experiments, belief):
    belief += Fraction(1, 10**7)  # off the points at which a score begins to rise
    scores = [equation(*each.probabilities(), belief) for each in experiments]
    assert chosen_at(setting_of(problem_of(*experiments)), rule, belief) == scores.index(max(scores))


@pytest.mark.parametrize(("rule", "equation"), [("max-volatility", equation_22), ("look-ahead", equation_32)])
def test_no_winner_is_missed_among_many_display_sets(rule, equation):
    setting = setting_of(votes(*np.random.default_rng(3).random((2, 6)).round(3).tolist()))
    chooses, chosen = setting.rule(rule), setting.member
    for belief in np.linspace(0.011, 0.989, 40):
        scores = [equation(q0[q0 > 0], q1[q0 > 0], belief) for q0, q1 in zip(chosen.q0, chosen.q1, strict=True)]
        assert scores[chooses.choice(logit([belief]))[0]] == pytest.approx(max(scores), rel=1e-12)


def test_an_exact_tie_goes_to_the_first_experiment():
    mirrored = [experiment([1, 1], [1, 3]), experiment([1, 3], [1, 1])]
    for experiments in (mirrored, mirrored[::-1]):
        setting = setting_of(problem_of(*experiments))
        assert chosen_at(setting, "max-volatility", 0.5) == 0
        assert {chosen_at(setting, "max-volatility", belief) for belief in (0.499, 0.501)} == {0, 1}


def test_far_from_a_kink_look_ahead_ties():
    setting = setting_of(load_problem("example2"), 10_000)
    names = setting.member.names
    assert names[chosen_at(setting, "look-ahead", 0.4)] == "2"
    assert names[chosen_at(setting, "look-ahead-volatile", 0.4)] == "5"


def test_a_revealing_outcome_has_a_volatility():
    setting = setting_of(problem_of(experiment([3, 2], [2, 3]), experiment([0, 1], [1, 1])))
    assert chosen_at(setting, "max-volatility", 0.5) == 1


@given(dice)
def test_both_kernels_solve_the_min_max_problem(only):
    chosen = member(problem_of(only))
    q = np.array([chosen.q0[0], chosen.q1[0]])

    def feasible(t):  # |q − Q| ≤ t·Q, as a linear programme
        limits = list(zip(q.max(axis=0) / (1 + t), q.min(axis=0) / (1 - t), strict=True))
        return all(a <= b for a, b in limits) and linprog(np.zeros(3), A_eq=[[1] * 3], b_eq=[1], bounds=limits).success

    for kernel in (midpoint_kernel(chosen)[0], corner_kernel(chosen)[0]):
        worst = np.abs(q / kernel - 1).max()
        assert kernel.sum() == pytest.approx(1)
        assert feasible(worst + 1e-6)
        assert not feasible(worst - 1e-6)


def test_the_minimisers_disagree_on_the_volatility():
    chosen = member(problem_of(experiment([2, 9, 9], [6, 7, 7]), rate=1))
    assert sigma2_by_experiment(chosen, midpoint_kernel(chosen)) == pytest.approx(1 / 4)
    assert sigma2_by_experiment(chosen, corner_kernel(chosen)) == pytest.approx(19 / 75)


def test_the_asymptotic_policy_takes_the_kernel_of_the_member_and_not_of_the_limit():
    found = [evaluate_policy(load_problem("example2"), "asymptotic", k=k, tol=1e-2, runs=0) for k in (1, 10_000)]
    assert found[0].sigma2 == pytest.approx(8 * 0.24**2 * (1 / 0.28 + 1 / 0.72))
    assert found[1].sigma2 == pytest.approx(2, rel=1e-4)
    assert [{region.experiment for region in each.regions} - {None} for each in found] == [{"4"}, {"5"}]


def test_maximum_range_as_printed_misses_the_best_set():
    setting = setting_of(votes([0, 0], [-2, -1]), 10_000)
    names = [setting.member.names[chosen_at(setting, rule, 0.5)] for rule in ("max-range", "max-range-printed")]
    assert names == ["{0,1}", "{0,1,2}"]


@given(st.lists(st.integers(-99, 99), min_size=4, max_size=4, unique=True), beliefs)
def test_maximum_range_is_the_best_set_with_no_hole_inside(gaps, belief):
    setting = setting_of(votes([0.5] * 4, [Fraction(50 + gap, 100) for gap in gaps]))
    order, chosen = np.argsort(gaps), setting.member
    scores = {}
    for name in {
        display_name(sorted([*order[:i], *order[j:]])) for i, j in combinations_with_replacement(range(5), 2)
    } - {"{0}"}:
        q0, q1 = chosen.q0[chosen.names.index(name)], chosen.q1[chosen.names.index(name)]
        scores[name] = equation_22(q0[q0 > 0], q1[q0 > 0], float(belief))
    assert scores[chosen.names[chosen_at(setting, "max-range", belief)]] == pytest.approx(max(scores.values()))


def test_display_sets_are_named_as_people_write_them():
    setting = setting_of(load_problem("crowdvote"))
    names = setting.member.names
    assert names[chosen_at(setting, "full", 0.5)] == "{0,1,2,3}"
    assert {names[fixed(setting, text).used[0]] for text in ("{0,1,3}", "3, 1", "0 1 3")} == {"{0,1,3}"}


def test_max_display_rules_out_full_display_and_limits_the_range():
    setting = setting_of(votes([0, 1, 0.5], [1, 0, 0.5], max_display=1))
    assert setting.member.names[chosen_at(setting, "max-range", 0.5)] in ("{0,1}", "{0,2}")
    with pytest.raises(InputError, match="max_display is 1"):
        setting.rule("full")


@given(dice, beliefs)
def test_the_two_point_design_beats_every_experiment_within_its_ratios(rival, belief):
    q0, q1 = rival.probabilities()
    ratios = [b / a for a, b in zip(q0, q1, strict=True)]
    d0, d1 = two_point_design(min(ratios), max(ratios)).probabilities()
    if len(set(ratios)) > 1:
        assert [b / a for a, b in zip(d0, d1, strict=True)] == [min(ratios), max(ratios)]
        gain = equation_22(d0, d1, belief) - equation_22(q0, q1, belief)
        assert gain > 0 if len(set(ratios)) == 3 else gain == 0


def test_the_design_may_reveal_the_truth():
    assert two_point_design("1/4", "inf").probabilities() == ((1, 0), (Fraction(1, 4), Fraction(3, 4)))
    assert widest_ratios(member(problem_of(experiment([0, 1], [1, 1])))) == (Fraction(1, 2), "inf")


def test_designing_the_widest_experiment_beats_the_optimum_among_those_given():
    found = evaluate_policy(load_problem("example1"), "two-point", stopping="best", at=[0.5], tol=1e-4, runs=0)
    assert [b / a for a, b in zip(*found.design, strict=True)] == pytest.approx([0.2, 1.7])
    assert found.points[0].loss < -0.5


@given(st.lists(st.tuples(st.integers(-5, 5), st.integers(0, 3)), max_size=4), st.integers(-12, 18))
def test_a_plan_within_spans_stops_outside_all_of_them(spans, half):
    spans, x = [(start, start + width) for start, width in spans], half / 2 + 0.25
    rule = DecisionRule(np.array([0.0]), np.array([7, 8])).within(spans)
    expected = (7 if x < 0 else 8) if any(start < x < end for start, end in spans) else -1
    assert rule.choice(np.array([x])) == expected
