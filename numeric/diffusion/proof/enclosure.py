"""A proved number: an interval that holds it, and decimal digits that are within one unit of their last place."""

from dataclasses import dataclass, field
from fractions import Fraction
from math import ceil, log2

from flint import arb, ctx, fmpz
from mpmath import mp, mpf

from numeric.diffusion.proof.pieces import require
from numeric.errors import Undecided
from numeric.limits import MAX_NINES
from numeric.model.real import Number, ball, sign

_GUARD_BITS = 10
_LEAST_BITS = 110


@dataclass(frozen=True)
class Enclosure:
    """The true number lies in [lower, upper]. `str` gives the proved digits, and `float` the nearest float.

    `exact` is the number itself if it is known to be rational. A number that could not be told from zero prints as 0,
    and `bound` is then a decimal that its size is proved not to pass. A probability near 1 has its distance from 1
    as `complement`; if that is too small to show in `text`, `is_abridged` is true.
    """

    text: str
    lower: mpf = field(repr=False)
    upper: mpf = field(repr=False)
    exact: Fraction | None = field(default=None, repr=False)
    bound: str | None = field(default=None, repr=False)
    complement: "Enclosure | None" = field(default=None, repr=False)
    is_abridged: bool = field(default=False, repr=False)

    @property
    def mpf(self) -> mpf:
        """The midpoint, with all its digits whatever mpmath's precision is."""
        return mp.ldexp(mp.fadd(self.lower, self.upper, exact=True), -1)

    def __str__(self) -> str:
        return self.text

    def __float__(self) -> float:
        if self.exact is not None:
            return _nearest_float(self.exact)
        low, high = (_nearest_float(_within_float_range(end)) for end in (self.lower, self.upper))
        if low != high:
            raise Undecided(f"{self.text} is too close to halfway between two floats; ask for more digits")
        return high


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
    units, exponent = _rounded(x, digits)
    return Enclosure(_decimal(units, exponent, exact), *_ends(x), exact)


def enclose_probability(p: arb, complement: arb, digits: int, exact: Fraction | None = None) -> Enclosure:
    """As `enclose`, with as many more digits as it takes for 1 − p to have `digits` of them too."""
    if not complement < 0.25:
        return enclose(p, digits, exact)
    units, exponent = _rounded(complement, digits)
    rest = enclose(complement, digits, None if exact is None else 1 - exact)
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


def _rounded(x: arb, digits: int) -> tuple[fmpz, int]:
    """n with `digits` digits, and k, such that |x − n·10^k| < 10^k."""
    require(x.is_finite() and x.rel_accuracy_bits() >= bits_for(digits), f"a result is known to {digits:,} digits")
    scale_bits = x.mid().man_exp()[1].bit_length()
    with ctx.workprec(64 + scale_bits):
        exponent = int(abs(x).log_base(10).mid().floor().unique_fmpz()) - digits + 1
    least = fmpz(10) ** (digits - 1)
    with ctx.workprec(bits_for(digits) + 32 + scale_bits):
        while True:
            scaled = x * arb(10) ** -exponent
            units = (scaled + 0.5).mid().floor().unique_fmpz()
            if least <= abs(units) < 10 * least:
                require(abs(scaled - units) < 1, "the printed digits are within one unit")
                return units, exponent
            exponent += 1 if abs(units) >= least else -1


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
    with ctx.workprec(max(ctx.prec, x.bits()) + 8):
        return mp.make_mpf(x.lower()._mpf_), mp.make_mpf(x.upper()._mpf_)


def _within_float_range(x: mpf) -> Fraction | float:
    """x exactly, unless it is so far out of range that its float is plain."""
    if x == 0 or abs(mp.mag(x)) > 1100:
        return float(x)
    negative, mantissa, exponent, _ = x._mpf_
    return Fraction(-int(mantissa) if negative else int(mantissa)) * Fraction(2) ** int(exponent)


def _nearest_float(number: Fraction | float) -> float:
    try:
        return float(number)
    except OverflowError:
        return float("inf") if number > 0 else float("-inf")
