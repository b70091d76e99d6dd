"""Each method on its own against enumeration in rationals, and the methods against each other."""

import math
from fractions import Fraction as F
from itertools import accumulate

import pytest
from flint import ctx
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from numeric.errors import InputError
from numeric.sequential import operating_point, run_test
from numeric.sequential.proof.certificate import certify
from numeric.sequential.proof.counts import flow_of_counts
from numeric.sequential.proof.outcomes import flow_near_lattice
from numeric.sequential.proof.question import Effort, Question
from numeric.sequential.proof.rationals import flow_in_rationals
from tests import exact_sequential
from tests.sequential_tests import CHANCES, THREE, coin, small_tests
from verify.files.test_files import load_test

SHARES = (F(1, 4), F(1, 2), F(3, 4), F(8, 9))
DECISIONS = ("theta0", "theta1", "none")


@st.composite
def questions(draw):
    keys = draw(small_tests())
    written = draw(st.sampled_from(THREE if "q0" in keys else CHANCES))
    written = {"n": 2, "p": written} if keys.get("distribution") == "binomial" else written
    test = load_test(keys, note=str)
    observed = draw(st.lists(st.integers(0, test.theta0.outcomes - 1), max_size=3)) if draw(st.booleans()) else []
    try:
        start = run_test(test, observed)
        point = operating_point(test, test.truth(written), start=start, shares=SHARES, digits=20)
    except InputError as error:
        assume("impossible under both" not in str(error))
        raise
    assume(start.decision == "continue")
    ended = exact_sequential.stops(keys, written, observed)
    return Question(test, test.truth(written), start), point, ended


def totals_of(ended, start):
    chances = [sum(mass for (_, decision), mass in ended.items() if decision == each) for each in DECISIONS]
    return [*chances, sum((n - start) * mass for (n, _), mass in ended.items())]


def quantile_of(ended, start, share):
    ns, masses = zip(*sorted((n, mass) for (n, _), mass in ended.items()), strict=True)
    return next(n for n, total in zip(ns, accumulate(masses), strict=True) if total >= share) - start


def assert_encloses(question, totals, quantiles, looks, ended):
    for bounds, exact in zip(totals, totals_of(ended, question.start.n), strict=True):
        assert exact in bounds
    for share, bounds in quantiles.items():
        assert quantile_of(ended, question.start.n, share) in bounds
    before = 0
    for n, *chances in looks:
        for decision, bounds in zip(DECISIONS, chances, strict=True):
            assert sum(ended.get((k, decision), 0) for k in range(before + 1, n + 1)) in bounds
        before = n
    assert before == question.test.last_n


def assert_certifies(question, effort, method, ended):
    with ctx.workprec(200):
        found = certify(question, effort, method(question, effort))
    assert_encloses(question, found.totals, found.quantiles, found.looks(), ended)
    return found


@settings(max_examples=150)
@given(questions())
def test_small_tests_get_every_digit_and_quantile(drawn):
    question, point, ended = drawn
    assert_encloses(question, point.totals, point.quantile_bounds, point.looks, ended)
    assert all(total.has_digits(20) for total in point.totals)
    assert all(each.is_exact for each in point.quantile_bounds.values())


@settings(max_examples=200)
@given(
    questions(),
    st.builds(
        Effort,
        rest=st.sampled_from([F(1, 10**30), F(1, 5)]),
        dust=st.sampled_from([F(1, 10**40), F(1, 30)]),
        work=st.sampled_from([1e12, 30_000]),
        bits=st.sampled_from([53, 64, 100]),
        depth=st.sampled_from([F(1, 3), F(2), F(40)]),
        exponent=st.sampled_from([F(x, 2) for x in range(-3, 4)]),
        stride=st.sampled_from([1, 3, 4]),
        shares=st.just(SHARES),
    ),
    st.sampled_from([0.01, 0.13, 0.9]),
)
def test_any_effort_gives_true_bounds(drawn, effort, spacing):
    question, _, ended = drawn
    assert_certifies(question, effort, flow_in_rationals, ended)
    if question.test.is_count:
        assert_certifies(question, effort, flow_of_counts, ended)
    elif not isinstance(question.start.log_ratio, float):
        places = [round(float(step) / spacing) for _, step in question.step.finite]
        assert_certifies(question, effort, lambda *given: flow_near_lattice(*given, spacing, places, 5), ended)


@pytest.mark.parametrize("bits", [53, 64, 128])
@pytest.mark.parametrize(
    "keys",
    [
        coin("0.3", "0.45", ratios=["0.1", "12"], at_max="likelier"),
        coin("2/3", "1/3", ratios=["1/64", "128"], batch=3, min_n=10),
        coin("0.5", "0.6", ratios=["0", "5"]),
        coin("0.6", "0.5", ratios=["0.2", "inf"], at_max="theta1", boundaries=[{"n": 9, "at_most": 0}]),
    ],
)
def test_leaps_agree_with_enumeration(keys, bits):
    keys = keys | {"max_n": 121}
    test = load_test(keys)
    effort = Effort(F(0), F(1, 10**60), math.inf, bits, depth=F(20), stride=16, shares=SHARES)
    exact = exact_sequential.stops(keys, "0.5")
    found = assert_certifies(Question(test, test.truth("0.5")), effort, flow_of_counts, exact)
    assert len(found.flow.ns) < 40
    assert all(total.has_digits(10) for total in found.totals)
    assert all(each.is_exact for each in found.quantiles.values())
