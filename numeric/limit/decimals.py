"""Balls as decimals, rounded outward. Decimals outlast the precision at which they were made, and can be pickled."""

import math
from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from flint import arb

from numeric.errors import Undecided

# For differences of bounds, which may be far too small for a float.
WIDE = Context(prec=20, rounding=ROUND_CEILING, Emin=MIN_EMIN, Emax=MAX_EMAX)


def rounded_down(x: arb, digits: int) -> Decimal:
    return _rounded(x, digits, ROUND_FLOOR)


def rounded_up(x: arb, digits: int) -> Decimal:
    return _rounded(x, digits, ROUND_CEILING)


def float_bounds(lower: Decimal, upper: Decimal) -> tuple[float, float]:
    low, high = float(lower), float(upper)
    return (
        low if Decimal(low) <= lower else math.nextafter(low, -math.inf),
        high if Decimal(high) >= upper else math.nextafter(high, math.inf),
    )


def _rounded(x: arb, digits: int, rounding: str) -> Decimal:
    if not x.is_finite():
        raise Undecided("a bound in closed form is not finite")
    middle, radius, exponent = x.mid_rad_10exp(digits + 5)
    units = middle + radius if rounding == ROUND_CEILING else middle - radius
    context = Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
    return context.create_decimal(f"{units}e{exponent}") or Decimal(0)
