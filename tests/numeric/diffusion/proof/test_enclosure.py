import math
import operator
from decimal import Context, Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import arb, ctx
from hypothesis import assume, given
from hypothesis import strategies as st
from mpmath import mp, mpf

from numeric.diffusion.proof.enclosure import INFINITY, ZERO, enclose, enclose_number, enclose_probability
from numeric.diffusion.proof.pieces import NotProved
from numeric.errors import Undecided
from numeric.model.rational import rational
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


ROOT = enclose_number(sqrt(2), 40)
WIDE = Context(prec=300)
TRUE_ROOT = WIDE.sqrt(2)
SPECS = ["f", ".0f", "+.3e", "12.4g", "<12.2E", "#.5g", "014,.2f", "*^15.3%", "_.1f", " .1g", "x=+12.2e", ".7G", "z.0f"]


@given(st.integers(2, 10**6), st.integers(-7, 6), st.sampled_from([1, -1]), st.sampled_from(SPECS))
def test_formats_as_a_float_does(n, scale, side, spec):
    assume(math.isqrt(n) ** 2 != n)
    number = enclose_number(side * sqrt(n) * Fraction(10) ** (scale - 3), 20)
    assert format(number, spec) == format(float(number), spec)
    dyadic = side * n / 1024
    assert format(enclose_number(Fraction(dyadic), 3), spec) == format(dyadic, spec)


def test_formats_to_any_length_that_is_proved():
    assert f"{ROOT:.45f}" == f"{TRUE_ROOT:.45f}"
    assert (f"{ROOT}", f"{ROOT:>43}", f"{INFINITY:.3f}", f"{ZERO:.1e}") == (str(ROOT), f"  {ROOT}", "inf", "0.0e+00")
    assert f"{enclose_number(Fraction(1, 3), 2):.5000f}" == "0." + "3" * 5000
    for spec in (".80f", ".80e", ".80g"):
        with pytest.raises(Undecided, match="not proved"):
            format(ROOT, spec)
    with pytest.raises(ValueError, match="invalid format"):
        format(ROOT, "d")


def test_rounds_correctly_or_refuses():
    assert (round(ROOT), round(ROOT, 3), round(1000 * ROOT, -2)) == (1, 1.414, 1400)
    assert (int(-ROOT), math.floor(-ROOT), math.ceil(ROOT)) == (-1, -2, 2)
    assert round(ROOT, 35) == TRUE_ROOT.quantize(Decimal("1e-35"), context=WIDE)
    for unsettled in (lambda: round(ROOT, 80), lambda: int(ROOT * ROOT)):
        with pytest.raises(Undecided):
            unsettled()


@given(
    st.sampled_from(["add", "sub", "mul", "truediv", "pow"]),
    st.sampled_from([3, 0.1, Fraction(7, 3), Decimal("1.41421356237309504880168872"), mpf(5) / 4, np.float32(2), ROOT]),
    st.booleans(),
)
def test_arithmetic_still_encloses(name, other, swap):
    operation, order = getattr(operator, name), -1 if swap else 1
    result = operation(*[ROOT, other][::order])
    if swap and isinstance(other, mpf):
        return  # mpmath converts its partner, and answers with its own type
    with mp.workdps(200):
        exact = mp.sqrt(2) if other is ROOT else mp.mpmathify(float(other) if isinstance(other, np.floating) else other)
        truth = operation(*[mp.sqrt(2), exact][::order])
        assert result.lower <= truth <= result.upper
        unit = mpf(10) ** Decimal(result.text).as_tuple().exponent if not result.bound else mpf(result.bound)
        assert abs(mpf(result.text) - truth) < unit < (1e-13 if swap and name == "pow" else 1e-35)


def test_arithmetic_at_the_edges():
    third = enclose_number(Fraction(1, 3), 5)
    assert ((third + third * 2).exact, (third**-2).exact) == (1, 9)
    lost = ROOT * ROOT - 2
    assert (str(lost), float(lost), abs(lost).lower, abs(lost) < 1e-45) == ("0", 0, 0, True)
    assert str(lost + third).startswith("0." + "3" * 25)
    assert round(INFINITY, 2) == math.inf
    assert [str(x) for x in (INFINITY + ROOT, -2 * INFINITY, ROOT / INFINITY)] == ["inf", "-inf", "0"]
    for undefined in (lambda: 1 / lost, lambda: INFINITY - INFINITY, lambda: (-ROOT) ** 0.5, lambda: 0 * INFINITY):
        with pytest.raises(Undecided):
            undefined()
    with pytest.raises(ZeroDivisionError):
        ROOT / 0
    with pytest.raises(TypeError):
        ROOT + "1"


def test_comparisons_are_settled_or_refused():
    assert 1 < ROOT <= ROOT < float(ROOT) < INFINITY
    assert Fraction(WIDE.sqrt(Decimal(2) - Decimal("1e-25"))) < ROOT
    assert sorted([ROOT, ZERO, -ROOT]) == [-ROOT, ZERO, ROOT]
    assert enclose_number(Fraction(1, 3), 5) >= Fraction(1, 3)
    for other in (TRUE_ROOT, enclose_number(sqrt(2), 50)):
        with pytest.raises(Undecided, match="agree as far as they are proved"):
            sorted([ROOT, other])


def test_a_probability_too_near_one_to_write_is_still_below_one():
    with ctx.workprec(200):
        rest = arb(2) ** -(10**7)
        near = enclose_probability(1 - rest, rest, 10)
    assert near.is_abridged
    assert near < 1
    assert not near >= 1


def test_an_enclosure_may_be_given_as_input():
    assert rational(enclose_number(Fraction(1, 3), 5), "at") == Fraction(1, 3)
    assert rational(ROOT, "at") == Fraction(Context(prec=40).sqrt(2))


def test_equality_is_that_of_records():
    assert len({ROOT, enclose_number(sqrt(2), 40), enclose_number(sqrt(2), 41)}) == 2
    assert ZERO != 0
    assert Fraction(0) != ZERO
    assert ZERO


def test_it_serves_as_the_expected_value_of_a_test():
    assert pytest.approx([ROOT, ZERO], rel=1e-6) == [1.414213, 0]
    assert pytest.approx([ROOT, ZERO], rel=1e-7) != [1.414213, 0]
    assert pytest.approx([1.414213, 0], rel=1e-6) == [ROOT, ZERO]


def test_conversions():
    with mp.workdps(45):
        assert abs(mpf(ROOT) - mp.sqrt(2)) < 1e-44
    assert ROOT.decimal == Context(prec=40).sqrt(2)
    assert np.array([ROOT, INFINITY]).tolist() == [math.sqrt(2), math.inf]
    assert (np.array([1, 2]) * ROOT).tolist() == [math.sqrt(2), 2 * math.sqrt(2)]


@pytest.mark.parametrize(
    ("scale", "start"), [(1, "1.414213562373095048…'"), (-(10**200), "-1.414213562373095048…e200")]
)
def test_a_long_number_has_a_short_repr(scale, start):
    assert repr(enclose_number(scale * sqrt(2), 5000)).startswith(f"Enclosure(text='{start}")
