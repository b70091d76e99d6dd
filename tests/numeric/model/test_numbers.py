import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import ctx
from hypothesis import given
from hypothesis import strategies as st
from mpmath import mp

from numeric.errors import InputError, Undecided
from numeric.model.rational import count, rational, spell
from numeric.model.real import ball, exp, log, sqrt, total, trigamma

F = Fraction


@pytest.mark.parametrize(
    ("written", "number"),
    [
        (0.1, F(1, 10)),
        (np.float64(0.1), F(1, 10)),
        (np.int64(3), 3),
        (Decimal("2.5e-9"), F(25, 10**10)),
        (" 1 / 3 ", F(1, 3)),
        ("−.5", F(-1, 2)),
        ("1.0D-3", F(1, 1000)),
        ("5%", F(1, 20)),
    ],
)
def test_numbers_mean_what_is_written(written, number):
    assert rational(written, "x") == number


@pytest.mark.parametrize(
    "written",
    ["1e999999999", "9" * 5000, 2**50_000, "nan", math.inf, "1/0", "0,5", "", "2**3", True, None, [1]],
    ids=type,
)
def test_what_is_no_number_is_refused(written):
    with pytest.raises(InputError, match=r"^x: "):
        rational(written, "x")


def test_counts():
    assert count("1e4", "k") == 10_000
    for written in ("0", "1.5", "11"):
        with pytest.raises(InputError):
            count(written, "k", most=10)


@given(st.fractions(), st.integers(-40, 40))
def test_spelling_is_exact(number, power):
    assert F(spell(number * F(10) ** power)) == number * F(10) ** power


def test_identities_are_proved():
    e = exp(F(1))
    assert sqrt(8) * sqrt(3) == 2 * sqrt(6)
    assert log(F(12)) == 2 * log(F(2)) + log(F(3))
    assert 1 / (1 + e) + 1 / (1 + exp(F(-1))) == 1
    assert exp(log(F(9)) / sqrt(4)) == 3
    assert exp(1 / sqrt(2)) ** 2 == exp(sqrt(2))
    assert float(e * e - exp(F(2))) == 0


@pytest.mark.parametrize("x", ["1/2", "1", "2", "7/2", "1/4", "1/3", "1999.5", "2001"])
def test_trigamma(x):
    with mp.workprec(200), ctx.workprec(200):
        assert mp.almosteq(mp.mpf(ball(trigamma(F(x))).mid()), mp.psi(1, mp.mpmathify(x)), 1e-55)


def test_near_identities_are_not():
    hair = F(1, 10**900)
    assert sqrt(2) * sqrt(2) < 2 + hair
    assert exp(1 + hair) > exp(F(1))
    assert log(6 + hair) != log(F(2)) + log(F(3))


def test_an_identity_outside_the_rules_is_undecided():
    with pytest.raises(Undecided):
        bool(sqrt(3 + 2 * sqrt(2)) - 1 - sqrt(2))


def test_long_sums_and_pickling():
    terms = [exp(F(n, 1200)) for n in range(1200)]
    assert float(sum(terms)) == pytest.approx(math.expm1(1) / math.expm1(1 / 1200), rel=1e-14)
    assert pickle.loads(pickle.dumps(total(terms[:9]))) == sum(terms[:9])
