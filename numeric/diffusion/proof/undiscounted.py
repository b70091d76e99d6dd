"""Smooth pasting at r = 0. With w = 2κ/σ², the curves are V = C⁰·(1−δ) + C¹·δ + w·(2δ−1)·ln z, and all are convex.

The curve that touches the action (a, b) at z has

    C⁰ = a + w·(ln z + z − 1),    C¹ = b − w·(ln z + 1 − 1/z).

Let it touch action i at z and action j at z·exp(x), and write A = (aᵢ − aⱼ)/w, B = (bⱼ − bᵢ)/w. The two C⁰ agree if
z·(exp(x) − 1) = A − x, and the two C¹ if z·(B − x) = 1 − exp(−x). Where F(x) = (A − x)·(B − x) − 4·sinh²(x/2) is zero
and x > 0, a z that solves one of these solves the other.
"""

from dataclasses import dataclass
from fractions import Fraction

from flint import arb, ctx

from numeric.diffusion.proof.pieces import Line, NotProved, Piece, Threshold, require, tighter
from numeric.model.actions import Action
from numeric.model.real import Number, ball


@dataclass(frozen=True)
class Undiscounted:
    """`weight` is w, which is positive."""

    weight: Number

    @property
    def never(self) -> None:
        return None

    def stakes(self, left: Action, right: Action) -> tuple[arb, arb]:
        """A and B."""
        w = ball(self.weight)
        return ball(left.at_zero - right.at_zero) / w, ball(right.at_one - left.at_one) / w

    def misfit(self, left: Action, right: Action, x: arb) -> arb:
        a, b = self.stakes(left, right)
        return (a - x) * (b - x) - 4 * (x / 2).sinh() ** 2

    def misfit_slope(self, left: Action, right: Action, x: arb) -> arb:
        a, b = self.stakes(left, right)
        return 2 * x - a - b - 2 * x.sinh()

    def two_sided(self, left: Action, right: Action, x: arb) -> Piece:
        (a, b), growth = self.stakes(left, right), x.expm1()
        odds = tighter((a - x) / growth, growth / ((1 + growth) * (b - x)))
        require(odds.is_finite() and odds > 0, "a threshold lies inside (0, 1)")
        lower, upper, log_odds = Threshold(left, odds), Threshold(right, odds * (1 + growth)), odds.log()
        (c0, c1), (other_c0, other_c1) = self._touching(lower, log_odds), self._touching(upper, log_odds + x)
        return Piece(lower, upper, tighter(c0, other_c0), tighter(c1, other_c1), x, ctx.prec)

    def one_sided(self, left: Action | None, right: Action | None) -> Piece:
        raise NotProved("with no discount, every interval ends at two actions")

    def from_exact(self, piece: Piece) -> None:
        """A threshold is never rational: x and exp(x) would both be algebraic."""

    def tangent(self, piece: Piece, odds: arb) -> Line:
        at_zero, at_one = self._clock_tangent(odds, odds.log())
        return piece.c0 + at_zero, piece.c1 + at_one

    def slope(self, piece: Piece, odds: arb) -> arb:
        a, b = self.tangent(piece, odds)
        return b - a

    def curve(self, piece: Piece, belief: Fraction) -> tuple[arb, arb]:
        w = ball(self.weight)
        clock = w * ball(2 * belief - 1) * ball(belief / (1 - belief)).log()
        return piece.c0 * ball(1 - belief) + piece.c1 * ball(belief) + clock, w

    def _touching(self, end: Threshold, log_odds: arb) -> tuple[arb, arb]:
        at_zero, at_one = self._clock_tangent(end.odds, log_odds)
        return ball(end.action.at_zero) - at_zero, ball(end.action.at_one) - at_one

    def _clock_tangent(self, odds: arb, log_odds: arb) -> Line:
        """The line that touches κ𝒯 = w·(2δ−1)·ln z."""
        w = ball(self.weight)
        return w * (1 - odds - log_odds), w * (1 - 1 / odds + log_odds)
