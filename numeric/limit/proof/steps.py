"""What one experiment does to a power of the odds.

With φ(L) = (Lᵖ − 1 − p·(L − 1))/(p·(p − 1)), the divergence is D = Σ q1·φ(L), and Σ q1·Lᵖ = 1 + p·(p − 1)·D. Here
p = 1 + e is at least 1: the falling side, z^(−e), is the rising side with the hypotheses swapped. At e = 0,
φ(L) = L·ln L − (L − 1), and D is Kullback and Leibler's.

Ratios are kept as L = 1 + ε·y, and divergences as k·D, since y and k·D have limits as k grows.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from flint import arb

FALLING, RISING = SIDES = 0, 1

Outcomes = Sequence[tuple[arb, arb]]  # q1 and y


@dataclass(frozen=True)
class Scale:
    """ε = 1/√k. If `onward`, it is a ball that holds the ε of every later member too, and so cannot be divided by."""

    epsilon: arb
    onward: bool

    @classmethod
    def of(cls, k: int, onward: bool) -> "Scale":
        epsilon = arb(k).rsqrt()
        return cls(epsilon.union(arb(0)) if onward else epsilon, onward)

    def rise(self, x: arb) -> arb:
        """(exp(ε·x) − 1)/ε. Onward, by the mean value theorem: the ball ε·x holds all that lies between it and 0."""
        return x * (self.epsilon * x).exp() if self.onward else (self.epsilon * x).expm1() / self.epsilon

    def slope(self, e: arb, y: arb) -> arb:
        """φ′(1 + ε·y)/ε. Onward it uses φ′(1) = 0 and φ″(L) = L^(e−1)."""
        log = (self.epsilon * y).log1p()
        if self.onward:
            return y * ((e - 1) * log).exp()
        return (log if e.is_zero() else (e * log).expm1() / e) / self.epsilon

    def bend(self, e: arb, y: arb) -> arb:
        """φ(1 + ε·y)/ε². Onward, by Lagrange's remainder."""
        if self.onward:
            return y * self.slope(e, y) / 2
        return ((1 + self.epsilon * y) * self.slope(e, y) - y) / (self.epsilon * (1 + e))


@dataclass(frozen=True)
class Step:
    """An experiment of the members: `repeats` independent draws from `outcomes`, at the `cost` that it has at k = 1."""

    name: str
    cost: Fraction
    scale: Scale
    outcomes: Outcomes
    repeats: int = 1

    def divergence(self, side: int, e: arb) -> arb:
        """k·D. It is not finite if an outcome reveals the truth."""
        scale, outcomes = self.scale, self.outcomes if side == RISING else self._swapped
        one = sum((chance * scale.bend(e, y) for chance, y in outcomes), arb(0))
        if self.repeats == 1 or e.is_zero():
            return self.repeats * one
        # Draws multiply: with gain = p·(p − 1)·D, the whole has (1 + gain)ⁿ − 1.
        gain = e * (1 + e) * one * scale.epsilon * scale.epsilon
        if scale.onward:
            return self.repeats * one * (1 + gain) ** (self.repeats - 1)
        return one * (self.repeats * gain.log1p()).expm1() / gain

    @cached_property
    def reach(self) -> tuple[arb, arb]:
        """Exact numbers, on either side of 1, between which every likelihood ratio lies."""
        least = greatest = arb(1)
        for _, y in self.outcomes:
            ratio = (1 + self.scale.epsilon * y) ** self.repeats
            least, greatest = least.min(ratio.lower()), greatest.max(ratio.upper())
        return least.lower(), greatest.upper()

    @cached_property
    def _swapped(self) -> Outcomes:
        ratios = [1 + self.scale.epsilon * y for _, y in self.outcomes]
        return [(chance * ratio, -y / ratio) for (chance, y), ratio in zip(self.outcomes, ratios, strict=True)]
