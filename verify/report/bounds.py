"""Bounds as decimals, rounded outward so that they still hold."""

from decimal import MAX_EMAX, MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

from numeric.model.rational import spell

Bound = float | Decimal  # the closed form's are decimals, of any length

_FLOAT_DIGITS = 17
_LAST_K_IN_FULL = 10**12


def belief_json(belief: Fraction) -> str:
    """The belief exactly, if a decimal can give it."""
    text = spell(belief)
    return (
        f"{Context(prec=_FLOAT_DIGITS + len(text)).divide(belief.numerator, belief.denominator):g}"
        if "/" in text
        else text
    )


def k_text(k: int) -> str:
    """1,000,000, or 1e40 once that is the shorter."""
    text = spell(Fraction(k)).replace("+", "")
    return f"{k:,}" if k <= _LAST_K_IN_FULL else f"1e{len(text) - 1}" if text.rstrip("0") == "1" else text


def bounds_json(lower: Bound, upper: Bound) -> dict[str, object]:
    return dict(zip(("lower", "upper"), _outward(lower, upper, _all_digits(lower, upper)), strict=True))


def bounds_text(lower: Bound, upper: Bound, *, scientific: bool = False) -> tuple[str, str]:
    """The bounds, to one digit beyond the first in which they differ."""
    low, high, most = Decimal(lower), Decimal(upper), _all_digits(lower, upper)
    size, gap = max(low.copy_abs(), high.copy_abs()), _context(2, ROUND_FLOOR).subtract(high, low)
    digits = size.adjusted() - gap.adjusted() + 2 if size and gap > 0 else most
    return _outward(lower, upper, min(max(digits, 3), 3 if scientific else most), "e" if scientific else "g")


def _all_digits(*bounds: Bound) -> int:
    return max(len(each.as_tuple().digits) if isinstance(each, Decimal) else _FLOAT_DIGITS for each in bounds)


def _outward(lower: Bound, upper: Bound, digits: int, form: str = "g") -> tuple[str, str]:
    low, high = _context(digits, ROUND_FLOOR).plus(Decimal(lower)), _context(digits, ROUND_CEILING).plus(Decimal(upper))
    return format(low, form) if low else "0", format(high, form) if high else "0"


def _context(digits: int, rounding: str) -> Context:
    return Context(prec=digits, rounding=rounding, Emin=MIN_EMIN, Emax=MAX_EMAX)
