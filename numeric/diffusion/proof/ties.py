"""Thresholds that are exactly rational.

Balls never settle a tie: two intervals that just meet, or a belief right on a threshold. When γ is rational the
thresholds can be too. So take the simplest rationals in their enclosures, and test the pasting equations exactly.
"""

from fractions import Fraction

from flint import arb, ctx, fmpz

from numeric.model.real import Number, ball

_MAX_PRECISION = 2**14
_MAX_POWER_BITS = 2**22


def rational_odds(
    lower: arb, upper: arb, left: tuple[Number, Number], right: tuple[Number, Number], excess: Number
) -> tuple[Fraction, Fraction] | None:
    """The exact odds of the two thresholds, if those are rationals that this precision can recognise.

    Two actions have one common tangent curve with C⁰, C¹ ≥ 0 at most, so an exact solution is the enclosed one.
    """
    if not isinstance(excess, Fraction) or ctx.prec > _MAX_PRECISION:
        return None
    z = _simplest(lower)
    w = z and _simplest(upper)
    slow = z and w and w > z and _power(w / z, excess)
    if not (z and w and slow):
        return None
    e, gamma, (ai, bi), (aj, bj) = excess, 1 + excess, left, right
    same_c0 = gamma * ai + e * bi * z == (gamma * aj + e * bj * w) * slow
    same_c1 = (e * ai + gamma * bi * z) * slow * w / z == e * aj + gamma * bj * w
    return (z, w) if same_c0 and same_c1 else None


def _simplest(odds: arb) -> Fraction | None:
    mantissa, exponent = (int(part) for part in odds.mid().man_exp())
    if abs(exponent) > 4 * _MAX_PRECISION:
        return None
    middle, size = mantissa * Fraction(2) ** exponent, 2 ** max(odds.rel_accuracy_bits() // 2 - 8, 0)
    small = min(middle, 1 / middle).limit_denominator(size)
    candidate = small if middle < 1 or not small else 1 / small
    return candidate if odds.overlaps(ball(candidate)) else None


def _power(base: Fraction, exponent: Fraction) -> Fraction | None:
    """base^exponent, for a base above 1, if that is rational."""
    bits = base.numerator.bit_length()
    if exponent.denominator > bits or bits * exponent > _MAX_POWER_BITS:
        return None
    root = Fraction(*(int(fmpz(part).root(exponent.denominator)) for part in (base.numerator, base.denominator)))
    return root**exponent.numerator if root**exponent.denominator == base else None
