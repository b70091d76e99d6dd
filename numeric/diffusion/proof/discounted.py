"""Smooth pasting at r > 0. With e = γ − 1, the curves are (V + κ/r)/(1−δ) = C⁰·z^(−e) + C¹·z^γ.

Adding κ/r to every payoff removes the cost, and (a, b) below is an action so lifted. The curve that touches it at z has

    C⁰ = (γa + e·bz)·z^e/(2γ−1),    C¹ = (e·a + γbz)·z^(−γ)/(2γ−1).

Let it touch action i at z and action j at z·exp(x), and write A(s) = aᵢ − aⱼ·exp(sx), B(s) = bⱼ·exp(sx) − bᵢ. The two
C⁰ agree if e·B(γ)·z = γ·A(e), and the two C¹ if γ·B(−e)·z = e·A(−γ). Where F(x) = γ²·A(e)·B(−e) − e²·A(−γ)·B(γ) is
zero, a z that solves one of these solves the other. With C⁰, C¹ ≥ 0 the curve is convex, and V ≥ −κ/r.
"""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx

from numeric.diffusion.proof.pieces import Line, NotProved, Piece, Threshold, require, tighter
from numeric.diffusion.proof.ties import rational_odds
from numeric.model.actions import Action
from numeric.model.real import Number, ball, sign


@dataclass(frozen=True)
class Discounted:
    """`excess` is e, and `never` is −κ/r."""

    excess: Number
    never: Fraction = Fraction(0)

    def lifted(self, action: Action) -> tuple[Number, Number]:
        a, b = action.at_zero, action.at_one
        return (a - self.never, b - self.never) if self.never else (a, b)

    def misfit(self, left: Action, right: Action, x: arb) -> arb:
        e = ball(self.excess)
        _, _, a_slow, b_slow, a_fast, b_fast = self._factors(left, right, x)
        return (1 + e) ** 2 * a_slow * b_slow - e**2 * a_fast * b_fast

    def misfit_slope(self, left: Action, right: Action, x: arb) -> arb:
        e, (aj, bj) = ball(self.excess), map(ball, self.lifted(right))
        slow, fast, a_slow, b_slow, a_fast, b_fast = self._factors(left, right, x)
        slow_part = aj * slow * b_slow + a_slow * bj / slow
        fast_part = aj / fast * b_fast + a_fast * bj * fast
        return -(1 + e) * e * ((1 + e) * slow_part + e * fast_part)

    def two_sided(self, left: Action, right: Action, x: arb) -> Piece:
        e = ball(self.excess)
        slow, fast, a_slow, b_slow, a_fast, b_fast = self._factors(left, right, x)
        odds = tighter((1 + e) * a_slow / (e * b_fast), e * a_fast / ((1 + e) * b_slow))
        require(odds.is_finite() and odds > 0, "a threshold lies inside (0, 1)")
        lower, upper = Threshold(left, odds), Threshold(right, odds * fast / slow)
        if exact := rational_odds(lower.odds, upper.odds, self.lifted(left), self.lifted(right), self.excess):
            return self._between(left, right, *exact)
        return self._through(lower, upper, x, slow)

    def one_sided(self, left: Action | None, right: Action | None) -> Piece:
        """The curve with C⁰ = 0 that touches `right`, or with C¹ = 0 that touches `left`."""
        action, e = left or right, self.excess
        if action is None or tuple(map(sign, self.lifted(action))) != ((1, -1) if left else (-1, 1)):
            raise NotProved("an interval that reaches 0 or 1 ends at an action that loses there")
        a, b = self.lifted(action)
        odds = -a / b * (e / (1 + e) if left else (1 + e) / e)
        end = Threshold(action, ball(odds), odds if isinstance(e, Fraction) else None)
        c0, c1 = self._touching(end, end.odds ** ball(e))
        return _convex(end, None, c0, arb(0), None) if left else _convex(None, end, arb(0), c1, None)

    def from_exact(self, piece: Piece) -> Piece | None:
        lower, upper = piece.lower, piece.upper
        if lower is None or upper is None:
            return self.one_sided(lower.action if lower else None, upper.action if upper else None)
        if lower.exact is None or upper.exact is None:
            return None
        return self._between(lower.action, upper.action, lower.exact, upper.exact)

    def tangent(self, piece: Piece, odds: arb) -> Line:
        a, b = self._lifted_tangent(piece, odds)
        return a + ball(self.never), b + ball(self.never)

    def slope(self, piece: Piece, odds: arb) -> arb:
        a, b = self._lifted_tangent(piece, odds)
        return b - a

    def curve(self, piece: Piece, belief: Fraction) -> tuple[arb, arb]:
        e = ball(self.excess)
        power = ball(belief / (1 - belief)) ** e
        lifted = ball(1 - belief) * piece.c0 / power + ball(belief) * piece.c1 * power
        return lifted + ball(self.never), e * (1 + e) * lifted

    def _lifted_tangent(self, piece: Piece, odds: arb) -> Line:
        e = ball(self.excess)
        power = odds**e
        falling, rising = piece.c0 / power, piece.c1 * power * odds
        return (1 + e) * falling - e * rising, ((1 + e) * rising - e * falling) / odds

    def _factors(self, left: Action, right: Action, x: arb) -> tuple[arb, arb, arb, arb, arb, arb]:
        """exp(ex), exp(γx), A(e), B(−e), A(−γ) and B(γ)."""
        ai, bi, aj, bj = map(ball, (*self.lifted(left), *self.lifted(right)))
        slow = (ball(self.excess) * x).exp()
        fast = slow * x.exp()
        return slow, fast, ai - aj * slow, bj / slow - bi, ai - aj / fast, bj * fast - bi

    def _between(self, left: Action, right: Action, low: Number, high: Number) -> Piece:
        x = ball(high / low - 1).log1p()
        lower, upper = Threshold(left, ball(low), low), Threshold(right, ball(high), high)
        return self._through(lower, upper, x, (ball(self.excess) * x).exp())

    def _through(self, lower: Threshold, upper: Threshold, x: arb, slow: arb) -> Piece:
        power = lower.odds ** ball(self.excess)
        (c0, c1), (other_c0, other_c1) = self._touching(lower, power), self._touching(upper, power * slow)
        return _convex(lower, upper, tighter(c0, other_c0), tighter(c1, other_c1), x)

    def _touching(self, end: Threshold, power: arb) -> tuple[arb, arb]:
        """C⁰ and C¹, given z^e. From an exact threshold, a zero comes out as an exact zero."""
        (a, b), excess, e, z = self.lifted(end.action), self.excess, ball(self.excess), end.odds
        if end.exact is None:
            falling, rising = (1 + e) * ball(a) + e * ball(b) * z, e * ball(a) + (1 + e) * ball(b) * z
        else:
            falling = ball((1 + excess) * a + excess * b * end.exact)
            rising = ball(excess * a + (1 + excess) * b * end.exact)
        return falling * power / (1 + 2 * e), rising / (power * z * (1 + 2 * e))


def _convex(lower: Threshold | None, upper: Threshold | None, c0: arb, c1: arb, x: arb | None) -> Piece:
    require(c0 >= 0 and c1 >= 0, "the constants C⁰ and C¹ are not negative")
    return Piece(lower, upper, c0, c1, x, ctx.prec)
