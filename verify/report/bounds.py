"""Bounds as decimals, rounded outward so that they still hold."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from numeric.model.rational import spell

_ALL_DIGITS = 17


def belief_json(belief: Fraction) -> str:
    """The belief exactly, if a decimal can give it."""
    text = spell(belief)
    return (
        f"{Context(prec=_ALL_DIGITS + len(text)).divide(belief.numerator, belief.denominator):g}"
        if "/" in text
        else text
    )


def bounds_json(lower: float, upper: float) -> dict[str, object]:
    return dict(zip(("lower", "upper"), _outward(lower, upper, _ALL_DIGITS), strict=True))


def bounds_text(lower: float, upper: float) -> tuple[str, str]:
    """The bounds, to one digit beyond the first in which they differ."""
    size, gap = max(abs(lower), abs(upper)), upper - lower
    digits = math.floor(math.log10(size)) - math.floor(math.log10(gap)) + 2 if size and gap > 0 else _ALL_DIGITS
    return _outward(lower, upper, min(max(digits, 3), _ALL_DIGITS))


def _outward(lower: float, upper: float, digits: int) -> tuple[str, str]:
    down, up = Context(prec=digits, rounding=ROUND_FLOOR), Context(prec=digits, rounding=ROUND_CEILING)
    return f"{down.plus(Decimal(lower)) if lower else 0:g}", f"{up.plus(Decimal(upper)) if upper else 0:g}"
