"""A proved number: an interval that holds it, and decimal digits that are within one unit of their last place."""

from __future__ import annotations

import operator
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from math import ceil, floor, inf, log2, log10, nextafter, trunc
from numbers import Rational, Real
from typing import Any

from flint import arb, ctx, fmpz
from mpmath import mp, mpf

from numeric.diffusion.proof.pieces import NotProved, require
from numeric.errors import Undecided
from numeric.limits import MAX_DIGITS, MAX_NINES
from numeric.model.number_format import formatted
from numeric.model.real import Number, ball, sign
from numeric.model.wording import glance

_GUARD_BITS = 10
_LEAST_BITS = 110
_EXACT_DIGITS = 30

_Operation = Callable[[Any, Any], Any]


def _both_ways(operation: _Operation) -> tuple[Callable[[Enclosure, Any], Enclosure], ...]:
    return (lambda x, y: _computed(operation, x, y)), (lambda x, y: _computed(operation, y, x))


def _comparison(holds: _Operation) -> Callable[[Enclosure, Any], bool]:
    return lambda x, y: _compared(holds, x, y)


@Real.register
@dataclass(frozen=True, repr=False)
class Enclosure:
    """The true number lies in [lower, upper]. `str` gives the proved digits, and `float` the nearest float.

    `exact` is the number itself if it is known to be rational. A number that could not be told from zero prints as 0,
    and `bound` is then a decimal that its size is proved not to pass. A probability near 1 has its distance from 1
    as `complement`; if that is too small to show in `text`, `is_abridged` is true.

    Arithmetic with other numbers gives an enclosure again; a float counts at its exact binary value. `round` rounds
    correctly, and `format` is within one unit of its last place. They, and the comparisons `<`, `<=`, `>` and `>=`,
    raise `Undecided` if the enclosure is too wide to settle them. `==` compares enclosures as records, and every
    enclosure is true, even that of zero.
    """

    text: str
    lower: mpf
    upper: mpf
    exact: Fraction | None = None
    bound: str | None = None
    complement: Enclosure | None = None
    is_abridged: bool = False

    __add__, __radd__ = _both_ways(operator.add)
    __sub__, __rsub__ = _both_ways(operator.sub)
    __mul__, __rmul__ = _both_ways(operator.mul)
    __truediv__, __rtruediv__ = _both_ways(operator.truediv)
    __lt__, __le__ = _comparison(operator.lt), _comparison(operator.le)
    __gt__, __ge__ = _comparison(operator.gt), _comparison(operator.ge)
    imag = 0
    __array_priority__ = 100  # so that NumPy's scalars leave the arithmetic to us

    @property
    def mpf(self) -> mpf:
        """The midpoint, with all its digits whatever mpmath's precision is."""
        return mp.ldexp(mp.fadd(self.lower, self.upper, exact=True), -1)

    @property
    def real(self) -> Enclosure:
        return self

    @property
    def decimal(self) -> Decimal:
        """The proved digits."""
        return Decimal(self.text)

    @property
    def glance(self) -> str:
        """The first few of the proved digits."""
        near_one = self.complement and self.text.startswith("0.99999999")
        return f"1 − {glance(str(self.complement))}" if near_one else glance(self.text)

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"Enclosure(text={self.text if len(self.text) <= 120 else self.glance!r})"

    def __format__(self, spec: str) -> str:
        if self.exact == 0 or mp.isinf(self.lower):
            return format(float(self), spec) if spec.strip("<>^ 0123456789") else format(self.text, spec)
        try:
            return formatted(spec, self.text, self._in_units, self._exponent_for) if spec else self.text
        except NotProved:
            raise Undecided(f"{self.glance} is not proved to as many digits as {spec!r} shows; ask for more") from None

    def __float__(self) -> float:
        if self.exact is not None:
            return _nearest_float(self.exact)
        low, high = (_nearest_float(_within_float_range(end)) for end in (self.lower, self.upper))
        if low != high and not self.bound:
            raise Undecided(f"{self.glance} is not known well enough to tell its nearest float; ask for more digits")
        return 0.0 if self.bound else high

    def __round__(self, ndigits: int | None = None) -> int | float | Decimal:
        """Correctly rounded: a float where one holds those digits, and otherwise a Decimal."""
        if ndigits is None:
            return self._whole(round)
        if mp.isinf(self.lower):
            return float(self)
        decimal = Decimal(f"{fmpz(self._whole(round, ndigits))}e{-ndigits}")
        return float(decimal) if Decimal(repr(float(decimal))) == decimal else decimal

    def __int__(self) -> int:
        return self._whole(trunc)

    __trunc__ = __int__

    def __floor__(self) -> int:
        return self._whole(floor)

    def __ceil__(self) -> int:
        return self._whole(ceil)

    def __pow__(self, power: Any) -> Enclosure:
        result: Enclosure = _computed(operator.pow, self, power)
        return result

    def __rpow__(self, base: Any) -> Enclosure:
        if isinstance(base, float) and 0 < base < inf:
            # A Fraction rounds itself to a float before it passes the power on.
            base = Enclosure(repr(base), mpf(nextafter(base, 0), prec=53), mpf(nextafter(base, inf), prec=53))
        result: Enclosure = _computed(operator.pow, base, self)
        return result

    def __neg__(self) -> Enclosure:
        text = self.text if self.text == "0" else f"-{self.text}".removeprefix("--")
        lower, upper = (mp.fneg(end, exact=True) for end in (self.upper, self.lower))
        return Enclosure(text, lower, upper, None if self.exact is None else -self.exact, self.bound)

    def __pos__(self) -> Enclosure:
        return self

    def __abs__(self) -> Enclosure:
        if self.lower < 0 < self.upper:
            return Enclosure(self.text.lstrip("-"), mpf(0), max(self.upper, (-self).upper), bound=self.bound)
        return self if self.lower >= 0 else -self

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> Any:
        import numpy as np

        return np.array(float(self), dtype=dtype)

    def _mpmath_(self, _precision: int, _rounding: str) -> Any:
        return self.mpf

    def _ball(self) -> arb:
        return ball(self.exact) if self.exact is not None else arb(self.lower).union(arb(self.upper))

    @property
    def _bits(self) -> int:
        return int(max(self.lower.bc, self.upper.bc))

    def _whole(self, rounding: Callable[[Fraction], int], places: int = 0) -> int:
        """The number times 10^places, rounded to a whole number, if both ends agree on that."""
        if mp.isinf(self.lower) or max(abs(places), mp.mag(self.mpf) / 4) > 2 * MAX_DIGITS:
            raise OverflowError(f"cannot round {self.glance} to {places} places")
        ends = [self.exact] if self.exact is not None else map(_as_fraction, (self.lower, self.upper))
        answer, *others = {rounding(end * Fraction(10) ** places) for end in ends}
        if others:
            raise Undecided(f"{self.glance} is not known well enough to round it so; ask for more digits")
        return answer

    def _in_units(self, exponent: int) -> fmpz:
        if self.exact is not None:
            return fmpz(round(self.exact / Fraction(10) ** exponent))
        with ctx.workprec(self._bits + 64 + exponent.bit_length()):
            return _nearest_whole(self._ball() * arb(10) ** -exponent)

    def _exponent_for(self, digits: int) -> int:
        with ctx.workprec(self._bits + bits_for(digits)):
            return _rounded(self._ball(), digits)[1]


ZERO = Enclosure("0", mpf(0), mpf(0), Fraction(0))
ONE = Enclosure("1", mpf(1), mpf(1), Fraction(1))
INFINITY = Enclosure("inf", mp.inf, mp.inf)


def bits_for(digits: int) -> int:
    """The accuracy that an enclosure needs: for its digits, and to round to a float."""
    return max(ceil(digits * log2(10)) + _GUARD_BITS, _LEAST_BITS)


def enclose(x: arb, digits: int, exact: Fraction | None = None) -> Enclosure:
    """Raises `NotProved` if the ball is too wide."""
    if x.is_zero():
        return ZERO
    require(x.rel_accuracy_bits() >= bits_for(digits), f"a result is known to {digits:,} digits")
    units, exponent = _rounded(x, digits)
    return Enclosure(_decimal(units, exponent, exact), *_ends(x), exact)


def enclose_probability(p: arb, complement: arb, digits: int, exact: Fraction | None = None) -> Enclosure:
    """As `enclose`, with as many more digits as it takes for 1 − p to have `digits` of them too."""
    if complement.is_zero():
        return ONE
    if not complement < 0.25:
        return enclose(p, digits, exact)
    rest = enclose(complement, digits, None if exact is None else 1 - exact)
    units, exponent = _rounded(complement, digits)
    if -exponent > digits + MAX_NINES:
        lower = mp.fsub(1, mp.ldexp(1, -3 * MAX_NINES), exact=True)
        return Enclosure("0." + "9" * min(digits, MAX_NINES), lower, mpf(1), complement=rest, is_abridged=True)
    lower, upper = (mp.fsub(1, end, exact=True) for end in (rest.upper, rest.lower))
    text = _decimal(fmpz(10) ** -exponent - units, exponent, exact)
    return Enclosure(text, lower, upper, exact, complement=rest)


def enclose_number(number: Number, digits: int) -> Enclosure:
    if sign(number) == 0:
        return ZERO
    precision = bits_for(digits) + 32
    while True:
        # This ends, since the number is not zero.
        with ctx.workprec(precision):
            if (x := ball(number)).rel_accuracy_bits() >= bits_for(digits):
                return enclose(x, digits, number if isinstance(number, Fraction) else None)
        precision *= 2


def enclose_near_zero(x: arb) -> Enclosure:
    _, exponent = _rounded(x.abs_upper(), 1)
    return Enclosure("0", *_ends(x), bound=f"1e{exponent + 1}")


def _computed(operation: _Operation, left: object, right: object) -> Any:
    x, y = _enclosed(left), _enclosed(right)
    if x is None or y is None:
        return _on_arrays(operation, left, right)
    if operation is operator.sub and x.exact == 1 and y.complement:
        return y.complement
    if operation is operator.sub and y.exact == 1 and x.complement:
        return -x.complement
    if operation is operator.truediv and y.exact == 0:
        raise ZeroDivisionError("division by zero")
    if mp.isinf(x.lower) or mp.isinf(y.lower):
        return _at_infinity(operation, x, y)
    # The result shows no more digits than its inexact parts do, nor more than are left after cancellation.
    inexact = [_digits(z) for z in (x, y) if z.exact is None and not z.bound]
    digits = max(inexact or [_EXACT_DIGITS, _digits(x), _digits(y)])
    if x.exact is not None and y.exact is not None and (operation is not operator.pow or y.exact in range(-64, 65)):
        return enclose_number(operation(x.exact, y.exact), digits)
    with ctx.workprec(max(x._bits, y._bits, bits_for(digits)) + 32):
        result = operation(x._ball(), y._ball())
        if not result.is_finite():
            raise Undecided(f"{x.glance} and {y.glance} are not proved to give a finite real number")
        if result.is_zero():
            return ZERO
        if (digits := min(digits, int((result.rel_accuracy_bits() - 4) / log2(10)))) < 1:
            return enclose_near_zero(result)
        return Enclosure(_decimal(*_rounded(result, digits), None), *_ends(result))


def _at_infinity(operation: _Operation, x: Enclosure, y: Enclosure) -> Enclosure:
    """Only the sign of a finite partner matters, so a float can stand in for it."""
    signed = operation in (operator.mul, operator.truediv)
    parts = (float(z) if mp.isinf(z.lower) else (z > 0) - (z < 0) if signed else 0 for z in (x, y))
    if operation is operator.pow or (result := _enclosed(operation(*parts))) is None:
        raise Undecided(f"{x.glance} and {y.glance} give no definite number")
    return result


def _compared(holds: _Operation, x: Enclosure, other: object) -> Any:
    if (y := _enclosed(other)) is None:
        return _on_arrays(holds, x, other)
    if x is y or (x.exact is not None and y.exact is not None):
        return holds(x.exact or 0, y.exact or 0)
    if mp.isinf(x.lower) or mp.isinf(y.lower):
        return holds(x.lower, y.lower)
    if x.upper < y.lower or y.upper < x.lower:
        return holds(x.lower, y.lower)
    gap = x - y
    if (answer := holds(gap.lower, 0)) != holds(gap.upper, 0):
        raise Undecided(f"{x.glance} and {y.glance} agree as far as they are proved; ask for more digits")
    return answer


def _enclosed(number: object) -> Enclosure | None:
    """Any real number but NaN, exactly."""
    if isinstance(number, Enclosure):
        return number
    if isinstance(number, Rational):
        return enclose_number(Fraction(int(number.numerator), int(number.denominator)), _EXACT_DIGITS)
    if not isinstance(number, Real | Decimal) or number != number:
        return None
    if abs(number) == inf:
        return INFINITY if number == inf else -INFINITY
    binary = number if isinstance(number, mpf) else mpf(str(number))
    if number and abs(mp.mag(binary)) > 4 * MAX_DIGITS:
        raise OverflowError(f"{number} is too far from 1 to take exactly")
    exact = _as_fraction(number) if isinstance(number, mpf) else Fraction(*number.as_integer_ratio())  # type: ignore[union-attr]
    return enclose_number(exact, _EXACT_DIGITS)


def _on_arrays(operation: _Operation, *operands: Any) -> Any:
    """With an array, or with NaN, an enclosure counts as its float."""
    if not any(hasattr(each, "ndim") or isinstance(each, float) for each in operands):
        return NotImplemented
    return operation(*(float(each) if isinstance(each, Enclosure) else each for each in operands))


def _digits(x: Enclosure) -> int:
    return max(len(x.text.partition("e")[0].replace(".", "").lstrip("-0")), 1)


def _rounded(x: arb, digits: int) -> tuple[fmpz, int]:
    """n with `digits` digits, and k, such that |x − n·10^k| < 10^k."""
    require(x.is_finite() and x.rel_accuracy_bits() > 2, f"a result is known to {digits:,} digits")
    exponent, least = _decade(x) - digits + 1, fmpz(10) ** (digits - 1)
    with ctx.workprec(bits_for(digits) + 40 + exponent.bit_length()):
        while True:
            units = _nearest_whole(x * arb(10) ** -exponent)
            if least <= abs(units) < 10 * least:
                return units, exponent
            exponent += 1 if abs(units) >= least else -1


def _decade(x: arb) -> int:
    """A first guess at the floor of log10 |x|."""
    if 1e-300 < (size := abs(float(x))) < inf and 1e-9 < log10(size) % 1 < 1 - 1e-9:
        return floor(log10(size))
    with ctx.workprec(64 + x.mid().man_exp()[1].bit_length()):
        return int(abs(x).log_base(10).mid().floor().unique_fmpz())


def _nearest_whole(x: arb) -> fmpz:
    claim = "the printed digits are within one unit"
    require(x.rad() < 1, claim)
    units = (x.mid() + 0.5).mid().floor().unique_fmpz()
    require(abs(x - units) < 1, claim)
    return units


def _decimal(units: fmpz, exponent: int, exact: Fraction | None) -> str:
    """units·10^exponent. Trailing zeros are significant, and are dropped only from an exact value."""
    figures = str(abs(units))
    point = len(figures) + exponent
    if exact is not None and int(units) * Fraction(10) ** exponent == exact:
        figures = figures.rstrip("0").ljust(point if point < 16 else 0, "0")
    if -6 < point <= 0:
        text = f"0.{'0' * -point}{figures}"
    elif 0 < point <= len(figures):
        text = f"{figures[:point]}.{figures[point:]}".removesuffix(".")
    else:
        text = f"{figures[0]}.{figures[1:]}".removesuffix(".") + f"e{fmpz(point - 1)}"
    return f"-{text}" if units < 0 else text


def _ends(x: arb) -> tuple[mpf, mpf]:
    if x.bits() > ctx.prec:
        with ctx.workprec(x.bits()):
            return _ends(x)
    return mp.make_mpf(x.lower()._mpf_), mp.make_mpf(x.upper()._mpf_)


def _within_float_range(x: mpf) -> Fraction | float:
    """x exactly, unless it is so far out of range that its float is plain."""
    if x == 0 or abs(mp.mag(x)) > 1100:
        return float(x)
    return _as_fraction(x)


def _as_fraction(x: mpf) -> Fraction:
    """x exactly, or a number of its sign that is too small to affect any rounding."""
    negative, mantissa, exponent, _ = x._mpf_
    return Fraction(-int(mantissa) if negative else int(mantissa)) * Fraction(2) ** max(
        int(exponent), -int(x.bc) - 16 * MAX_DIGITS
    )


def _nearest_float(number: Fraction | float) -> float:
    try:
        return float(number)
    except OverflowError:
        return inf if number > 0 else -inf
