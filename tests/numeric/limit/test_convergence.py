from dataclasses import replace
from fractions import Fraction

import pytest

from numeric import Action, solve
from numeric.limit import ClosedForm, approaches, root_k_terms
from numeric.limit.solver import certified_bounds
from numeric.model.real import ball
from tests.exact_discrete import family
from tests.numeric.limit.families import EXAMPLE2, FAMILIES, SKEWED, coin

AT = ["0.02", "0.3", "0.5", "0.85"]
MIRRORED = [(["0.9", "0.1"], ["0.5", "0.5"]), (["0.5", "0.5"], ["0.9", "0.1"])]


def terms(problem, at, digits=30):
    return [term and term.text for term in root_k_terms(problem, solve(problem, at=at), digits)]


@pytest.mark.parametrize("name", FAMILIES)
def test_later_members_are_as_close_as_was_proved_and_move_by_the_term(name):
    problem = FAMILIES[name]
    limit = solve(problem, at=AT, digits=50)
    proved = approaches(problem, limit.points, 30)
    at_first, later = ClosedForm(problem, 10 ** proved[0].power), ClosedForm(problem, 10**40)
    for point, approach, term in zip(limit.points, proved, root_k_terms(problem, limit, 30), strict=True):
        value = Fraction(point.value.text)
        assert approach.within <= abs(value) / 10**30
        assert all(abs(Fraction(bound) - value) <= approach.within for bound in at_first(point.belief))
        for bound in later(point.belief):
            assert abs((Fraction(bound) - value) * 10**20 - Fraction(term.text)) < Fraction(1, 10**18)


@pytest.mark.parametrize("name", FAMILIES)
def test_bounds_from_a_small_k_on_hold_each_later_member(name):
    onward = certified_bounds(FAMILIES[name], 10_000, onward=True)
    for k in (10_000, 31_337, 10**9):
        for belief in map(Fraction, AT):
            (lower, upper), (low, high) = onward(belief), ClosedForm(FAMILIES[name], k)(belief)
            assert not lower > ball(Fraction(high))
            assert not upper < ball(Fraction(low))
            assert upper - lower < 0.5


@pytest.mark.parametrize("sigma2", ["2.0000000000000000001", "1.9999999999999999999", "0", "200"])
def test_another_limit_is_excluded(sigma2):
    points = solve(EXAMPLE2.with_sigma2(sigma2), at=["0.5"], digits=33).points
    assert approaches(EXAMPLE2, points, 30)[0].within is None


def test_the_term_of_another_implementation():
    assert terms(SKEWED, ["0.5"], 12) == ["0.0713396166776"]


def test_a_term_that_vanishes_is_proved_to():
    assert terms(EXAMPLE2, ["0.5", "0.2", 0, 1]) == ["0"] * 4
    skewed = family([(3, 0), (0, 1)], [(["0.1", "0.9"], ["0.3", "0.7"])])
    assert [term == "0" for term in terms(skewed, ["0.75", "0.7500000001"])] == [True, False]


def test_a_tie_leaves_the_term_open_only_if_both_sides_count():
    assert terms(family([(1, 0), (0, 1)], MIRRORED), ["0.4"]) == [None]
    one_sided = family([(-1, 1)], MIRRORED)
    (term,), value = terms(one_sided, ["0.4"]), Fraction(solve(one_sided, at=["0.4"]).points[0].value.text)
    for bound in ClosedForm(one_sided, 10**20)(Fraction("0.4")):
        assert float((Fraction(bound) - value) * 10**10) == pytest.approx(float(term), rel=1e-8)


def test_an_action_that_is_worth_just_as_much_as_never_stopping():
    problem = replace(
        SKEWED, r=1, rate=1, cost=1, experiments=[coin("0.2", "0.9")], actions=[Action(-1, 0), Action(-3, 9)]
    )
    assert approaches(problem, solve(problem, at=["0.2"], digits=33).points, 30)[0].within < 1e-30
