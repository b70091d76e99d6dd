"""What passes between the search, the certificate and the results.

Throughout, z = δ/(1−δ) is the odds, an action is (a, b), its payoffs at δ = 0 and δ = 1, and `excess` is e = γ − 1.
Where one continues, V/(1−δ) = C⁰·z^(−e) + C¹·z^γ.
"""

from dataclasses import dataclass

from flint import arb

from numeric.model.actions import Action
from numeric.model.real import Number


class NotProved(Exception):
    """A claim is false, or needs more precision. The message names the claim."""


def require(holds: bool, claim: str) -> None:
    # A comparison of balls is true only if it holds for all their points, and never for NaN.
    if not holds:
        raise NotProved(claim)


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
    """A curve that is proved to paste smoothly at its thresholds, enclosed with `precision` bits."""

    lower: Threshold | None
    upper: Threshold | None
    c0: arb
    c1: arb
    log_width: arb | None
    precision: int

    def tangent(self, odds: arb, excess: arb) -> tuple[arb, arb]:
        """The line (a, b) that touches the curve at these odds."""
        power = odds**excess
        falling, rising = self.c0 / power, self.c1 * power * odds
        return (1 + excess) * falling - excess * rising, ((1 + excess) * rising - excess * falling) / odds
