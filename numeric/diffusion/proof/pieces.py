"""What passes between the search, the certificate and the results.

Throughout, z = δ/(1−δ) is the odds, and an action is (a, b), its payoffs at δ = 0 and δ = 1.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from flint import arb

from numeric.model.actions import Action
from numeric.model.real import Number

Line = tuple[arb, arb]


class NotProved(Exception):
    """A claim is false, or needs more precision. The message names the claim."""


def require(holds: bool, claim: str) -> None:
    # A comparison of balls is true only if it holds for all their points, and never for NaN.
    if not holds:
        raise NotProved(claim)


def tighter(first: arb, second: arb) -> arb:
    """Either of two enclosures of one number. Which of them suffers cancellation depends on the payoffs."""
    return first if first.is_finite() and not second.rad() < first.rad() else second


@dataclass(frozen=True)
class Guess:
    """An unproved continuation interval: the actions at its ends, and a ball said to hold ln(z_upper/z_lower).

    An interval that reaches 0 has no left action, and one that reaches 1 no right action; neither has a width.
    """

    left: Action | None
    right: Action | None
    log_width: arb | None = None


@dataclass(frozen=True)
class Threshold:
    """The odds at which the curve touches an action: enclosed, and also exactly if they are known so."""

    action: Action
    odds: arb
    exact: Number | None = None


@dataclass(frozen=True)
class Piece:
    """A convex curve that is proved to paste smoothly at its thresholds, enclosed with `precision` bits."""

    lower: Threshold | None
    upper: Threshold | None
    c0: arb
    c1: arb
    log_width: arb | None
    precision: int


class Equation(Protocol):
    """½σ²δ²(1−δ)²V″ = rV + κ. Its solutions have two constants, and pasting one to two actions takes a root x of F."""

    @property
    def never(self) -> Fraction | None:
        """The worth of never stopping, −κ/r, or None at r = 0."""

    def misfit(self, left: Action, right: Action, x: arb) -> arb:
        """F(x)."""

    def misfit_slope(self, left: Action, right: Action, x: arb) -> arb:
        """F′(x)."""

    def two_sided(self, left: Action, right: Action, x: arb) -> Piece:
        """The curve that a positive root of F gives."""

    def one_sided(self, left: Action | None, right: Action | None) -> Piece:
        """The curve that touches one action, and tends to `never` at the other end."""

    def from_exact(self, piece: Piece) -> Piece | None:
        """The same piece at the current precision, if its thresholds are known without a root."""

    def tangent(self, piece: Piece, odds: arb) -> Line:
        """The line (a, b) that touches the curve at these odds."""

    def slope(self, piece: Piece, odds: arb) -> arb:
        """V′ at these odds."""

    def curve(self, piece: Piece, belief: Fraction) -> tuple[arb, arb]:
        """V and δ²(1−δ)²·V″."""
