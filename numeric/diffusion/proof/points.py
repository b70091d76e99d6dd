"""The solution at a belief.

On (l, u) the belief is a martingale, so it leaves at u with probability p = (δ − l)/(u − l). By Bayes' rule that is
p·u/δ under θ0 and p·(1−u)/(1−δ) under θ1, and likewise at l. The log-odds drift by σ²/2 under θ0 and by −σ²/2 under θ1,
so by Wald's identity the mean time is their mean change over that drift. It is infinite if they drift to an end at 0
or 1.
"""

from collections.abc import Callable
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
from numeric.diffusion.proof.pieces import Equation, NotProved, Piece, Threshold
from numeric.diffusion.proof.precision import ProvedPieces
from numeric.diffusion.proof.solution import Point
from numeric.errors import Undecided
from numeric.model.actions import Envelope
from numeric.model.problem import CONTINUE, NEVER
from numeric.model.real import Number, ball, sign

_TIMES = ("expected_time", "expected_time_theta0", "expected_time_theta1")


@dataclass(frozen=True)
class Evaluator:
    """`never` is the worth of never stopping, or None at r = 0. `pieces` is None when σ² = 0."""

    payoff: Envelope
    never: Fraction | None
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
            return Point(decision=CONTINUE, **self._inside(self.pieces, index, belief), **shared)
        worth = self._or_never(reward)
        stops, slope = worth is reward, self.payoff.slope_at(belief, self.never)
        shared |= dict.fromkeys(_TIMES, ZERO if stops else INFINITY)
        return Point(
            value=shared["payoff"] if stops else enclose_number(worth, self.digits),
            decision=action.name if stops else NEVER,
            exit_upper=None,
            derivative=None if slope is None else enclose_number(slope, self.digits),
            second_derivative=None if slope is None or on_edge else ZERO,
            **shared,
        )

    @cached_property
    def _informed_payoffs(self) -> tuple[Number, Number]:
        return self._or_never(self.payoff.best[0].at_zero), self._or_never(self.payoff.best[-1].at_one)

    def _or_never(self, reward: Number) -> Number:
        return reward if self.never is None or reward >= self.never else self.never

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

    def _inside(self, pieces: ProvedPieces, index: int, belief: Fraction) -> dict[str, Any]:
        equation, value = pieces.equation, arb("nan")

        def most(piece: Piece) -> dict[str, Enclosure]:
            nonlocal value
            value, bend = equation.curve(piece, belief)
            second_derivative = enclose(bend / ball(belief * (1 - belief)) ** 2, self.digits)
            return {"second_derivative": second_derivative, **self._exits(belief, piece)}

        fields = pieces.settle(index, bits_for(self.digits), most)
        if value.rel_accuracy_bits() >= bits_for(self.digits):
            fields["value"] = enclose(value, self.digits)
        else:
            fields["value"] = self._or_near_zero(pieces, index, lambda piece: equation.curve(piece, belief)[0])
        return {**fields, "derivative": self._or_near_zero(pieces, index, partial(_slope, belief, equation))}

    def _exits(self, belief: Fraction, piece: Piece) -> dict[str, Enclosure]:
        odds, lower, upper, digits = ball(belief / (1 - belief)), piece.lower, piece.upper, self.digits
        # The ends as ratios of odds, each in [0, 1). These keep their digits near δ = 1 as well.
        fall, rise = lower.odds / odds if lower else arb(0), odds / upper.odds if upper else arb(0)
        span = 1 - fall * rise
        up0, down1 = (1 - fall) / span, (1 - rise) / span
        up1, down0 = rise * up0, fall * down1
        above, below = -rise.log() if upper else arb(0), -fall.log() if lower else arb(0)
        time0, time1 = (2 * x / ball(self.sigma2) for x in (up0 * above - down0 * below, down1 * below - up1 * above))
        delta, rest = ball(belief), ball(1 - belief)
        return {
            "exit_upper": enclose_probability(delta * up0 + rest * up1, delta * down0 + rest * down1, digits),
            "expected_time": enclose(delta * time0 + rest * time1, digits) if lower and upper else INFINITY,
            "exit_upper_theta0": enclose_probability(up0, down0, digits),
            "exit_lower_theta0": enclose_probability(down0, up0, digits),
            "expected_time_theta0": enclose(time0, digits) if upper else INFINITY,
            "exit_upper_theta1": enclose_probability(up1, down1, digits),
            "exit_lower_theta1": enclose_probability(down1, up1, digits),
            "expected_time_theta1": enclose(time1, digits) if lower else INFINITY,
            "low_ratio": enclose(rise, digits),
            "high_ratio": enclose(1 / fall, digits) if lower else INFINITY,
        }

    def _or_near_zero(self, pieces: ProvedPieces, index: int, number: Callable[[Piece], arb]) -> Enclosure:
        """For V and V′, the results that can be zero without our knowing why."""
        last = arb("nan")

        def enclosed(piece: Piece) -> Enclosure:
            nonlocal last
            last = number(piece)
            return enclose(last, self.digits)

        try:
            return pieces.settle(index, bits_for(self.digits), enclosed)
        except Undecided:
            if not (last.is_finite() and last.contains(0)):
                raise
            return enclose_near_zero(last)


def _slope(belief: Fraction, equation: Equation, piece: Piece) -> arb:
    if belief == Fraction(1, 2) and _is_symmetric(piece):
        return arb(0)
    return equation.slope(piece, ball(belief / (1 - belief)))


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


def _is_symmetric(piece: Piece) -> bool:
    if not (piece.lower and piece.upper):
        return False
    left, right = piece.lower.action, piece.upper.action
    return left.at_zero == right.at_one and left.at_one == right.at_zero
