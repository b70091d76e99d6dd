"""The curve that meets one action on the left and another on the right.

It meets each at the odds z and at z times a ratio: across a zone for the lower bound, and with the ratio 1, as a
tangent, for the upper. In both forms of curve, the two constants agree between the ends if

    z = P/S = R/Q,

where z is the left end and the four factors depend on the width w = ln(z_right/z_left). All four are positive at the
true root, and P·Q − R·S is positive before it.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace

from flint import arb

from numeric.limit.proof.curves import Curve, Line, Logarithms, Pair, Powers
from numeric.limit.proof.steps import FALLING, RISING
from numeric.limit.search.roots import balance, falling_root


@dataclass(frozen=True)
class Pasted:
    """A curve and the odds of its ends, of which None is 0 or ∞."""

    curve: Curve
    ends: tuple[arb | None, arb | None]


class Pasting(ABC):
    def __init__(self, rates: Pair, ratios: Pair, tolerance: arb) -> None:
        self.rates, self.ratios, self.tolerance = rates, ratios, tolerance
        self.left, self.right = map(self._weights, ratios)

    def between(self, left: Line | None, right: Line | None) -> Pasted | None:
        """None if the zones are too wide for any interval."""
        assert left
        assert right

        def shortfall(width: arb) -> arb:
            p, q, r, s = self._factors(left, right, width)
            return balance(p * q, r * s) if p > 0 and q > 0 else arb(-1)

        width = falling_root(shortfall, self._first_width(), self.tolerance)
        if width is None:
            return None
        p, q, r, s = self._factors(left, right, width)
        # Where an action is barely worth taking, one of the quotients is nearly 0/0.
        z = (r / q if right[1] < 0 else p / s).mid()
        ends = z, (z * width.exp()).mid()
        return Pasted(self._curve(left, right, *ends), ends) if z > 0 else None

    @abstractmethod
    def lowered(self, curve: Curve, limits: Sequence[tuple[arb, arb]], margin: arb) -> Curve:
        """The curve, moved to a margin below these points (z, u)."""

    @abstractmethod
    def _weights(self, ratio: arb) -> tuple[arb, ...]: ...

    @abstractmethod
    def _first_width(self) -> arb: ...

    @abstractmethod
    def _factors(self, left: Line, right: Line, width: arb) -> tuple[arb, arb, arb, arb]: ...

    @abstractmethod
    def _curve(self, left: Line, right: Line, start: arb, end: arb) -> Curve: ...


class PowerPasting(Pasting):
    def between(self, left: Line | None, right: Line | None) -> Pasted | None:
        if left and right:
            return super().between(left, right)
        if right:
            end = (-self.right[0] * right[0] / (self.right[1] * right[1])).mid()
            return Pasted(Powers(self.rates, (arb(0), self._rising(right, end))), (None, end)) if end > 0 else None
        assert left
        start = (-self.left[2] * left[0] / (self.left[3] * left[1])).mid()
        return Pasted(Powers(self.rates, (self._falling(left, start), arb(0))), (start, None)) if start > 0 else None

    def lowered(self, curve: Curve, limits: Sequence[tuple[arb, arb]], margin: arb) -> Curve:
        falling, rising = (max(each, arb(0)) for each in curve.constants)
        factor = (1 - margin) * min((u / Powers(self.rates, (falling, rising))(z)).mid() for z, u in limits)
        return replace(curve, constants=((factor * falling).mid(), (factor * rising).mid()))

    def _weights(self, ratio: arb) -> tuple[arb, ...]:
        """At z the falling term is the first two times a and b·z, and the rising term the last two."""
        e0, e1 = self.rates
        if ratio == 1:
            return tuple(each / (1 + e0 + e1) for each in (1 + e1, e1, e0, 1 + e0))
        down, up = ratio**-e0, ratio * ratio**e1
        return tuple(each / (up - down) for each in (up - 1, up - ratio, 1 - down, ratio - down))

    def _first_width(self) -> arb:
        return (1 / (1 + self.rates[RISING])).mid()

    def _factors(self, left: Line, right: Line, width: arb) -> tuple[arb, arb, arb, arb]:
        (ai, bi), (aj, bj), i, j = left, right, self.left, self.right
        t, falling, rising = width.exp(), (self.rates[FALLING] * width).exp(), (self.rates[RISING] * width).exp()
        return (
            i[0] * ai - j[0] * aj * falling,
            j[3] * bj / rising - i[3] * bi,
            i[2] * ai - j[2] * aj / (t * rising),
            j[1] * bj * t * falling - i[1] * bi,
        )

    def _curve(self, left: Line, right: Line, start: arb, end: arb) -> Curve:
        # Each constant comes from the end where its term is the larger.
        return Powers(self.rates, (self._falling(left, start), self._rising(right, end)))

    def _falling(self, line: Line, z: arb) -> arb:
        return ((self.left[0] * line[0] + self.left[1] * line[1] * z) * z ** self.rates[FALLING]).mid()

    def _rising(self, line: Line, z: arb) -> arb:
        return ((self.right[2] * line[0] + self.right[3] * line[1] * z) / (z * z ** self.rates[RISING])).mid()


class LogarithmPasting(Pasting):
    def lowered(self, curve: Curve, limits: Sequence[tuple[arb, arb]], margin: arb) -> Curve:
        size = sum(map(abs, (*curve.constants, *curve.rates)))
        drop = max(((curve(z) - u) / (1 + z)).mid() for z, u in limits) + margin * size
        return replace(curve, constants=((curve.constants[0] - drop).mid(), (curve.constants[1] - drop).mid()))

    def _weights(self, ratio: arb) -> tuple[arb, ...]:
        """The chord of ln z has the first over z as its slope, and that of z·ln z has ln z plus the second."""
        slope = arb(1) if ratio == 1 else ratio.log() / (ratio - 1)
        return slope, slope * ratio

    def _first_width(self) -> arb:
        return arb(1)

    def _factors(self, left: Line, right: Line, width: arb) -> tuple[arb, arb, arb, arb]:
        (w0, w1), i, j, t = self.rates, self.left, self.right, width.exp()
        return (
            left[0] - right[0] - w0 * (width + i[0] - j[0]),
            right[1] - left[1] - w1 * (width + j[1] - i[1]),
            w0 * (i[0] - j[0] / t),
            w1 * (j[1] * t - i[1]),
        )

    def _curve(self, left: Line, right: Line, start: arb, end: arb) -> Curve:
        (w0, w1), i, j = self.rates, self.left, self.right
        alpha = left[0] + w1 * start * i[1] + w0 * (start.log() - i[0])
        beta = right[1] + w0 * j[0] / end - w1 * (end.log() + j[1])
        return Logarithms(self.rates, (alpha.mid(), beta.mid()))
