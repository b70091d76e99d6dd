from decimal import Context, Decimal
from fractions import Fraction

import pytest
from flint import arb, ctx
from hypothesis import given
from hypothesis import strategies as st

from numeric.diffusion.proof.enclosure import enclose, enclose_number, enclose_probability
from numeric.diffusion.proof.pieces import NotProved
from numeric.errors import Undecided
from numeric.model.real import ball, sqrt


@pytest.mark.parametrize(
    ("number", "digits", "text"),
    [
        ("2", 30, "2"),
        ("1200", 30, "1200"),
        ("1e30", 30, "1e30"),
        ("-1/3", 4, "-0.3333"),
        ("12345.6", 3, "1.23e4"),
        ("12345.6", 5, "12346"),
        ("0.99996", 4, "1.000"),
        ("0.99994", 4, "0.9999"),
        ("1/3000000000", 2, "3.3e-10"),
        ("0.25", 1, "0.3"),
    ],
)
def test_text(number, digits, text):
    assert str(enclose_number(Fraction(number), digits)) == text


@given(st.integers(2, 10**12), st.integers(-50, 50), st.integers(1, 60))
def test_square_roots_agree_with_the_decimal_module(n, scale, digits):
    root = enclose_number(sqrt(n * Fraction(100) ** scale), digits)
    wide = Context(prec=200)
    truth = wide.sqrt(Decimal(n)).scaleb(scale, wide)
    assert abs(wide.subtract(Decimal(str(root)), truth)) < Decimal(1).scaleb(truth.adjusted() - digits + 1)
    assert float(root) == float(truth)


def test_a_probability_near_one():
    with ctx.workprec(200):
        rest = ball(Fraction(1, 3 * 10**20))
        near_one = enclose_probability(1 - rest, rest, 4)
    assert str(near_one) == "0." + "9" * 20 + "6667"
    assert near_one.lower < near_one.upper < 1


@pytest.mark.parametrize("wide", [arb(1, 1e-20), arb(0, 1e-99), arb("nan"), arb("inf")])
def test_a_wide_ball_gives_no_digits(wide):
    with pytest.raises(NotProved):
        enclose(wide, 30)


def test_floats_are_correctly_rounded_or_refused():
    halfway = 1 + Fraction(1, 2**53)
    assert float(enclose_number(halfway + Fraction(1, 2**200), 5)) == 1 + 2.0**-52
    assert float(enclose_number(halfway, 5)) == 1
    assert float(enclose_number(Fraction(10**400), 5)) == float("inf")
    with ctx.workprec(200), pytest.raises(Undecided):
        float(enclose(ball(halfway) + arb(0, 2.0**-150), 5))
