"""Two rationals that a number is proved to lie between."""

import math
from dataclasses import dataclass
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction
from typing import Any

from flint import arb, fmpq

End = Fraction | float  # a float is infinite

NEGLIGIBLE = Fraction(1, 10**250)  # no digits are sought of a chance below this
_ALL_DIGITS = 10**6


@dataclass(frozen=True, repr=False)
class Bounds:
    """The true number lies in [lower, upper]. Both are fractions, or `math.inf`. `float` gives the midpoint."""

    lower: End
    upper: End

    def __post_init__(self) -> None:
        if not self.lower <= self.upper:
            raise ArithmeticError(f"proved bounds contradict each other: {float(self.lower)} > {float(self.upper)}")

    @property
    def is_exact(self) -> bool:
        return self.lower == self.upper

    @property
    def digits(self) -> int:
        """The greatest N for which the distance is at most 10^−N of the size, with room to round the ends."""
        if self.is_exact:
            return _ALL_DIGITS
        if self.upper == math.inf or (ratio := int(self.lower * 99 / (100 * (self.upper - self.lower)))) == 0:
            return 0
        return Decimal(ratio).adjusted()

    def has_digits(self, digits: int) -> bool:
        return self.upper <= NEGLIGIBLE or self.digits >= digits

    def decimals(self, digits: int) -> tuple[str, str]:
        """The ends, rounded outward to so many significant digits."""
        return _decimal(self.lower, digits, ROUND_FLOOR), _decimal(self.upper, digits, ROUND_CEILING)

    def __and__(self, other: "Bounds") -> "Bounds":
        return Bounds(max(self.lower, other.lower), min(self.upper, other.upper))

    def __add__(self, other: "Bounds") -> "Bounds":
        return Bounds(self.lower + other.lower, self.upper + other.upper)

    def __contains__(self, number: End) -> bool:
        return self.lower <= number <= self.upper

    def __float__(self) -> float:
        return float((self.lower + self.upper) / 2)

    def __repr__(self) -> str:
        return "[{}, {}]".format(*self.decimals(15))


def exactly(number: End | int) -> Bounds:
    end = number if number == math.inf else Fraction(number)
    return Bounds(end, end)


def at_most(number: End | int) -> Bounds:
    return Bounds(Fraction(0), exactly(number).upper)


def fraction(number: Any) -> Fraction:
    """A float of any width, one of FLINT's rationals or an exact ball."""
    if isinstance(number, arb):
        number = number.fmpq()
    top, bottom = (number.p, number.q) if isinstance(number, fmpq) else number.as_integer_ratio()
    return Fraction(int(top), int(bottom))


def above(ball: arb) -> End:
    """An upper bound of a ball that is not negative. It is kept in a range in which fractions are cheap."""
    if not ball < 1e300:
        return math.inf
    return Fraction(1, 2**8000) if ball < arb(2) ** -8000 else fraction(ball.upper())


def _decimal(number: End, digits: int, rounding: str) -> str:
    if isinstance(number, float):
        return "inf"
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    rounded = context.divide(number.numerator, number.denominator)
    return format(rounded, "f" if -7 < rounded.adjusted() < 16 else "e")
