from dataclasses import replace
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from numeric import Action, Experiment, InputError, Problem
from numeric.limit import ClosedForm
from tests.exact_discrete import FOUR_ACTIONS, coin, families, family, horizon_value, lattice_values
from tests.numeric.limit.families import EXAMPLE2, FAMILIES, LOSSES, value_iteration
from tests.numeric.limit.families import coin as bernoulli

HALF = Fraction(1, 2)
BELIEFS = [Fraction(n, 40) for n in range(41)]


def gap(bounds):
    return Fraction(bounds[1]) - Fraction(bounds[0])


@pytest.mark.parametrize(
    ("k", "lower", "upper", "unit"),
    [(100, "1.959578208", "1.959883155", "1e-9"), (10**6, "1.9596045924307", "1.9596046230479", "1e-13")],
)
def test_example2_has_the_bounds_of_another_implementation(k, lower, upper, unit):
    for own, theirs in zip(ClosedForm(EXAMPLE2, k)(HALF), (lower, upper), strict=True):
        assert abs(own - Decimal(theirs)) < Decimal(unit)


@pytest.mark.parametrize("k", [10**12, 10**40 + 1, 10**100])
def test_the_gap_falls_like_one_over_k(k):
    assert float(k * gap(ClosedForm(EXAMPLE2, k)(HALF))) == pytest.approx(0.0306188, abs=1e-7)


@pytest.mark.parametrize("name", FAMILIES)
def test_the_bounds_hold_plain_value_iteration_and_then_close(name):
    problem = FAMILIES[name]
    closed, values = ClosedForm(problem, 4), value_iteration(problem, 4, [float(each) for each in BELIEFS])
    for belief, value in zip(BELIEFS, values, strict=True):
        lower, upper = closed(belief)
        assert lower <= value + 1e-5
        assert value - 2e-4 <= upper
        assert gap((lower, upper)) <= closed.widest_gap < 0.5
    far = ClosedForm(problem, 10**20)
    assert max(gap(far(belief)) for belief in BELIEFS) <= far.widest_gap < 1e-19


@pytest.mark.parametrize(("heads", "discount"), [("3/5", "99/100"), ("11/20", "199/200"), ("3/4", "9/10")])
def test_the_bounds_hold_exact_values_on_a_lattice(heads, discount):
    problem, heads = family(FOUR_ACTIONS, [coin(heads)], discount), Fraction(heads)
    closed = ClosedForm(problem, 1)
    for belief, value in lattice_values(problem, "0.47", heads / (1 - heads), 22).items():
        lower, upper = closed(belief)
        assert lower <= value <= upper


def test_the_bounds_hold_an_exact_value_with_unequal_costs():
    # Both wrong choices lose 100: the least expected loss is 275/17.
    tests = [bernoulli("2/3", "1/3", cost=1), bernoulli("4/5", "1/5", cost="3.5")]
    problem = Problem(actions=[Action.from_losses([100, 0]), Action.from_losses([0, 100])], experiments=tests)
    lower, upper = ClosedForm(problem, 1)(HALF)
    assert -18 < lower <= Fraction(-275, 17) <= upper < -15


@given(families, st.sampled_from([1, 4, 9]), st.sampled_from(BELIEFS))
def test_a_short_horizon_brackets_the_bounds(problem, k, belief):
    closed, short = ClosedForm(problem, k), horizon_value(problem, belief, 3, k)
    lower, upper = closed(belief)
    discount = k * problem.rate / (k * problem.rate + problem.r)
    assert short <= upper
    assert lower <= short + 9 * discount**4
    assert gap((lower, upper)) <= closed.widest_gap + Decimal("1e-15")


@pytest.mark.parametrize("r", ["1e-40", "1e-8", "1e8", "1e30"])
@pytest.mark.parametrize("name", ["example2", "negative kink", "cost and discount"])
def test_extreme_patience_and_haste_lose_nothing(name, r):
    closed = ClosedForm(replace(FAMILIES[name], r=r), 10**80)
    assert closed.failure is None
    assert closed.widest_gap < 1e-40


def test_a_hundred_actions():
    tangents = [Action(1 - Fraction(n, 100) ** 2, Fraction(2 * n, 100)) for n in range(101)]
    for r in ("1e-2", 10**6):
        assert ClosedForm(replace(EXAMPLE2, actions=tangents, r=r), 10**26).widest_gap < 1e-18


def test_an_outcome_that_reveals_the_truth_leaves_the_plain_bounds():
    closed = ClosedForm(family([(1, 0), (0, 1)], [([1, 0], ["1/2", "1/2"])]), 1)
    assert "reveals the truth" in closed.failure
    assert closed(HALF) == (Decimal("0.5"), 1)


def test_with_no_information_the_bounds_are_the_payoff():
    closed = ClosedForm(family([(1, -3), (-3, 1)], [coin("1/2")]), 10)
    assert [closed(Fraction(n, 8)) for n in (1, 4)] == [(Decimal("0.5"),) * 2, (0, 0)]


def test_the_policy_covers_every_belief():
    regions = ClosedForm(EXAMPLE2, 10**12).regions
    assert [experiment or action for _, _, experiment, action in regions] == ["a1", "5", "a2", "5", "a3", "5", "a4"]
    assert [each[0] for each in regions] == [0, *(each[1] for each in regions[:-1])]
    assert regions[3][:2] == pytest.approx((0.2953002, 0.7152006), abs=1e-6)


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"sigma2": 1, "r": 1}, "no discrete side"),
        ({"cost": 1, "experiments": [Experiment.from_distribution("poisson", 1, 2)]}, "poisson"),
        ({"discount": "0.9", "experiments": [bernoulli("0.1", "0.2", cost=1), bernoulli("0.1", "0.3")]}, "differ"),
    ],
)
def test_what_the_theorem_does_not_cover_is_refused(options, why):
    with pytest.raises(InputError, match=why):
        ClosedForm(Problem(actions=LOSSES, **options), 100)
