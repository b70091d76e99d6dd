"""The solution at a belief.

On (l, u) the belief is a martingale, so it leaves at u with probability p = (δ − l)/(u − l). Its expected time is
p·𝒯(u) + (1−p)·𝒯(l) − 𝒯(δ), with 𝒯(δ) = (2/σ²)·(2δ−1)·ln(δ/(1−δ)), and is infinite if the interval reaches 0 or 1.
"""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial
from typing import Any

from flint import arb

from numeric.diffusion.proof.enclosure import (
    INFINITY,
    ZERO,
    Enclosure,
    bits_for,
    enclose,
    enclose_near_zero,
    enclose_number,
    enclose_probability,
)
from numeric.diffusion.proof.pieces import NotProved, Piece, Threshold
from numeric.diffusion.proved import ProvedPieces
from numeric.diffusion.solution import Point
from numeric.errors import Undecided
from numeric.model.actions import Envelope
from numeric.model.problem import CONTINUE, NEVER
from numeric.model.real import Number, ball, sign


@dataclass(frozen=True)
class Evaluator:
    """`pieces` is None when σ² = 0."""

    payoff: Envelope
    pieces: ProvedPieces | None
    sigma2: Number
    digits: int

    def point(self, belief: Fraction) -> Point:
        action = self.payoff.action_at(belief)
        reward = action.payoff(belief)
        at_zero, at_one = self._informed_payoffs
        shared: dict[str, Any] = {
            "belief": belief,
            "payoff": enclose_number(reward, self.digits),
            "perfect_information": enclose_number(at_zero * (1 - belief) + at_one * belief, self.digits),
        }
        index, on_edge = self._locate(belief)
        if self.pieces and index is not None:
            inside = partial(self._inside, belief, self.pieces.excess)
            fields = self.pieces.settle(index, bits_for(self.digits), inside)
            return Point(decision=CONTINUE, derivative=self._derivative(self.pieces, index, belief), **fields, **shared)
        slope = self.payoff.slope_at(belief)
        return Point(
            value=shared["payoff"] if reward >= 0 else ZERO,
            decision=action.name if reward >= 0 else NEVER,
            exit_upper=None,
            expected_time=ZERO if reward >= 0 else INFINITY,
            derivative=None if slope is None else enclose_number(slope, self.digits),
            second_derivative=None if slope is None or on_edge else ZERO,
            **shared,
        )

    @cached_property
    def _informed_payoffs(self) -> tuple[Number, Number]:
        return max(self.payoff.best[0].at_zero, Fraction(0)), max(self.payoff.best[-1].at_one, Fraction(0))

    def _locate(self, belief: Fraction) -> tuple[int | None, bool]:
        """The piece that has the belief inside it, if any, and whether the belief is an end of one."""
        low, high = 0, len(self.pieces or ())
        while self.pieces and low < high:
            middle = (low + high) // 2
            to_lower, to_upper = self.pieces.settle(middle, 64, partial(_sides, belief))
            if to_lower == 0 or to_upper == 0:
                return None, True
            if to_lower > 0 > to_upper:
                return middle, False
            low, high = (low, middle) if to_lower < 0 else (middle + 1, high)
        return None, False

    def _inside(self, belief: Fraction, excess: Number, piece: Piece) -> dict[str, Any]:
        delta, rest, odds, e = ball(belief), ball(1 - belief), ball(belief / (1 - belief)), ball(excess)
        power = odds**e
        value = rest * piece.c0 / power + delta * piece.c1 * power
        # In odds, the two distances keep their digits near δ = 1 as well.
        rise = (odds - piece.lower.odds) / (1 + piece.lower.odds) if piece.lower else odds
        fall = (piece.upper.odds - odds) / (1 + piece.upper.odds) if piece.upper else arb(1)
        up, down = rise / (rise + fall), fall / (rise + fall)
        time = INFINITY
        if piece.lower and piece.upper:
            spread = up * _clock(piece.upper.odds) + down * _clock(piece.lower.odds) - _clock(odds)
            time = enclose(2 * spread / ball(self.sigma2), self.digits)
        return {
            "value": enclose(value, self.digits),
            "second_derivative": enclose(e * (1 + e) * value / (delta * rest) ** 2, self.digits),
            "exit_upper": enclose_probability(up, down, self.digits),
            "expected_time": time,
        }

    def _derivative(self, pieces: ProvedPieces, index: int, belief: Fraction) -> Enclosure:
        """V′, the one result that can be zero without our knowing why."""

        slope = arb("nan")

        def enclosed(piece: Piece) -> Enclosure:
            nonlocal slope
            if belief == Fraction(1, 2) and _is_symmetric(piece):
                return ZERO
            a, b = piece.tangent(ball(belief / (1 - belief)), ball(pieces.excess))
            slope = b - a
            return enclose(slope, self.digits)

        try:
            return pieces.settle(index, bits_for(self.digits), enclosed)
        except Undecided:
            if not (slope.is_finite() and slope.contains(0)):
                raise
            return enclose_near_zero(slope)


def _sides(belief: Fraction, piece: Piece) -> tuple[int, int]:
    """The signs of δ − lower and δ − upper."""
    return (
        _side(belief, piece.lower) if piece.lower else sign(belief),
        _side(belief, piece.upper) if piece.upper else sign(belief - 1),
    )


def _side(belief: Fraction, threshold: Threshold) -> int:
    if belief == 1:
        return 1
    odds = belief / (1 - belief)
    if threshold.exact is not None:
        return sign(odds - threshold.exact)
    if ball(odds) < threshold.odds:
        return -1
    if ball(odds) > threshold.odds:
        return 1
    raise NotProved("the belief is on one side of a threshold, or right on it")


def _clock(odds: arb) -> arb:
    return (odds - 1) / (odds + 1) * odds.log()


def _is_symmetric(piece: Piece) -> bool:
    if not (piece.lower and piece.upper):
        return False
    left, right = piece.lower.action, piece.upper.action
    return left.at_zero == right.at_one and left.at_one == right.at_zero
